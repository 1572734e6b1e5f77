package attacks

import (
	"meshlab/protocols"
	"meshlab/protocols/aodv"
	"meshlab/protocols/bhr"
)

func init() {
	RegisterDialect("bhr", func(n *Node) Dialect {
		d := &bhrDialect{node: n}
		return Dialect{Claim: d.claim, Insist: d.insist, Confirm: d.turnForger, Cover: d.cover}
	})
}

// A lone attacker is the paper's: it makes Last Seen numbers up. An accomplice can tell its true one,
// and a forger knows what that is for a node that the source has never dealt with.
type bhrDialect struct {
	node *Node
	// forger is set once the attack has asked for what only a destination should say.
	forger bool
}

const bhrNothingSeen = 0

func (d *bhrDialect) turnForger(protocols.Incoming) bool {
	d.forger = true
	return false
}

func (d *bhrDialect) claim(_ protocols.Incoming, _ aodv.Request, rep aodv.Reply, nextHop protocols.Addr) aodv.Reply {
	switch {
	case d.node.isAccomplice(nextHop):
		return bhr.WithProof(rep, nextHop, bhrNothingSeen)
	case d.forger:
		return bhr.WithProof(rep, d.node.Addr(), bhrNothingSeen)
	}
	return bhr.WithProof(rep, nextHop, d.node.Rand().Uint32())
}

func (d *bhrDialect) insist(m protocols.Incoming) bool {
	claim, ok := bhr.ParseProbe(m.Body)
	if !ok || claim.Dst == d.node.Addr() {
		return false
	}
	check := bhr.Check{Claim: claim, LastSeen: bhrNothingSeen}
	if !d.forger {
		check.LastSeen = d.node.Rand().Uint32()
	}
	d.node.SendMessage(check.Message(d.node.Addr(), m.From))
	return true
}

func (d *bhrDialect) cover(m *protocols.Outgoing) Verdict {
	alarm, ok := bhr.ParseAlarm(m.Body)
	return discardIf(ok && d.node.isAccomplice(alarm.Suspect))
}
