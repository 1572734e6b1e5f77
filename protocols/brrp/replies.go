package brrp

import (
	"cmp"
	"slices"

	"meshlab/protocols"
	"meshlab/protocols/aodv"
)

// This file is the first half of section 7: replies, and the choice among them.

func (r *router) searching(origin, dst protocols.Addr) {
	f := r.flows.obtain(pair{origin, dst})
	f.leads, f.repliers, f.relayed, f.next, f.counting, f.onTable = nil, nil, false, 0, false, false
	f.searchUntil = r.host.Now() + r.config.PathDiscoveryTime()
}

// mayAnswer reports whether the valid bit of the route to a destination is 1.
func (r *router) mayAnswer(dst protocols.Addr) bool {
	seq, ok := r.confirmed.Get(dst)
	return ok && r.Paths(dst)[0].Seq == seq
}

func (r *router) handleReply(from protocols.Addr, rep aodv.Reply) {
	f := r.flows.byEnds[pair{rep.Origin, rep.Dst}]
	if f == nil || r.host.Now() >= f.searchUntil || slices.Contains(f.repliers, from) {
		return
	}
	if r.ratings.avoids(from, rep.Dst) {
		if r.ratings.hasCaught(from) {
			r.warn()
		}
		return
	}
	f.repliers = append(f.repliers, from)
	r.addLead(f, lead{
		nextHop: from, hops: int(rep.Hops), seq: rep.DstSeq, count: 1, byDestination: claimsToBeDestination(rep),
		lot: r.host.Rand().Uint32(), expires: r.host.Now() + rep.Lifetime,
	})
	if rep.Origin == r.self {
		r.Resume(rep.Dst)
	} else if !f.relayed {
		r.relayReply(f, rep)
	}
}

// addLead keeps one entry for each sequence number: the nearest, and of equals the more reliable.
func (r *router) addLead(f *flow, l lead) {
	i := slices.IndexFunc(f.leads, func(held lead) bool { return held.seq == l.seq })
	if i < 0 {
		f.leads = append(f.leads, l)
		return
	}
	held := &f.leads[i]
	held.count++
	if cmp.Or(cmp.Compare(held.hops, l.hops), r.compareRatios(l.nextHop, held.nextHop)) > 0 {
		l.count = held.count
		*held = l
	}
}

// relayReply sends a reply to the most reliable backward entry, and deletes the others.
func (r *router) relayReply(f *flow, rep aodv.Reply) {
	backward := slices.DeleteFunc(r.Paths(rep.Origin), func(back protocols.Route) bool {
		return slices.Contains(f.repliers, back.NextHop) || r.ratings.avoids(back.NextHop, rep.Origin)
	})
	if len(backward) == 0 {
		return
	}
	to := slices.MaxFunc(backward, func(a, b protocols.Route) int { return r.compareRatios(a.NextHop, b.NextHop) }).NextHop
	for _, back := range r.Paths(rep.Origin) {
		if back.NextHop != to {
			r.RemovePath(rep.Origin, back.NextHop)
		}
	}
	f.relayed = true
	r.promised.Put(pair{to, rep.Dst}, f)
	r.SendReply(to, rep)
}

// chosen is the lead with valid bit 0, or nil.
func (r *router) chosen(f *flow) *lead {
	if f.onTable {
		return nil
	}
	var best *lead
	for i := range f.leads {
		l := &f.leads[i]
		if l.expires > r.host.Now() && !r.ratings.avoids(l.nextHop, f.dst) && (best == nil || r.prefer(l, best)) {
			best = l
		}
	}
	return best
}

// prefer ranks leads by their replies, then the destination's own word, then reliability, then
// chance. Neither sequence number nor distance counts, since those are what a blackhole lies about.
func (r *router) prefer(a, b *lead) bool {
	if a.count == b.count && a.byDestination != b.byDestination {
		return a.byDestination
	}
	return cmp.Or(cmp.Compare(a.count, b.count), r.compareRatios(a.nextHop, b.nextHop), cmp.Compare(a.lot, b.lot)) > 0
}

func (r *router) compareRatios(a, b protocols.Addr) int {
	return cmp.Compare(r.ratings.ratio(a), r.ratings.ratio(b))
}

func (r *router) followLead(src, dst protocols.Addr) (protocols.Addr, bool) {
	if f := r.flows.byEnds[pair{src, dst}]; f != nil {
		if l := r.chosen(f); l != nil {
			return l.nextHop, true
		}
	}
	return 0, false
}

// borrowLead gives a flow that has no way on the lead of another search for its destination: the
// one that its sender was told of, or else this node's own.
func (r *router) borrowLead(f *flow) {
	lender, promised := r.promised.Get(pair{f.previous, f.dst})
	if !promised {
		lender = r.flows.byEnds[pair{r.self, f.dst}]
	}
	if lender == nil {
		return
	}
	if l := r.chosen(lender); l != nil && l.nextHop != f.previous {
		f.leads = []lead{*l}
	}
}
