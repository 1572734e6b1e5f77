package topology

import (
	"errors"

	"meshlab/topology/internal/motion"
)

const (
	lineFormat = "line"
	gridFormat = "grid"

	// latticeSpacing puts the next node inside the usual range of 250 m, and the diagonal one outside.
	latticeSpacing = 200
)

// Line makes nodes 0 to n-1, each linked to the next, whatever the range.
func Line(n int) (*Topology, error) { return lattice(lineFormat, 1, n) }

// Grid makes nodes numbered by rows, each linked to up to four, whatever the range.
func Grid(rows, columns int) (*Topology, error) { return lattice(gridFormat, rows, columns) }

func lattice(format string, rows, columns int) (*Topology, error) {
	if rows < 1 || columns < 1 {
		return nil, errors.New("a " + format + " needs at least one node")
	}
	// Each side is capped first, so that the product cannot overflow.
	if err := motion.CheckNodes(min(rows, MaxNodes+1) * min(columns, MaxNodes/rows+1)); err != nil {
		return nil, err
	}
	t := numbered(format, rows*columns)
	t.graph = true
	for node := range rows * columns {
		row, column := node/columns, node%columns
		t.tracks = append(t.tracks, motion.Start(motion.Point{X: float64(column * latticeSpacing), Y: float64(row * latticeSpacing)}))
		if column > 0 {
			t.links = append(t.links, [2]int{node - 1, node})
		}
		if row > 0 {
			t.links = append(t.links, [2]int{node - columns, node})
		}
	}
	return t, nil
}
