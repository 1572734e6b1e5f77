package results

import (
	"cmp"
	"encoding/json"
	"math"
	"reflect"
	"testing"
	"time"

	"pgregory.net/rapid"

	"meshlab/internal/event"
)

const ms = time.Millisecond

// collect runs events through a network s, a, x, y, t with one flow from s to t. x and y attack.
func collect(events ...event.Event) *Run {
	c := NewCollector([]string{"s", "a", "x", "y", "t"}, []int{2, 3}, [][2]int{{0, 4}}, 10*time.Second)
	for _, e := range events {
		c.Record(e)
	}
	return c.Run()
}

func sent(seq int, at time.Duration) event.Event {
	return event.Event{Kind: event.Sent, At: at, Packet: event.NewPacketID(0, seq), Count: 500, Reachable: seq%2 == 0}
}

func arrived(seq int, at time.Duration, hops int) event.Event {
	return event.Event{Kind: event.Delivered, At: at, Packet: event.NewPacketID(0, seq), Count: hops}
}

func dropped(seq int, why event.Cause) event.Event {
	return event.Event{Kind: event.Dropped, Packet: event.NewPacketID(0, seq), Cause: why}
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s is %+v, want %+v", what, got, want)
	}
}

func TestEachPacketCountsOnce(t *testing.T) {
	run := collect(
		sent(0, 0), dropped(0, event.Attacker), sent(0, 5*ms), arrived(0, 10*ms, 2), arrived(0, 90*ms, 9), dropped(0, event.Queue),
		sent(1, 100*ms), arrived(1, 130*ms, 4),
		sent(2, 200*ms), dropped(2, event.Attacker), dropped(2, event.Collision),
		sent(4, 400*ms),
		arrived(3, 500*ms, 1), arrived(99, 500*ms, 1), // never sent
		event.Event{Kind: event.Delivered, Packet: event.NewPacketID(7, 0)},
		event.Event{Kind: event.Dropped},
	)
	same(t, "flows", run.Flows, []Flow{{From: "s", To: "t", Sent: 4, Delivered: 2}})
	same(t, "pdr", *run.PDR, 0.5)
	same(t, "reachable", *run.Reachable, 0.75)
	same(t, "lost", run.Lost, Losses{Link: 1, Unknown: 1})
	same(t, "lost_link", run.LostLink, LinkLosses{Collision: 1})
	same(t, "delay", *run.DelayMS, Spread{Mean: 20, P50: 10, P95: 30})
	same(t, "hops", *run.HopsMean, 3)
	same(t, "throughput", run.ThroughputKbps, 0.8)
}

func TestControl(t *testing.T) {
	request := event.Event{Kind: event.Control, Name: "RREQ", Count: 52}
	run := collect(sent(0, 0), arrived(0, ms, 1),
		request, request, event.Event{Kind: event.Control, Name: "RREP", Count: 48},
		event.Event{Kind: event.Answered, Count: 1}, event.Event{Kind: event.Answered, Count: 4},
		event.Event{Kind: event.RouteFound, Wait: 7 * ms})
	same(t, "by type", run.ControlByType, map[string]int{"RREQ": 2, "RREP": 1})
	same(t, "bytes", run.ControlBytes, 152)
	same(t, "nrl", *run.NRL, 3)
	same(t, "request hops", *run.RequestHopsMean, 2.5)
	same(t, "route wait", *run.RouteWaitMS, Spread{7, 7, 7})
}

func TestDetection(t *testing.T) {
	accuse := func(by, whom int, at time.Duration) event.Event {
		return event.Event{Kind: event.Accused, Node: by, Peer: whom, At: at * time.Second}
	}
	run := collect(
		accuse(0, 3, 1), // y has done nothing yet
		event.Event{Kind: event.Misbehaved, Node: 2, At: 2 * time.Second},
		event.Event{Kind: event.ForgedReply, Node: 2},
		accuse(3, 2, 3), accuse(3, 4, 3), // by an attacker
		accuse(0, -7, 4), accuse(0, 5, 4), // of nobody
		accuse(1, 2, 5), accuse(0, 2, 8), accuse(0, 1, 9),
	)
	same(t, "accused", run.Accused, []string{"a", "x", "y"})
	same(t, "falsely accused", run.FalselyAccused, []string{"a"})
	same(t, "detection", *run.DetectionS, Spread{3, 3, 3})
	same(t, "forged replies", run.ForgedReplies, 1)
}

func TestWhatDoesNotExistIsNull(t *testing.T) {
	text, err := json.Marshal(NewCollector([]string{"a"}, nil, nil, time.Second).Run())
	var keys map[string]json.RawMessage
	if err != nil || json.Unmarshal(text, &keys) != nil {
		t.Fatal(err, string(text))
	}
	for want, names := range map[string][]string{
		"null": {"backend", "pdr", "reachable", "delay_ms", "route_wait_ms", "hops_mean", "nrl", "detection_s", "late_p99_ms"},
		"[]":   {"attackers", "accused", "falsely_accused", "flows"},
		"{}":   {"vary", "control_by_type"},
	} {
		for _, name := range names {
			same(t, name, string(keys[name]), want)
		}
	}
}

func TestLossesAddUp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		run := collect(rapid.SliceOf(rapid.Custom(func(t *rapid.T) event.Event {
			seq := rapid.IntRange(0, 5).Draw(t, "seq")
			cause := event.Cause(rapid.IntRange(0, int(event.Unfinished)).Draw(t, "cause"))
			return rapid.SampledFrom([]event.Event{sent(seq, 0), arrived(seq, ms, 1), dropped(seq, cause)}).Draw(t, "event")
		})).Draw(t, "events")...)
		lost, link := run.Lost, run.LostLink
		all := lost.Attacker + lost.NoRoute + lost.Link + lost.Queue + lost.TTL + lost.Unfinished + lost.Unknown
		if all != run.Sent-run.Delivered || lost.Link != link.OutOfRange+link.Collision+link.Noise {
			t.Fatalf("the losses do not add up: %+v", run)
		}
	})
}

func TestVaryKeepsItsOrderAndText(t *testing.T) {
	vary := Vary{{"z", "5%"}, {"a", "0.50"}, {"m", "007"}, {"b", "true"}, {"q", `"`}, {"e", ""}}
	text, err := json.Marshal(vary)
	same(t, "JSON", string(text), `{"z":"5%","a":0.50,"m":"007","b":true,"q":"\"","e":""}`)
	var back Vary
	if err != nil || json.Unmarshal(text, &back) != nil {
		t.Fatal(err, string(text))
	}
	same(t, "vary", back, vary)
}

func TestLookupMetric(t *testing.T) {
	run := collect(sent(0, 0), arrived(0, 4*ms, 1), event.Event{Kind: event.Control, Name: "RREQ"})
	for key, want := range map[string]float64{"delay_ms": 4, "attackers": 2, "control_by_type.rreq": 1, "detection_s.p95": math.NaN()} {
		metric, err := LookupMetric(key)
		if err != nil {
			t.Fatal(err)
		}
		if got := metric.Of(run); cmp.Compare(got, want) != 0 {
			t.Errorf("%s is %v, want %v", key, got, want)
		}
	}
}

func BenchmarkCollector(b *testing.B) {
	c := NewCollector([]string{"s", "t"}, nil, [][2]int{{0, 1}}, time.Second)
	b.ReportAllocs()
	for seq := 0; b.Loop(); seq++ {
		c.Record(sent(seq, 0))
		c.Record(event.Event{Kind: event.Control, Name: "RREQ"})
		c.Record(arrived(seq, ms, 1))
	}
}
