package rdvbs

import (
	"testing"
	"time"

	"meshlab/protocols"
)

// The path moves from one upstream node to another and back, and the first probe takes the detour.
func TestAnUpstreamNodeThatMissedTheFirstProbeFindsNothingShort(t *testing.T) {
	const src, first, detour, relay, dst protocols.Addr = 1, 2, 3, 4, 5
	now := func() time.Duration { return 0 }
	atFirst, atRelay := newLedger(now, time.Second, time.Second), newLedger(now, time.Second, time.Second)
	pass := func(packets int) {
		for range packets {
			atFirst.count(protocols.Packet{Src: src, Dst: dst}, relay)
			atRelay.count(protocols.Packet{Src: src, Dst: dst}, dst)
		}
	}
	pass(4)
	atRelay.end(src, dst, 1, detour)
	pass(3)
	given, _ := atFirst.end(src, dst, 2, src)
	reported, _ := atRelay.end(src, dst, 2, first)
	if given.short(relay, reported.forwarded, 0) {
		t.Errorf("the relay was given %d and reports %d", given.given, reported.forwarded)
	}
	pass(2)
	if reported, _ = atRelay.end(src, dst, 3, first); reported.forwarded != 2 {
		t.Errorf("the next probe finds %d, want 2", reported.forwarded)
	}
}
