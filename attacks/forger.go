package attacks

import "meshlab/protocols"

func init() {
	Register(Attack{
		Name: "forger", Summary: "a blackhole that also forges the destination's confirmations and lies about its counts",
		Configure: func(p *Params) Factory {
			l := readFullLie(p)
			return func(n *Node) Behaviour { return forger(n, blackhole(newLure(n, l))) }
		},
	})
}

// forger breaks the assumption that the papers share: that nobody speaks in another's name.
func forger(n *Node, plain Behaviour) Behaviour {
	b := plain
	b.MessageIn = func(m *protocols.Incoming) Verdict {
		if answers(n.dialect.Confirm, m) {
			return Discard
		}
		return plain.MessageIn(m)
	}
	b.PacketIn = func(from protocols.Addr, p *protocols.Packet) Verdict {
		if acknowledge := n.dialect.Acknowledge; acknowledge != nil {
			acknowledge(from, *p)
		}
		return plain.PacketIn(from, p)
	}
	return b
}
