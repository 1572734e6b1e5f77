package linkemu_test

import (
	"slices"
	"testing"
	"time"

	"meshlab/internal/event"
	"meshlab/linkemu"
	"meshlab/topology"
)

// idealAirtime is that of dataSize at the default rate.
const idealAirtime = dataSize * 4 * time.Microsecond

func wantReports(t *testing.T, what string, got []report, want ...report) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s %+v, want %+v", what, got, want)
	}
}

func TestIdealLinksQueueApart(t *testing.T) {
	f := newField(linkemu.DefaultConfig(), lineOf(t, 4), 1)
	f.sendAt(0, 1, 0, 1)
	f.sendAt(0, 1, linkemu.Everyone, 2)
	f.sendAt(0, 0, 1, 3)
	f.clock.RunUntil(time.Second)
	first := time.Millisecond + idealAirtime
	wantReports(t, "received", f.received,
		report{at: first, node: 0, id: 1}, report{at: first, node: 2, id: 2}, report{at: first, node: 1, id: 3},
		report{at: first + idealAirtime, node: 0, id: 2})
}

func TestIdealLossesHaveCausesAndAreNotReturned(t *testing.T) {
	config := linkemu.DefaultConfig()
	config.Queue = 1
	f := newField(config, lineOf(t, 3), 1)
	f.sendAt(0, 0, 2, 1)
	f.sendAt(0, 0, 1, 2)
	f.sendAt(0, 0, 1, 3)
	f.clock.RunUntil(0)
	f.Stop()
	wantReports(t, "lost", f.lost,
		report{id: 1, cause: event.OutOfRange}, report{id: 3, cause: event.Queue}, report{id: 2, cause: event.Unfinished})
	wantReports(t, "failed", f.failed)
}

func TestIdealJitterKeepsOrderAndBounds(t *testing.T) {
	config := linkemu.DefaultConfig()
	config.Delay, config.Jitter = 20*time.Millisecond, 10*time.Millisecond
	const gap = 10 * time.Millisecond
	f := newField(config, lineOf(t, 2), 1)
	f.stream(1, 1000, gap)
	f.clock.RunUntil(time.Minute)
	if len(f.received) != 1000 || !slices.IsSorted(ids(f.received)) {
		t.Fatalf("received %v", ids(f.received))
	}
	var delays []float64
	for _, r := range f.received {
		delays = append(delays, (r.at - time.Duration(r.id+1)*gap - idealAirtime).Seconds())
	}
	wantNear(t, "least delay", slices.Min(delays), 0.010, 0.02)
	wantNear(t, "greatest delay", slices.Max(delays), 0.030, 0.02)
}

func TestIdealFollowsEachDirectionOfALink(t *testing.T) {
	loss, delay, rate := 0.25, 5*time.Millisecond, 4e6
	f := newField(linkemu.DefaultConfig(), linked(t, topology.Link{
		From: "a", To: "b", Forward: topology.Quality{Loss: &loss}, Back: topology.Quality{Delay: &delay, Rate: &rate},
	}), 1)
	f.sendAt(0, 1, 0, -1)
	f.stream(1, 4000, 10*time.Millisecond)
	f.clock.RunUntil(time.Minute)
	wantReports(t, "received", f.received[:1], report{at: delay + idealAirtime/2, id: -1})
	wantNear(t, "frames lost", float64(len(f.lost)), 1000, 0.1)
	wantCause(t, f.lost, event.Noise)
}

func wantCause(t *testing.T, reports []report, want event.Cause) {
	t.Helper()
	if len(reports) == 0 {
		t.Errorf("no frame ended with cause %d", want)
	}
	for _, r := range reports {
		if r.cause != want {
			t.Fatalf("%+v, want cause %d", r, want)
		}
	}
}
