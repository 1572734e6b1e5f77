package attacks

import (
	"slices"
	"time"

	"meshlab/protocols"
	"meshlab/protocols/aodv"
)

// A lured packet waits up to the RFC's NET_TRAVERSAL_TIME, and its route is looked for at each
// NODE_TRAVERSAL_TIME.
const (
	luredWait  = 2800 * time.Millisecond
	luredCheck = 40 * time.Millisecond
	luredLimit = 64
)

// discoverer is a router that can be told to look for a route, as aodv.Router can.
type discoverer interface{ Discover(dst protocols.Addr) }

// flowRouter is a router that routes flows on paths that its table does not list as valid.
type flowRouter interface {
	NextHop(src, dst protocols.Addr) (protocols.Addr, bool)
}

// honourer finds the routes that a lure has claimed, since a grayhole has to forward what it spares.
type honourer struct {
	*lure
	waiting []luredPacket
	polling bool
	showing bool // the router is being shown a packet that is kept for it
}

type luredPacket struct {
	from   protocols.Addr
	packet protocols.Packet
	until  time.Duration
}

// makeGood lures routes, and then relays as an honest node does.
func makeGood(l *lure) Behaviour {
	h := &honourer{lure: l}
	return Behaviour{MessageIn: h.hear, MessageOut: h.outbid, PacketIn: h.hold, Afterwards: l.recant, stop: h.stop}
}

// hear spares the accomplices' requests, which would otherwise lure each other in circles.
func (h *honourer) hear(m *protocols.Incoming) Verdict {
	if req, ok := aodv.ParseRequest(m.Body); ok && h.node.isAccomplice(req.Origin) {
		return Pass
	}
	return h.lure.hear(m)
}

// outbid asks for a route newer than the one claimed, or the nodes that were lured would offer the
// attacker its own lie. Nor may the router say meanwhile that it has no route.
func (h *honourer) outbid(m *protocols.Outgoing) Verdict {
	if h.showing && m.Kind.Purpose == protocols.RouteError {
		return Discard
	}
	req, ok := aodv.ParseRequest(m.Body)
	claimed, lied := h.claimed[req.Dst]
	if !ok || !lied || req.Origin != h.node.Addr() {
		return Pass
	}
	if req.UnknownSeq || !aodv.Newer(req.DstSeq, claimed) {
		req.DstSeq, req.UnknownSeq = claimed+1, false
		m.Body = req.Encode()
	}
	// The neighbour that was lured must not learn the new route. Given the request first with its TTL
	// used up, it takes every other copy for a duplicate.
	if i := slices.IndexFunc(h.waiting, func(w luredPacket) bool { return w.packet.Dst == req.Dst }); i >= 0 {
		h.node.SendMessage(protocols.Outgoing{To: h.waiting[i].from, TTL: 1, Kind: m.Kind, Body: m.Body})
	}
	return Pass
}

func (h *honourer) hold(from protocols.Addr, p *protocols.Packet) Verdict {
	router, canDiscover := h.node.router.(discoverer)
	if _, lied := h.claimed[p.Dst]; !lied || !canDiscover || h.hasRoute(p.Dst) {
		return Pass
	}
	if len(h.waiting) == luredLimit {
		return Feign
	}
	h.waiting = append(h.waiting, luredPacket{from, *p, h.node.Now() + luredWait})
	// The router is shown the packet so that it keeps up its hellos meanwhile.
	shown := *p
	shown.Datagram = lost
	h.showing = true
	h.node.router.HandlePacket(from, shown)
	h.showing = false
	router.Discover(p.Dst)
	if !h.polling {
		h.polling = true
		h.node.After(luredCheck, h.poll)
	}
	return kept
}

func (h *honourer) hasRoute(dst protocols.Addr) bool {
	if router, ok := h.node.router.(flowRouter); ok {
		_, found := router.NextHop(h.node.Addr(), dst)
		return found
	}
	return slices.ContainsFunc(h.node.Routes(), func(r protocols.Route) bool { return r.Dst == dst && r.Valid })
}

func (h *honourer) poll() {
	h.waiting = slices.DeleteFunc(h.waiting, func(w luredPacket) bool {
		switch {
		case h.hasRoute(w.packet.Dst):
			h.node.router.HandlePacket(w.from, w.packet)
		case h.node.Now() >= w.until:
			h.node.Drop(w.packet, protocols.Malice)
		default:
			return false
		}
		return true
	})
	if h.polling = len(h.waiting) > 0; h.polling {
		h.node.After(luredCheck, h.poll)
	}
}

func (h *honourer) stop() {
	for _, w := range h.waiting {
		h.node.Drop(w.packet, protocols.Unfinished)
	}
	h.waiting = nil
}
