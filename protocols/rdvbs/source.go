package rdvbs

import (
	"slices"
	"time"

	"meshlab/protocols"
	"meshlab/protocols/rdvb"
)

// This file is phase III at the source (Algorithm 3, Figure 26).

// stream holds the packets sent to a destination that no probe has yet vouched for.
type stream struct {
	unprobed []protocols.Packet
	probed   []batch // oldest first
}

// batch is the packets that one probe asks about.
type batch struct {
	probeID uint32
	packets []protocols.Packet
}

// retain keeps a sent packet, and sees to it that a probe follows.
func (r *Router) retain(p protocols.Packet) {
	s := r.streams[p.Dst]
	if s == nil {
		s = &stream{}
		r.streams[p.Dst] = s
		r.planTick(p.Dst, s)
	}
	if len(s.unprobed) == r.config.Buffer {
		s.unprobed = s.unprobed[1:]
	}
	s.unprobed = append(s.unprobed, p)
}

func (r *Router) release(p protocols.Packet) {
	if s := r.streams[p.Dst]; s != nil {
		s.unprobed = slices.DeleteFunc(s.unprobed, func(kept protocols.Packet) bool { return kept.Datagram == p.Datagram })
	}
}

// planTick varies the interval by a tenth either way. A fixed one falls into step with a constant
// flow, so that each probe treads on a data packet's heels and collides with it two hops on.
func (r *Router) planTick(dst protocols.Addr, s *stream) {
	wait := float64(r.config.probeInterval) * (0.9 + 0.2*r.host.Rand().Float64())
	r.host.After(time.Duration(wait), func() { r.tick(dst, s) })
}

func (r *Router) tick(dst protocols.Addr, s *stream) {
	switch route := r.Route(dst); {
	case r.streams[dst] != s:
		return
	case len(s.unprobed) == 0 && len(s.probed) == 0:
		delete(r.streams, dst)
		return
	case !r.Trusts(route):
		r.resend(dst)
		return
	case len(s.unprobed) > 0:
		r.probe(dst, route.NextHop, s)
	}
	r.planTick(dst, s)
}

func (r *Router) probe(dst, nextHop protocols.Addr, s *stream) {
	r.probeID[dst]++
	self, id := r.host.Addr(), r.probeID[dst]
	s.probed, s.unprobed = append(s.probed, batch{id, s.unprobed}), nil
	r.ledger.end(self, dst, id, self)
	r.SendProbe(nextHop, rdvb.Probe{Periodic: true, ID: id, Dst: dst, DstSeq: r.Route(dst).Seq, Src: self, SrcSeq: r.Seq()})
	r.host.After(r.config.probeTimeout, func() {
		if route := r.Route(dst); r.settle(dst, id, false) && r.Trusts(route) {
			r.abandonPath(dst, route.Seq)
		}
	})
}

func (r *Router) answered(c rdvb.Confirmation) {
	if r.settle(c.Dst, c.ID, c.Reliable) && !c.Reliable {
		r.abandonPath(c.Dst, c.DstSeq)
		if r.hooks.Unreliable != nil {
			r.hooks.Unreliable(c.Dst)
		}
	}
}

// settle reports whether a probe was still open. If its packets arrived, they are let go.
func (r *Router) settle(dst protocols.Addr, probeID uint32, arrived bool) bool {
	s := r.streams[dst]
	if s == nil {
		return false
	}
	i := slices.IndexFunc(s.probed, func(b batch) bool { return b.probeID == probeID })
	if i >= 0 && arrived {
		s.probed = slices.Delete(s.probed, i, i+1)
	}
	return i >= 0
}

// abandonPath asks for a route newer than seq, because the nodes before the culprit still hold the
// unreliable one and would offer it again.
func (r *Router) abandonPath(dst protocols.Addr, seq uint32) {
	r.Abandon(dst, seq)
	r.resend(dst)
}

// resend sends again all that the old path is not known to have delivered. The counts do not say
// which packets were lost, so some arrive twice.
func (r *Router) resend(dst protocols.Addr) {
	s := r.streams[dst]
	if s == nil {
		return
	}
	delete(r.streams, dst)
	for _, b := range append(s.probed, batch{packets: s.unprobed}) {
		for _, p := range b.packets {
			if times, _ := r.resent.Get(p.Datagram); times < r.config.resends {
				r.resent.Put(p.Datagram, times+1)
				r.Resend(p)
			}
		}
	}
}
