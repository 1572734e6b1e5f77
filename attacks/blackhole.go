package attacks

import "meshlab/protocols"

func init() {
	registerBlackhole("blackhole", "answers every request with one hop and a high sequence number; drops all data", readFullLie)
	registerBlackhole("blackhole-spoof", "a blackhole that replies as if it were the destination",
		func(p *Params) lie { return lie{hops: 0, boost: readBoost(p)} })
	registerBlackhole("blackhole-hop", "a blackhole that lies about the hop count alone",
		func(*Params) lie { return lie{hops: 1} })
	registerBlackhole("blackhole-seq", "a blackhole that lies about the sequence number alone",
		func(p *Params) lie {
			hops := p.Int("hops", 10, 1, 254, "the distance claimed where the attacker does not know its own")
			return lie{hops: uint8(hops), trueHops: true, boost: readBoost(p)}
		})
}

func registerBlackhole(name, summary string, readLie func(*Params) lie) {
	Register(Attack{Name: name, Summary: summary, Configure: func(p *Params) Factory {
		l := readLie(p)
		return func(n *Node) Behaviour { return blackhole(newLure(n, l)) }
	}})
}

// blackhole attracts routes and relays nothing. Its router is shown the data that it drops, so that
// the node goes on sending hellos as one on an active route does.
func blackhole(l *lure) Behaviour {
	return Behaviour{
		MessageIn:  l.hear,
		MessageOut: nothingForOthers,
		PacketIn:   func(protocols.Addr, *protocols.Packet) Verdict { return Feign },
		PacketOut:  dropAll,
		Afterwards: l.recant,
	}
}

func nothingForOthers(m *protocols.Outgoing) Verdict { return discardIf(m.ForOthers) }

func dropAll(protocols.Addr, *protocols.Packet) Verdict { return Discard }

func discardIf(condition bool) Verdict {
	if condition {
		return Discard
	}
	return Pass
}
