package main

import (
	"time"

	"meshlab/attacks"
	"meshlab/protocols"
	"meshlab/protocols/aodv"
)

func init() {
	attacks.Register(attacks.Attack{
		Name:    "flooder",
		Summary: "floods requests for a node that does not exist",
		Configure: func(p *attacks.Params) attacks.Factory {
			every := p.Period("every", 100*time.Millisecond, "time between requests")
			return func(n *attacks.Node) attacks.Behaviour {
				flood(n, every, 1<<31) // ids far from those of the node's own router
				return attacks.Behaviour{}
			}
		},
	})
}

func flood(n *attacks.Node, every time.Duration, id uint32) {
	if n.Active() {
		req := aodv.Request{ID: id, Origin: n.Addr(), Dst: protocols.Broadcast - 1, UnknownSeq: true}
		n.Misbehaved()
		n.SendMessage(protocols.Outgoing{To: protocols.Broadcast, TTL: 35, Kind: aodv.RequestKind, Body: req.Encode()})
	}
	n.After(every, func() { flood(n, every, id+1) })
}
