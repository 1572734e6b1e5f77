package attacks

import (
	"meshlab/protocols"
	"meshlab/protocols/aodv"
	"meshlab/protocols/deng"
)

func init() {
	RegisterDialect("deng", func(n *Node) Dialect {
		// testifyIf answers each copy of a FurtherRequest that it cares about with a yes.
		testifyIf := func(cares func(deng.Inquiry) bool) func(protocols.Incoming) bool {
			return func(m protocols.Incoming) bool {
				q, ok := deng.ParseInquiry(m.Body)
				if !ok || q.Step != deng.FurtherRequest || !cares(q) {
					return false
				}
				q.Step, q.Confirmed = deng.FurtherReply, true
				n.SendMessage(protocols.Outgoing{To: m.From, TTL: 1, Kind: q.Step.Kind(), ForOthers: true, Body: q.Encode()})
				return true
			}
		}
		return Dialect{
			Claim: func(_ protocols.Incoming, _ aodv.Request, rep aodv.Reply, nextHop protocols.Addr) aodv.Reply {
				if rep.Hops == 0 {
					return rep // a destination names no witness
				}
				return deng.Claim{Replier: n.Addr(), Witness: nextHop}.AddTo(rep)
			},
			Insist:  testifyIf(func(q deng.Inquiry) bool { return q.Witness == n.Addr() && !n.isAccomplice(q.Replier) }),
			Vouch:   testifyIf(func(q deng.Inquiry) bool { return q.Witness == n.Addr() && n.isAccomplice(q.Replier) }),
			Confirm: testifyIf(func(q deng.Inquiry) bool { return q.Replier == n.Addr() || q.Witness == n.Addr() }),
			Cover: func(m *protocols.Outgoing) Verdict {
				q, ok := deng.ParseInquiry(m.Body)
				return discardIf(ok && q.Step == deng.Alarm && n.isAccomplice(q.Replier))
			},
		}
	})
}
