package attacks

import (
	"math"

	"meshlab/protocols"
	"meshlab/protocols/rdvb"
)

func init() {
	for _, protocol := range []string{"rdvb", "rdvbs", "raodv"} {
		RegisterDialect(protocol, func(n *Node) Dialect {
			d := &rdvbDialect{node: n}
			return Dialect{Confirm: d.confirm, Vouch: d.note, Cover: d.cover}
		})
	}
}

type rdvbDialect struct {
	node *Node
	// spotless is the last confirmation, if an accomplice sent it with its flag still set.
	spotless *rdvb.Confirmation
}

// confirm answers a probe in the destination's place, with a count that no neighbour's can exceed.
func (d *rdvbDialect) confirm(m protocols.Incoming) bool {
	probe, ok := rdvb.ParseProbe(m.Body)
	if self := d.node.Addr(); !ok || probe.Dst == self || probe.Src == self {
		return false
	}
	forged := rdvb.Confirmation{
		Periodic: probe.Periodic, Reliable: true, Hops: 1, ID: probe.ID,
		Dst: probe.Dst, DstSeq: probe.DstSeq + defaultBoost, Src: probe.Src, Lifetime: claimLifetime, Forwarded: math.MaxUint32,
	}
	d.node.SendMessage(protocols.Outgoing{To: m.From, TTL: 1, Kind: rdvb.ConfirmationKind, ForOthers: true, Body: forged.Encode()})
	return true
}

func (d *rdvbDialect) note(m protocols.Incoming) bool {
	d.spotless = nil
	if c, ok := rdvb.ParseConfirmation(m.Body); ok && c.Reliable && d.node.isAccomplice(m.From) {
		d.spotless = &c
	}
	return false
}

// cover sets the flag again if this node's own router cleared it because of an accomplice.
func (d *rdvbDialect) cover(m *protocols.Outgoing) Verdict {
	if c, ok := rdvb.ParseConfirmation(m.Body); ok && d.spotless != nil && c.ID == d.spotless.ID && c.Src == d.spotless.Src {
		c.Reliable = true
		m.Body = c.Encode()
	}
	return Pass
}
