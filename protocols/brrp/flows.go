package brrp

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"meshlab/protocols"
)

type pair struct{ src, dst protocols.Addr }

// lead is a forward entry (Table III): what the replies of one sequence number have claimed.
type lead struct {
	nextHop       protocols.Addr
	hops          int
	seq           uint32
	count         int  // of the replies
	byDestination bool // the initiator field named the destination
	lot           uint32
	expires       time.Duration
}

// flow is what a node knows of the traffic from one source to one destination. Its leads come from
// one search, whose replies all travel down loop-free reverse paths, so any of them may be chosen.
type flow struct {
	pair
	leads       []lead
	repliers    []protocols.Addr
	relayed     bool          // a reply of this search has been passed on
	searchUntil time.Duration // replies are taken until then

	previous, next protocols.Addr // the neighbours on the data's way, or 0
	onTable        bool           // the last packet came by a confirmed path, and may follow no lead
	counting       bool
	counters       int // how many have been started, so that a timer knows whether it is the last
	received       int // at the destination: packets of the present transfer
	lastUsed       time.Duration
}

func (f *flow) dropLeads(via protocols.Addr) {
	f.leads = slices.DeleteFunc(f.leads, func(l lead) bool { return l.nextHop == via })
}

// flows forgets a flow that has been idle for a lifetime.
type flows struct {
	now       func() time.Duration
	lifetime  time.Duration
	byEnds    map[pair]*flow
	nextSweep time.Duration
}

func (t *flows) obtain(ends pair) *flow {
	now, f := t.now(), t.byEnds[ends]
	if f == nil {
		f = &flow{pair: ends}
		t.byEnds[ends] = f
	}
	f.lastUsed = now
	if now >= t.nextSweep {
		t.nextSweep = now + t.lifetime
		maps.DeleteFunc(t.byEnds, func(_ pair, f *flow) bool { return f.lastUsed+t.lifetime < now })
	}
	return f
}

// forget drops every lead through a neighbour.
func (t *flows) forget(neighbour protocols.Addr) {
	for _, f := range t.byEnds {
		f.dropLeads(neighbour)
	}
}

func (t *flows) rows() []protocols.Route {
	var rows []protocols.Route
	bySource := func(a, b *flow) int { return cmp.Or(cmp.Compare(a.src, b.src), cmp.Compare(a.dst, b.dst)) }
	for _, f := range slices.SortedFunc(maps.Values(t.byEnds), bySource) {
		for _, l := range f.leads {
			if l.expires > t.now() {
				rows = append(rows, protocols.Route{Dst: f.dst, NextHop: l.nextHop, Hops: l.hops, Seq: l.seq, Expires: l.expires})
			}
		}
	}
	return rows
}
