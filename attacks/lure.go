package attacks

import (
	"time"

	"meshlab/internal/recent"
	"meshlab/internal/wire"
	"meshlab/protocols"
	"meshlab/protocols/aodv"
)

// These are the RFC's MY_ROUTE_TIMEOUT and PATH_DISCOVERY_TIME: a forged reply looks like any other.
const (
	claimLifetime = 6 * time.Second
	requestMemory = 5600 * time.Millisecond
)

const defaultBoost = 10_000

// lie says what is false in a forged reply.
type lie struct {
	// hops is the distance claimed. With trueHops it is used only where the true one is not known.
	hops     uint8
	trueHops bool
	// boost is added to the newest sequence number that the attacker has seen.
	boost uint32
}

func readBoost(p *Params) uint32 {
	return uint32(p.Int("boost", defaultBoost, 1, 1<<30, "how far a forged sequence number is above the newest seen"))
}

func readFullLie(p *Params) lie { return lie{hops: 1, boost: readBoost(p)} }

// lure attracts routes by answering every request at once.
type lure struct {
	node     *Node
	lie      lie
	answered *recent.Set[requestKey]
	newest   map[protocols.Addr]uint32 // by node: the newest sequence number seen
	claimed  map[protocols.Addr]uint32 // by destination: the newest sequence number forged
	// witness chooses the node to name as next hop.
	witness func(req aodv.Request) protocols.Addr
}

type requestKey struct {
	origin protocols.Addr
	id     uint32
}

func newLure(n *Node, l lie) *lure {
	return &lure{
		node: n, lie: l, answered: recent.NewSet[requestKey](n.Now, requestMemory),
		newest: map[protocols.Addr]uint32{}, claimed: map[protocols.Addr]uint32{},
		witness: func(req aodv.Request) protocols.Addr { return req.Dst },
	}
}

// hear answers the first copy of each request between other nodes, and stands by earlier answers.
// The router is still shown requests, so that it keeps the routes that the node itself needs.
func (l *lure) hear(m *protocols.Incoming) Verdict {
	if answers(l.node.dialect.Insist, m) {
		return Discard
	}
	if rep, ok := aodv.ParseReply(m.Body); ok {
		raise(l.newest, rep.Dst, rep.DstSeq)
	}
	req, ok := aodv.ParseRequest(m.Body)
	if !ok {
		return Pass
	}
	raise(l.newest, req.Origin, req.OriginSeq)
	if !req.UnknownSeq {
		raise(l.newest, req.Dst, req.DstSeq)
	}
	if self := l.node.Addr(); req.Dst != self && req.Origin != self && l.answered.Add(requestKey{req.Origin, req.ID}) {
		l.answer(*m, req)
	}
	return Pass
}

func (l *lure) answer(m protocols.Incoming, req aodv.Request) {
	rep := aodv.Reply{
		Hops: l.distance(req.Dst), Dst: req.Dst, DstSeq: l.newest[req.Dst] + l.lie.boost, Origin: req.Origin, Lifetime: claimLifetime,
	}
	if claim := l.node.dialect.Claim; claim != nil {
		rep = claim(m, req, rep, l.witness(req))
	}
	raise(l.claimed, rep.Dst, rep.DstSeq)
	l.node.ForgedReply()
	l.node.RequestAnswered(int(wire.NextHop(req.Hops)))
	l.node.SendMessage(protocols.Outgoing{To: m.From, TTL: 1, Kind: aodv.ReplyKind, ForOthers: true, Body: rep.Encode()})
}

func (l *lure) distance(dst protocols.Addr) uint8 {
	if l.lie.trueHops {
		for _, route := range l.node.Routes() {
			if route.Dst == dst && route.Hops > 0 {
				return uint8(route.Hops)
			}
		}
	}
	return l.lie.hops
}

// recant raises the numbers in the router's route errors above those that the lure claimed. An
// honest node's would be, and its neighbours obey no others.
func (l *lure) recant(m *protocols.Outgoing) {
	routeError, ok := aodv.ParseRouteError(m.Body)
	if !ok {
		return
	}
	for i, u := range routeError.Unreachable {
		if claimed, ok := l.claimed[u.Dst]; ok && !aodv.Newer(u.Seq, claimed) {
			routeError.Unreachable[i].Seq = claimed + 1
		}
	}
	m.Body = routeError.Encode()
}

func raise(numbers map[protocols.Addr]uint32, node protocols.Addr, seq uint32) {
	if known, ok := numbers[node]; !ok || aodv.Newer(seq, known) {
		numbers[node] = seq
	}
}
