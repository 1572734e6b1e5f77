// Package topology says where nodes are and who is in range of whom, over time.
package topology

import "time"

// Topology is a set of named nodes with their links or their movement. It never changes, so runs
// may share one. Nodes are indexes into Names.
type Topology struct {
	names   []string
	links   [][2]int
	quality map[[2]int]Quality
}

// Quality is what sets one direction of a listed link apart. A nil field is the radio's value.
type Quality struct {
	Loss   *float64
	Delay  *time.Duration
	Jitter *time.Duration
	Rate   *float64 // bits a second
}

// Link joins two nodes in both directions.
type Link struct {
	From, To      string
	Forward, Back Quality
}

// Point is a position in metres.
type Point struct{ X, Y float64 }

// FromLinks makes a fixed graph. Nodes are numbered as they first appear.
func FromLinks(links []Link) (*Topology, error) {
	t := &Topology{quality: map[[2]int]Quality{}}
	number := func(name string) int {
		if _, ok := t.Index(name); !ok {
			t.names = append(t.names, name)
		}
		i, _ := t.Index(name)
		return i
	}
	for _, link := range links {
		a, b := number(link.From), number(link.To)
		t.links = append(t.links, [2]int{a, b})
		t.quality[[2]int{a, b}], t.quality[[2]int{b, a}] = link.Forward, link.Back
	}
	return t, nil
}

// Names lists the nodes. The caller must not change it.
func (t *Topology) Names() []string { return t.names }

// Index finds a node by its name.
func (t *Topology) Index(name string) (int, bool) {
	for i, n := range t.names {
		if n == name {
			return i, true
		}
	}
	return 0, false
}

// Quality is what sets the link from one node to another apart, if anything does.
func (t *Topology) Quality(from, to int) (Quality, bool) {
	q, ok := t.quality[[2]int{from, to}]
	return q, ok
}
