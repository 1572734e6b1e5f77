package aomdv

import (
	"meshlab/internal/wire"
	"meshlab/protocols"
	"meshlab/protocols/aodv"
)

const extensionLastHop = 64

// WithLastHop names the last node before the end of the path that a request or a reply offers. For
// a request that is the first hop after its originator.
func WithLastHop(e aodv.Extensions, lastHop protocols.Addr) aodv.Extensions {
	return e.With(extensionLastHop, wire.Append(nil, uint32(lastHop)))
}

// lastHop tells where an offered path ends. If the message does not say, its sender stands in.
func (r *Router) lastHop(o aodv.Offer, e aodv.Extensions) protocols.Addr {
	if o.Via == o.Dst {
		return r.self
	}
	if value := e.Get(extensionLastHop); len(value) == 4 {
		return protocols.Addr(wire.Word(value, 0))
	}
	return o.Via
}
