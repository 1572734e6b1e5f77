package fcs

import (
	"math"

	"meshlab/protocols"
	"meshlab/protocols/aodv"
)

type sessionKey struct {
	src   protocols.Addr
	first uint32
}

// Inbox is the destination's side of a session.
type Inbox struct {
	router   *Router
	src      protocols.Addr
	nonces   Nonces
	next     uint32
	missing  uint32 // as in an Ack
	reported uint32 // the part of missing that an ACK has told
	hopped   func(Header)
}

func (r *Router) receive(src protocols.Addr, h Header) {
	key := sessionKey{src, h.First}
	inbox, ok := r.inboxes.Get(key)
	if !ok {
		inbox = &Inbox{router: r, src: src, nonces: Nonces{First: h.First}, next: h.First}
		if r.hooks.Receiver != nil {
			inbox.hopped = r.hooks.Receiver(inbox)
		}
	}
	r.inboxes.Put(key, inbox)
	inbox.note(h.Number)
	if h.Paths > 1 && inbox.hopped != nil {
		inbox.hopped(h)
	} else {
		inbox.Acknowledge(h.Number)
	}
}

func (in *Inbox) note(number uint32) {
	if aodv.Newer(number+1, in.next) {
		ahead := number + 1 - in.next
		in.missing = in.missing<<ahead | ^(uint32(math.MaxUint32) << ahead)
		in.reported <<= ahead
		in.next = number + 1
	}
	in.missing &^= 1 << (in.next - 1 - number)
}

// HasNewGap reports whether a packet is missing that no ACK has told of.
func (in *Inbox) HasNewGap() bool { return in.missing&^in.reported != 0 }

// Acknowledge sends an ACK for all that has arrived, back the way that one recent packet came.
func (in *Inbox) Acknowledge(number uint32) {
	r := in.router
	in.reported = in.missing
	r.passBack(Ack{
		PacketName: PacketName{in.src, r.self, number}, Next: in.next, Missing: in.missing, Nonce: in.nonces.Next(r.host.Rand()),
	})
}

func (r *Router) handleAck(ack Ack) {
	if ack.Src != r.self {
		r.passBack(ack)
	} else if s := r.streams[ack.Dst]; s != nil {
		s.acknowledged(ack)
	}
}

func (r *Router) passBack(ack Ack) {
	if t, ok := r.trails.Get(ack.PacketName); ok {
		r.host.SendMessage(protocols.Outgoing{To: t.from, TTL: 1, Kind: AckKind, ForOthers: ack.Dst != r.self, Body: ack.Encode()})
	}
}
