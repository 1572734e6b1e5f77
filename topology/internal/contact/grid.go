package contact

import (
	"math"
	"math/bits"

	"meshlab/topology/internal/motion"
)

// gridFrom is the number of nodes below which comparing all pairs is faster than a grid.
const gridFrom = 64

// grid finds the nodes whose boxes are in range of each other. Its cells are hashed into a table, so
// its size follows the number of nodes and not the area.
type grid struct {
	reach, stride float64

	heads    []int32 // by bucket: its highest node, or -1
	next     []int32 // by node: the next lower one in its bucket, or -1
	cells    []cell  // by node: where its box's lowest corner is
	runaways []int32 // nodes whose box is larger than the stride
	found    []int32
}

type cell struct{ x, y int32 }

func newGrid(nodes int, reach, stride float64) grid {
	return grid{
		reach: reach, stride: stride,
		heads: make([]int32, 2<<bits.Len(uint(nodes))), next: make([]int32, nodes), cells: make([]cell, nodes),
	}
}

func (g *grid) bucket(c cell) *int32 {
	return &g.heads[(uint32(c.x)*73856093+uint32(c.y)*19349663)&uint32(len(g.heads)-1)]
}

func (g *grid) fill(paths []path) {
	if len(paths) < gridFrom {
		return
	}
	for i := range g.heads {
		g.heads[i] = -1
	}
	g.runaways = g.runaways[:0]
	side := g.reach + g.stride
	for i := range int32(len(paths)) {
		switch p := &paths[i]; {
		case p.legs == nil:
		case p.box.Extent() > g.stride:
			g.runaways = append(g.runaways, i)
		default:
			g.cells[i] = cell{int32(math.Floor(p.box.Min.X / side)), int32(math.Floor(p.box.Min.Y / side))}
			head := g.bucket(g.cells[i])
			g.next[i], *head = *head, i
		}
	}
}

// near lists the higher nodes that may come in range of one. The list holds until the next call.
func (g *grid) near(a int32, paths []path) []int32 {
	if paths[a].legs == nil {
		return nil
	}
	g.found = g.found[:0]
	box := &paths[a].box
	if len(paths) < gridFrom || box.Extent() > g.stride {
		for b := a + 1; int(b) < len(paths); b++ {
			if paths[b].legs != nil {
				g.consider(box, b, paths)
			}
		}
		return g.found
	}
	for _, b := range g.runaways {
		if b > a {
			g.consider(box, b, paths)
		}
	}
	for i := range int32(9) {
		c := cell{g.cells[a].x + i%3 - 1, g.cells[a].y + i/3 - 1}
		for b := *g.bucket(c); b > a; b = g.next[b] {
			if g.cells[b] == c {
				g.consider(box, b, paths)
			}
		}
	}
	return g.found
}

func (g *grid) consider(box *motion.Box, b int32, paths []path) {
	other := &paths[b].box
	dx, dy := gap(box.Min.X-other.Max.X, other.Min.X-box.Max.X), gap(box.Min.Y-other.Max.Y, other.Min.Y-box.Max.Y)
	if dx*dx+dy*dy <= g.reach*g.reach {
		g.found = append(g.found, b)
	}
}

// gap is the positive one of two distances, of which at most one is, or else 0. It has no branch,
// which would be mispredicted half of the time.
func gap(a, b float64) float64 { return (a + math.Abs(a) + (b + math.Abs(b))) / 2 }
