package figure

import (
	"iter"
	"slices"
	"strings"

	"meshlab/internal/interval"
	"meshlab/results"
	"meshlab/results/internal/chart"
	"meshlab/results/internal/summary"
)

// mostRows keeps a figure of bars, or a heat map, within the height of a page.
const mostRows = 30

// group is the cells whose bars stand under one name.
type group struct {
	name  string
	cells []*summary.Cell
}

// barsOf says how cells become bars.
type barsOf struct {
	file, caption, conditions string
	blank                     chart.Bars // without its heading and groups
	row                       func(*summary.Cell) chart.Row
}

// figures deals groups to as many figures as they need, and reports whether yield wants more.
func (b barsOf) figures(groups []group, yield func(Figure) bool) bool {
	var pages [][]group
	rows := 0
	for _, g := range groups {
		for cells := range slices.Chunk(g.cells, mostRows) {
			if rows += len(cells) + 1; len(pages) == 0 || rows > mostRows {
				pages, rows = append(pages, nil), len(cells)+1
			}
			pages[len(pages)-1] = append(pages[len(pages)-1], group{g.name, cells})
		}
	}
	for _, page := range pages {
		c := b.blank
		var cells []*summary.Cell
		for _, g := range page {
			drawn := chart.Group{Name: g.name}
			for _, cell := range g.cells {
				drawn.Rows = append(drawn.Rows, b.row(cell))
			}
			c.Groups, cells = append(c.Groups, drawn), append(cells, g.cells...)
		}
		c.Heading = heading(b.conditions, cells)
		if !yield(Figure{File: b.file, Caption: phrase(b.caption, b.conditions), Chart: c}) {
			return false
		}
	}
	return true
}

// byAttack groups the protocols at the only point under their attack cases.
func (s sweep) byAttack() []group {
	groups := make([]group, len(s.Attacks))
	for _, cell := range s.Cells(s.Points[0]) {
		g := &groups[slices.Index(s.Attacks, cell.Attack)]
		g.name, g.cells = underAttack(cell.Attack), append(g.cells, cell)
	}
	return groups
}

// byProtocol groups the points of a cut under the protocols.
func (s sweep) byProtocol(cut []results.Vary, attack string) []group {
	groups := make([]group, len(s.Protocols))
	for i, protocol := range s.Protocols {
		groups[i].name = protocol
		for _, point := range cut {
			if cell := s.Cell(point, attack, protocol); cell != nil {
				groups[i].cells = append(groups[i].cells, cell)
			}
		}
	}
	return groups
}

// bars shows a metric where nothing is varied.
func (s sweep) bars(key string) iter.Seq[Figure] {
	m := describe(key)
	b := barsOf{
		file: fileName([]string{key}, nil), caption: m.name + " by attack and protocol", blank: chart.Bars{X: m.measure()},
		row: func(c *summary.Cell) chart.Row { return chart.Row{Name: c.Protocol, Whole: c.Estimate(key)} },
	}
	return func(yield func(Figure) bool) { b.figures(s.byAttack(), yield) }
}

// losses stacks the causes of loss. One axis is enough to show every cell of a sweep once.
func (s sweep) losses() iter.Seq[Figure] {
	return func(yield func(Figure) bool) {
		b := barsOf{file: "losses", caption: "Lost packets by cause"}
		b.blank.X.Label = "Packets lost (% of those sent)"
		for _, cause := range causes() {
			b.blank.Parts = append(b.blank.Parts, strings.ReplaceAll(cause, "_", " "))
		}
		if len(s.axes) == 0 {
			b.row = func(c *summary.Cell) chart.Row { return lossRow(c.Protocol, c) }
			b.figures(s.byAttack(), yield)
			return
		}
		a := s.axes[0]
		b.row = func(c *summary.Cell) chart.Row { return lossRow(a.name+" "+c.Vary[a.index].Value, c) }
		for _, cut := range s.cuts(a) {
			for _, attack := range s.Attacks {
				held := s.settings(cut[0], a.index)
				b.file = fileName([]string{"losses", "by", a.name, attack}, held)
				b.conditions = phrase(underAttack(attack), phrase(held...))
				if !b.figures(s.byProtocol(cut, attack), yield) {
					return
				}
			}
		}
	}
}

func causes() []string {
	return []string{"attacker", "no_route", "link", "queue", "ttl", "unfinished", "unknown"}
}

// lossShares are the percentages of a run's packets that each cause took. Their means add up to
// what the mean delivery ratio lacks.
func lossShares() []results.Metric {
	var shares []results.Metric
	for _, lost := range results.Metrics() {
		if strings.HasPrefix(lost.Key, "lost.") {
			// A run that sent nothing gives 0/0, which is no value.
			share := func(r *results.Run) float64 { return 100 * lost.Of(r) / float64(r.Sent) }
			shares = append(shares, results.Metric{Key: "share." + lost.Key, Of: share})
		}
	}
	return shares
}

func lossRow(name string, cell *summary.Cell) chart.Row {
	pdr := cell.Estimate("pdr")
	// An interval would hide the parts, and the figures of delivery show it.
	row := chart.Row{Name: name, Whole: interval.Estimate{N: min(pdr.N, 1), Mean: 100 * (1 - pdr.Mean)}}
	for _, cause := range causes() {
		row.Parts = append(row.Parts, cell.Estimate("share.lost."+cause).Mean)
	}
	return row
}
