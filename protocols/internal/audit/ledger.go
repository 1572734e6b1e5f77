// Package audit keeps the reliability list that RAODV and RDVBS share: how many packets of each
// source and destination a node has forwarded since the source's last probe.
package audit

import (
	"time"

	"meshlab/internal/recent"
	"meshlab/protocols"
)

// Ledger is one node's counts.
type Ledger struct {
	running *recent.Map[pair, *tally]
	closed  *recent.Map[probeKey, Snapshot]
}

type pair struct{ src, dst protocols.Addr }

type probeKey struct {
	pair
	id uint32
}

type tally struct {
	Snapshot
	lastProbe uint32 // 0 if there was none since the count began
}

// Snapshot is a count as a probe found it. The answer comes back after counting has begun anew.
type Snapshot struct {
	Upstream  protocols.Addr // where the probe came from
	Forwarded uint32         // FDPC

	nextHop protocols.Addr
	given   uint32 // the part of Forwarded that went to nextHop, which answers for no more
}

// NewLedger makes a ledger for probes that come at an interval and are answered within a timeout.
func NewLedger(now func() time.Duration, interval, timeout time.Duration) *Ledger {
	return &Ledger{
		running: recent.NewMap[pair, *tally](now, 2*(interval+timeout)),
		closed:  recent.NewMap[probeKey, Snapshot](now, timeout),
	}
}

func (l *Ledger) tally(key pair) *tally {
	t, ok := l.running.Get(key)
	if !ok {
		t = &tally{}
	}
	l.running.Put(key, t)
	return t
}

// Count notes a packet that went to a next hop, or that ended here at its destination.
func (l *Ledger) Count(p protocols.Packet, nextHop protocols.Addr) {
	t := l.tally(pair{p.Src, p.Dst})
	if t.nextHop != nextHop {
		t.nextHop, t.given = nextHop, 0
	}
	t.Forwarded++
	t.given++
}

// Excuse notes that a counted packet never reached the next hop.
func (l *Ledger) Excuse(p protocols.Packet, nextHop protocols.Addr) {
	if t := l.tally(pair{p.Src, p.Dst}); t.nextHop == nextHop && t.given > 0 {
		t.given--
	}
}

// Reset starts the count of a new path.
func (l *Ledger) Reset(src, dst protocols.Addr) { l.running.Delete(pair{src, dst}) }

// Close ends a count as a probe passes, and keeps it for the answer. A source numbers its probes to
// a destination 1, 2, 3 and so on. It reports false for a probe that has been here before.
func (l *Ledger) Close(src, dst protocols.Addr, id uint32, upstream protocols.Addr) (Snapshot, bool) {
	key := probeKey{pair{src, dst}, id}
	if _, again := l.closed.Get(key); again {
		return Snapshot{}, false
	}
	t := l.tally(key.pair)
	snapshot := t.Snapshot
	snapshot.Upstream = upstream
	if t.lastProbe != 0 && t.lastProbe+1 != id {
		snapshot.given = 0 // the probe that this node missed may have cleared the next hop's count
	}
	*t = tally{lastProbe: id}
	l.closed.Put(key, snapshot)
	return snapshot, true
}

// Closed finds the count that a probe ended.
func (l *Ledger) Closed(src, dst protocols.Addr, id uint32) (Snapshot, bool) {
	return l.closed.Get(probeKey{pair{src, dst}, id})
}

// Short reports whether a neighbour's count lacks more than the tolerated share of what it was given.
func (s Snapshot) Short(neighbour protocols.Addr, itsCount uint32, tolerance float64) bool {
	return neighbour == s.nextHop && itsCount < s.given && float64(s.given-itsCount) > tolerance*float64(s.given)
}
