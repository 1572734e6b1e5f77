package survey

import "meshlab/topology/internal/contact"

// pieces keeps a graph's connected components up to date as links come and go.
type pieces struct {
	links  contact.Graph
	edges  int
	label  []int // by node: its piece
	count  int
	merged bool // whether two pieces have become one since this was last cleared
	work   int

	stamp  int   // grows with each search, and gives new labels too
	seen   []int // by node: the stamp of the side that last reached it
	queues [2][]int32
}

func newPieces(nodes int) *pieces {
	p := &pieces{
		links: make(contact.Graph, nodes), label: make([]int, nodes), seen: make([]int, nodes),
		count: nodes, stamp: nodes, merged: true,
	}
	for node := range p.label {
		p.label[node] = node
	}
	return p
}

func (p *pieces) apply(c contact.Change) {
	if !c.Up {
		p.links.Apply(c)
		p.edges--
		if cut, _ := p.smallerSide(c.A, c.B); cut != nil {
			p.relabel(cut, p.stamp)
			p.count++
		}
		return
	}
	if p.label[c.A] != p.label[c.B] {
		smaller, other := p.smallerSide(c.A, c.B)
		p.relabel(smaller, p.label[other])
		p.count--
		p.merged = true
	}
	p.links.Apply(c)
	p.edges++
}

func (p *pieces) relabel(nodes []int32, label int) {
	for _, node := range nodes {
		p.label[node] = label
	}
}

// smallerSide searches from two nodes in turn. If the searches meet, which is usually at once, it
// returns nil. If not, it returns the piece that ran out first, and the node of the other.
func (p *pieces) smallerSide(a, b int32) (piece []int32, other int32) {
	p.stamp += 2
	starts, stamps := [2]int32{a, b}, [2]int{p.stamp - 1, p.stamp}
	for side, start := range starts {
		p.queues[side], p.seen[start] = append(p.queues[side][:0], start), stamps[side]
	}
	for next := 0; ; next++ {
		for side := range starts {
			if next == len(p.queues[side]) {
				return p.queues[side], starts[1-side]
			}
			p.work++
			for _, node := range p.links[p.queues[side][next]] {
				switch p.seen[node] {
				case stamps[1-side]:
					return nil, 0
				case stamps[side]:
				default:
					p.queues[side], p.seen[node] = append(p.queues[side], node), stamps[side]
				}
			}
		}
	}
}
