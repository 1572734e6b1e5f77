package format

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"meshlab/internal/textfile"
	"meshlab/topology/internal/motion"
)

const (
	timeColumn = iota
	nodeColumn
	xColumn
	yColumn
)

func positionColumns(degrees bool) []textfile.Column {
	x, y := []string{"x", "x_m"}, []string{"y", "y_m"}
	if degrees {
		x, y = []string{"lon", "lng", "long", "longitude"}, []string{"lat", "latitude"}
	}
	return []textfile.Column{
		timeColumn: {Names: []string{"time", "time_s", "t"}},
		nodeColumn: {Names: []string{"node", "node_id", "id"}},
		xColumn:    {Names: x},
		yColumn:    {Names: y},
	}
}

func readPositions(f *textfile.File, degrees bool) (*Content, error) {
	table, err := f.Table(positionColumns(degrees))
	if err != nil {
		return nil, err
	}
	var all samples
	for table.Next() {
		fix, err := positionRow(table, degrees)
		if err != nil {
			return nil, err
		}
		name := table.Text(nodeColumn)
		if err := all.add(name, name, fix, table.Line()); err != nil {
			return nil, table.Errorf("%w", err)
		}
	}
	if err := cmp.Or(table.Err(), all.sort(f.Name())); err != nil {
		return nil, err
	}
	snapshots := all.areSnapshots()
	c := all.content("position CSV")
	c.settlePresence(snapshots)
	if degrees {
		c.project()
	}
	if unknown := table.Unknown(); len(unknown) > 0 {
		c.note("these columns are ignored: %s", textfile.Excerpt(strings.Join(unknown, ", ")))
	}
	return c, nil
}

func positionRow(table *textfile.Table, degrees bool) (motion.Fix, error) {
	at, errTime := table.Number(timeColumn)
	x, errX := table.Number(xColumn)
	y, errY := table.Number(yColumn)
	if err := cmp.Or(errTime, errX, errY); err != nil {
		return motion.Fix{}, err
	}
	var n numbers
	fix := motion.Fix{At: n.seconds(at), Point: motion.Point{X: n.metres("x", x), Y: n.metres("y", y)}}
	if degrees && !fix.OnEarth() {
		n.fail("longitude %g and latitude %g are no place on Earth", x, y)
	}
	if n.err != nil {
		return fix, table.Errorf("%w", n.err)
	}
	return fix, nil
}

// areSnapshots tells a table of everyone present at each of several times from a list of each node's
// own waypoints: in the former, no node skips a time.
func (s *samples) areSnapshots() bool {
	times := make([]time.Duration, 0, s.count)
	for _, node := range s.nodes {
		for _, fix := range node.fixes {
			times = append(times, fix.At)
		}
	}
	slices.Sort(times)
	times = slices.Compact(times)
	return len(times) >= 3 && !slices.ContainsFunc(s.nodes, func(node *sampled) bool {
		first, _ := slices.BinarySearch(times, node.fixes[0].At)
		return times[first+len(node.fixes)-1] != node.fixes[len(node.fixes)-1].At
	})
}

// settlePresence keeps nodes before the table's first time and after its last. A node leaves only
// when snapshots stop listing it, and not if it was just placed at the start.
func (c *Content) settlePresence(snapshots bool) {
	start := motion.Forever
	for _, track := range c.Tracks {
		start = min(start, track.Enter)
	}
	late, early := 0, 0
	for i := range c.Tracks {
		track := &c.Tracks[i]
		if snapshots && start < track.Leave && track.Leave < c.End {
			early++
		} else {
			track.Leave = motion.Forever
		}
		if track.Enter > start {
			late++
		} else {
			track.Enter = 0
		}
	}
	if late+early > 0 {
		c.note("nodes have no links while absent: %d before their first row, %d after their last", late, early)
	}
}
