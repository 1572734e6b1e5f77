package rdvbs

import (
	"meshlab/internal/wire"
	"meshlab/protocols"
	"meshlab/protocols/rdvb"
)

// This file is phase III along the path (Algorithm 3, Figures 23 to 25).

func (r *router) handleProbe(from protocols.Addr, probe rdvb.Probe) {
	count, first := r.ledger.Close(probe.Src, probe.Dst, probe.ID, from)
	if !first {
		return
	}
	if probe.Dst == r.host.Addr() {
		confirmation := r.Confirmation(probe)
		confirmation.Forwarded = count.Forwarded
		r.SendConfirmation(from, confirmation)
	} else if route := r.Route(probe.Dst); route.Valid {
		probe.Hops = wire.NextHop(probe.Hops)
		r.SendProbe(route.NextHop, probe)
	}
}

func (r *router) handleConfirmation(from protocols.Addr, c rdvb.Confirmation) {
	count, probed := r.ledger.Closed(c.Src, c.Dst, c.ID)
	if !probed {
		return
	}
	if count.Short(from, c.Forwarded, r.config.tolerance) {
		c.Reliable = false
		// A destination has nothing to forward: what it lacks was lost on the link.
		if from != c.Dst {
			r.host.Accuse(from)
		}
	}
	if c.Src == r.host.Addr() {
		r.answered(c)
		return
	}
	c.Hops, c.Forwarded = wire.NextHop(c.Hops), count.Forwarded
	r.SendConfirmation(count.Upstream, c)
}
