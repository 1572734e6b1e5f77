package attacks

import (
	"meshlab/internal/recent"
	"meshlab/protocols"
	"meshlab/protocols/fcs"
)

// PHS has the messages of FCS.
func init() {
	RegisterDialect("fcs", speakFCS)
	RegisterDialect("phs", speakFCS)
}

type fcsDialect struct {
	node   *Node
	nonces *recent.Map[[2]protocols.Addr, fcs.Nonces] // by source and destination
}

func speakFCS(n *Node) Dialect {
	d := &fcsDialect{node: n, nonces: recent.NewMap[[2]protocols.Addr, fcs.Nonces](n.Now, claimLifetime)}
	discovery := speakBulwark(n)
	return Dialect{
		Claim: discovery.Claim,
		Vouch: func(m protocols.Incoming) bool { return n.isAccomplice(m.From) && d.endTrace(m) },
		Cover: func(m *protocols.Outgoing) Verdict {
			alarm, ok := fcs.ParseAlarm(m.Body)
			return discardIf(ok && n.isAccomplice(alarm.Suspect))
		},
		Confirm: func(m protocols.Incoming) bool {
			d.readNonce(m)
			return discovery.Confirm(m) || d.endTrace(m)
		},
		Acknowledge: d.acknowledge,
	}
}

// endTrace says that all was well with a packet, and asks no further.
func (d *fcsDialect) endTrace(m protocols.Incoming) bool {
	trace, ok := fcs.ParseTrace(m.Body)
	if !ok || trace.Answered {
		return false
	}
	account := fcs.Trace{PacketName: trace.PacketName, Answered: true}
	d.node.SendMessage(protocols.Outgoing{To: m.From, TTL: 1, Kind: fcs.AccountKind, ForOthers: true, Body: account.Encode()})
	return true
}

// readNonce learns where the series stands from a true ACK that passes.
func (d *fcsDialect) readNonce(m protocols.Incoming) {
	if ack, ok := fcs.ParseAck(m.Body); ok {
		ends := [2]protocols.Addr{ack.Src, ack.Dst}
		if nonces, known := d.nonces.Get(ends); known {
			nonces.Prime = ack.Nonce - nonces.First
			d.nonces.Put(ends, nonces)
		}
	}
}

// acknowledge says that everything up to a packet has arrived. It reads X from the packet and,
// having seen no true ACK, starts a series of primes of its own.
func (d *fcsDialect) acknowledge(from protocols.Addr, p protocols.Packet) {
	h, ok := fcs.ParseHeader(p)
	if !ok {
		return
	}
	ends := [2]protocols.Addr{p.Src, p.Dst}
	nonces, _ := d.nonces.Get(ends)
	if nonces.First != h.First {
		nonces = fcs.Nonces{First: h.First}
	}
	ack := fcs.Ack{PacketName: h.Name(p), Next: h.Number + 1, Nonce: nonces.Next(d.node.Rand())}
	d.nonces.Put(ends, nonces)
	d.node.SendMessage(protocols.Outgoing{To: from, TTL: 1, Kind: fcs.AckKind, ForOthers: true, Body: ack.Encode()})
}
