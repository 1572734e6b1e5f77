package attacks

import (
	"slices"

	"meshlab/protocols"
	"meshlab/protocols/aodv"
)

func init() {
	Register(Attack{
		Name: "blackhole-coop", Summary: "blackholes that name each other as next hop, and vouch for each other",
		Configure: func(p *Params) Factory {
			l := readFullLie(p)
			return func(n *Node) Behaviour { return conspire(n, blackhole(newGangLure(n, l))) }
		},
	})
	Register(Attack{
		Name: "grayhole-coop", Summary: "grayholes that share the dropping and cover for each other",
		Configure: func(p *Params) Factory {
			config := readGrayhole(p)
			return func(n *Node) Behaviour {
				return conspire(n, takeTurns(n, config.behaviour(n, newGangLure(n, config.lie))))
			}
		},
	})
}

// newGangLure names an accomplice as next hop: one in range if there is one, else the first.
func newGangLure(n *Node, l lie) *lure {
	gang := newLure(n, l)
	if len(n.Accomplices) == 0 {
		return gang
	}
	gang.witness = func(aodv.Request) protocols.Addr {
		for _, route := range n.Routes() {
			if route.Valid && route.NextHop == route.Dst && n.isAccomplice(route.Dst) {
				return route.Dst
			}
		}
		return n.Accomplices[0]
	}
	return gang
}

func (n *Node) isAccomplice(addr protocols.Addr) bool { return slices.Contains(n.Accomplices, addr) }

// conspire adds vouching and covering for accomplices to a behaviour.
func conspire(n *Node, alone Behaviour) Behaviour {
	b := alone
	b.MessageIn = func(m *protocols.Incoming) Verdict {
		if answers(n.dialect.Vouch, m) {
			return Discard
		}
		return apply(alone.MessageIn, m)
	}
	b.MessageOut = func(m *protocols.Outgoing) Verdict {
		if verdict := apply(n.dialect.Cover, m); verdict != Pass {
			return verdict
		}
		return apply(alone.MessageOut, m)
	}
	return b
}

func apply[M protocols.Incoming | protocols.Outgoing](hook func(*M) Verdict, m *M) Verdict {
	if hook == nil {
		return Pass
	}
	return hook(m)
}

// takeTurns deals the packets out among a gang. Each member drops only of its own part, so a path
// through all of them loses what one grayhole would drop, and no member looks as bad.
func takeTurns(n *Node, alone Behaviour) Behaviour {
	members, turn := uint64(len(n.Accomplices)+1), uint64(0)
	for _, accomplice := range n.Accomplices {
		if accomplice < n.Addr() {
			turn++
		}
	}
	b := alone
	b.PacketOut = func(to protocols.Addr, p *protocols.Packet) Verdict {
		if p.Datagram.ID%members != turn {
			return Pass
		}
		return alone.PacketOut(to, p)
	}
	return b
}
