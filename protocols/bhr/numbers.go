package bhr

import (
	"meshlab/protocols"
	"meshlab/protocols/aodv"
)

// numbers holds Last Seen and Last Sent for each node that this one has dealt with. Both start at 0.
type numbers map[protocols.Addr]exchange

type exchange struct {
	lastSeen, lastSent uint32
	// pending is the paper's temporary structure: the newest number sent. Any from lastSent to this
	// may be the last that arrived.
	pending uint32
	shown   uint32 // the number that the node has last shown
}

func (n numbers) lastSeen(node protocols.Addr) uint32 { return n[node].lastSeen }

// see notes the number of a message that a node meant for this one, unless a later one overtook it.
func (n numbers) see(node protocols.Addr, seq uint32) {
	e := n[node]
	e.lastSeen = latest(e.lastSeen, seq)
	n[node] = e
}

// send notes the number of a message meant for a node.
func (n numbers) send(node protocols.Addr, seq uint32) {
	e := n[node]
	e.pending = latest(e.pending, seq)
	n[node] = e
}

// matches compares what a node says that it has last seen with what it was sent.
func (n numbers) matches(node protocols.Addr, lastSeen uint32) bool {
	e, known := n[node]
	if lastSeen-e.lastSent > e.pending-e.lastSent { // unsigned, so that it holds across wrap-around
		return false
	}
	if known {
		e.shown = lastSeen
		n[node] = e
	}
	return true
}

// settle makes the number that a node has shown its Last Sent. That waits for the next request,
// because the replies to one request can pass each other.
func (n numbers) settle(node protocols.Addr) {
	e := n[node]
	e.lastSent = e.shown
	n[node] = e
}

func latest(held, seq uint32) uint32 {
	if held == 0 || aodv.Newer(seq, held) {
		return seq
	}
	return held
}
