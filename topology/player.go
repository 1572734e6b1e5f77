package topology

import (
	"slices"
	"time"
)

// Player follows a topology's links forward in time.
type Player struct {
	neighbours [][]int32
}

// Play starts at time 0, with nodes linked when they are at most reach metres apart. A graph's links
// are as listed, whatever the reach.
func (t *Topology) Play(_ float64) *Player {
	p := &Player{neighbours: make([][]int32, len(t.names))}
	for _, link := range t.links {
		p.neighbours[link[0]] = append(p.neighbours[link[0]], int32(link[1]))
		p.neighbours[link[1]] = append(p.neighbours[link[1]], int32(link[0]))
	}
	for _, list := range p.neighbours {
		slices.Sort(list)
	}
	return p
}

// Advance applies every change up to and including a time. It is cheap when there is none.
func (p *Player) Advance(_ time.Duration) {}

// Version grows whenever a link changes.
func (p *Player) Version() int { return 0 }

// Neighbours lists the nodes linked to one, in order. The list holds until the player moves on.
func (p *Player) Neighbours(node int) []int32 { return p.neighbours[node] }

// Linked reports whether two nodes are linked.
func (p *Player) Linked(a, b int) bool {
	_, found := slices.BinarySearch(p.neighbours[a], int32(b))
	return found
}
