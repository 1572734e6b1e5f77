package aodv

import "meshlab/protocols"

// This file is the local repair of section 6.12. A broken route is repaired only once a packet
// needs it, which for the packet that found the break is at once.

// markRepairable reports whether a route that has just broken may be repaired.
func (r *Router) markRepairable(e *entry) bool {
	if !r.config.localRepair.On(r.host.LinkFeedback()) || e.Hops > r.config.maxRepairTTL() {
		return false
	}
	e.repairableUntil = r.host.Now() + r.config.ActiveRouteTimeout
	return true
}

// holdForRepair keeps a packet whose route is being repaired or may be, and reports whether so.
func (r *Router) holdForRepair(e *entry, p protocols.Packet) bool {
	if r.host.Now() >= e.repairableUntil {
		return false
	}
	r.buffer.Hold(p)
	if r.discovery.Pending(p.Dst) == nil {
		ttl := max(e.Hops, r.Route(p.Src).Hops/2) + localAddTTL
		r.hopsBeforeRepair[p.Dst] = e.Hops
		e.repairableUntil = max(e.repairableUntil, r.host.Now()+r.config.RingTraversalTime(ttl))
		r.discovery.Repair(p.Dst, ttl)
	}
	return true
}

// repairSucceeded tells the precursors, with the N flag, if a repair made the route longer.
func (r *Router) repairSucceeded(e *entry) {
	before, repaired := r.hopsBeforeRepair[e.Dst]
	delete(r.hopsBeforeRepair, e.Dst)
	if repaired && e.Hops > before {
		r.tellPrecursors([]*entry{e}, true)
	}
}

func (r *Router) repairFailed(dst protocols.Addr) {
	delete(r.hopsBeforeRepair, dst)
	if e := r.table.find(dst); e != nil && !e.Valid {
		e.repairableUntil = 0
		r.tellPrecursors([]*entry{e}, false)
	}
}
