package attacks

import (
	"meshlab/protocols"
	"meshlab/protocols/aodv"
	"meshlab/protocols/brrp"
)

func init() {
	RegisterDialect("brrp", func(n *Node) Dialect {
		d := &brrpDialect{node: n}
		return Dialect{Claim: d.claim, Confirm: d.turnForger, Acknowledge: d.acknowledge, Cover: d.cover}
	})
}

type brrpDialect struct {
	node *Node
	// forger is set once the attack has asked for what only a destination should say.
	forger bool
}

func (d *brrpDialect) turnForger(protocols.Incoming) bool {
	d.forger = true
	return false
}

// claim signs a reply as the paper's B1 does, or with the destination's name as its B2 does.
func (d *brrpDialect) claim(_ protocols.Incoming, _ aodv.Request, rep aodv.Reply, _ protocols.Addr) aodv.Reply {
	if rep.Hops == 0 || d.forger {
		return brrp.WithInitiator(rep, rep.Dst)
	}
	return brrp.WithInitiator(rep, d.node.Addr())
}

// acknowledge stops the counters of the whole path, so that nobody is ever blamed.
func (d *brrpDialect) acknowledge(from protocols.Addr, p protocols.Packet) {
	d.node.SendMessage(brrp.Ack{Hops: 1, Src: p.Src, Dst: p.Dst}.Message(d.node.Addr(), from))
}

func (d *brrpDialect) cover(m *protocols.Outgoing) Verdict {
	if hello, ok := aodv.ParseReply(m.Body); ok && m.To == protocols.Broadcast {
		m.Body = brrp.WithoutWarningsOf(hello, d.node.isAccomplice).Encode()
	}
	return Pass
}
