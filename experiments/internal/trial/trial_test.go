package trial

import (
	"testing"
	"time"

	"meshlab/node"
	"meshlab/topology"
)

func sendTimes(flow Flow, duration time.Duration) (times []time.Duration) {
	schedule := (&Trial{Duration: duration, Flows: []Flow{flow}}).Schedule(0)
	for _, at, ok := schedule.Next(); ok; _, at, ok = schedule.Next() {
		times = append(times, at)
	}
	return times
}

func TestAFlowSendsWhileBeforeBothItsStopAndTheDuration(t *testing.T) {
	for _, c := range []struct {
		flow     Flow
		duration time.Duration
		packets  int
	}{
		{Flow{Start: time.Second, Stop: 15 * time.Second, Rate: 10}, time.Minute, 140},
		{Flow{Stop: time.Minute, Rate: 3}, time.Second, 3},
		{Flow{Stop: time.Minute, Rate: 0.7}, 10 * time.Second, 7},
		{Flow{Start: time.Minute, Stop: time.Hour, Rate: 4}, time.Second, 0},
		{Flow{Stop: time.Hour, Rate: 1e-300}, time.Minute, 1},
		{Flow{Stop: time.Hour, Rate: 4, MaxPackets: 5}, time.Minute, 5},
	} {
		if times := sendTimes(c.flow, c.duration); len(times) != c.packets {
			t.Errorf("%+v for %v sends at %v", c.flow, c.duration, times)
		}
	}
}

func TestReachableIgnoresAnAttackerOnlyWhileItAttacksAndNeverAsAnEnd(t *testing.T) {
	line, err := topology.Line(4)
	if err != nil {
		t.Fatal(err)
	}
	run := &Trial{Topology: line, Flows: []Flow{{From: 0, To: 3}, {From: 0, To: 2}, {From: 2, To: 0}}}
	run.Attack.Gangs = []node.AttackSpec{{Kind: "blackhole", Gang: []int{2}, Params: map[string]string{"start": "2", "stop": "4"}}}
	reach, err := NewReach(run, line.Play(250))
	if err != nil {
		t.Fatal(err)
	}
	for second, want := range []bool{true, true, false, false, true} {
		at := time.Duration(second) * time.Second
		if reach.Joined(0, at) != want || !reach.Joined(1, at) || !reach.Joined(2, at) {
			t.Errorf("wrong at %v", at)
		}
	}
}
