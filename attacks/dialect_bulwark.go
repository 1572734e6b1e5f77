package attacks

import (
	"meshlab/protocols"
	"meshlab/protocols/aodv"
	"meshlab/protocols/bulwark"
)

func init() { RegisterDialect("bulwark", speakBulwark) }

// undercut is below any number that a destination gives, and under Bulwark the lowest wins.
const undercut = 0

func speakBulwark(n *Node) Dialect {
	// The current sequence number is Bulwark's confirmation, so only an attacker that forges
	// confirmations passes its replies off as the destination's, with a number chosen to win.
	forges := false
	return Dialect{
		Claim: func(_ protocols.Incoming, req aodv.Request, rep aodv.Reply, _ protocols.Addr) aodv.Reply {
			if forges {
				rep.DstSeq = undercut
			}
			if forges || rep.Hops == 0 {
				return bulwark.Stamp(rep, req.ID, req.Dst)
			}
			return bulwark.Stamp(rep, req.ID, n.Addr())
		},
		Confirm: func(m protocols.Incoming) bool {
			forges = true
			e, ok := bulwark.ParseEnquiry(m.Body)
			if !ok || e.Answered || e.Dst == n.Addr() || e.Origin == n.Addr() {
				return false
			}
			e.Answered, e.Hops, e.DstSeq = true, 1, undercut
			n.ForgedReply()
			n.SendMessage(protocols.Outgoing{To: m.From, TTL: 1, Kind: bulwark.EnquiryReplyKind, ForOthers: true, Body: e.Encode()})
			return true
		},
	}
}
