package agent

import (
	"errors"
	"net/netip"
	"time"

	"golang.org/x/sys/unix"

	"meshlab/internal/ether"
	"meshlab/internal/event"
	"meshlab/internal/rawsock"
	"meshlab/node"
)

// AddFlow sends packets with a payload of size bytes to a node, at the times that next gives.
func (a *Agent) AddFlow(to, size int, next func() (event.PacketID, time.Duration, bool)) {
	payload, address := make([]byte, size), node.Address(to).IP()
	id, at, more := next()
	var send func()
	send = func() {
		a.send(id, address, payload)
		if id, at, more = next(); more {
			a.loop.Clock.At(at, send)
		}
	}
	if more {
		a.loop.Clock.At(at, send)
	}
}

func (a *Agent) openFlows() (err error) {
	if a.flows, err = rawsock.OpenUDP(netip.AddrPortFrom(a.addr.IP(), ether.FlowPort), node.InitialTTL); err != nil {
		return err
	}
	return a.loop.Watch(a.flows.FD, a.readFlows)
}

func (a *Agent) send(id event.PacketID, to netip.Addr, payload []byte) {
	a.report(event.Event{Kind: event.Sent, Packet: id, Count: len(payload)})
	ether.PutID(payload, id)
	switch err := a.flows.Send(to, payload); {
	case err == nil:
		a.forwarder.sent()
	case errors.Is(err, unix.EAGAIN), errors.Is(err, unix.ENOBUFS):
		a.dropped(id, event.Queue)
	default: // each kind of route that leads nowhere has an error of its own
		a.dropped(id, event.NoRoute)
	}
}

func (a *Agent) readFlows() bool {
	return a.flows.Receive(func(head []byte, ttl uint8) {
		if id := ether.ID(head); id != 0 {
			a.report(event.Event{Kind: event.Delivered, Packet: id, Count: node.Hops(ttl)})
		}
	})
}
