package realtime

import (
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"meshlab/internal/event"
)

func newTestLoop(t *testing.T, end time.Duration) *Loop {
	loop, err := NewLoop(end)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(loop.Close)
	loop.Clock.At(end, loop.Stop)
	return loop
}

func TestTimersRunInOrderNeverEarlyAndNotPastTheEnd(t *testing.T) {
	loop := newTestLoop(t, 30*time.Millisecond)
	began := time.Now()
	var ran []time.Duration
	for _, ms := range []time.Duration{20, 0, 31, 10} {
		loop.Clock.At(ms*time.Millisecond, func() {
			if ran = append(ran, ms); time.Since(began) < (ms+4)*time.Millisecond {
				t.Errorf("the timer for %d ms was early", ms)
			}
		})
	}
	if err := loop.Run(In(5 * time.Millisecond)); err != nil || !slices.Equal(ran, []time.Duration{0, 10, 20}) || !loop.Over() {
		t.Errorf("ran %d, error %v", ran, err)
	}
}

func TestEpochCanBeSetOnceTheLoopRuns(t *testing.T) {
	loop := newTestLoop(t, 10*time.Millisecond)
	order, err := unix.Eventfd(1, unix.EFD_CLOEXEC)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = unix.Close(order) }()
	var zero Instant
	if err := loop.Watch(order, func() bool {
		_, _ = unix.Read(order, make([]byte, 8))
		zero = In(5 * time.Millisecond)
		loop.SetEpoch(zero)
		return false
	}); err != nil {
		t.Fatal(err)
	}
	if err := loop.Run(In(time.Hour)); err != nil || !loop.Over() || time.Duration(In(0)-zero) < 9*time.Millisecond {
		t.Errorf("ended %v after time 0, with error %v", time.Duration(In(0)-zero), err)
	}
}

func TestALargeLabBeatsNoMoreThanASmallOne(t *testing.T) {
	const span = time.Minute
	for nodes, want := range map[int]int{2: 60, 100: 60, 1000: 6} {
		for _, index := range []int{0, nodes} {
			loop, beats := newTestLoop(t, span), 0
			NewJournal(loop, index, nodes, func(Batch) { beats++ })
			if err := loop.Run(In(-span)); err != nil || beats != want {
				t.Errorf("source %d of %d nodes beat %d times, want %d; error %v", index, nodes, beats, want, err)
			}
		}
	}
}

func TestLoopThatIsBehindKeepsOrderAndReportsIt(t *testing.T) {
	const behind = time.Hour
	loop := newTestLoop(t, 2500*time.Millisecond)
	var batches []Batch
	journal := NewJournal(loop, 1, 1, func(b Batch) {
		b.Events = slices.Clone(b.Events)
		batches = append(batches, b)
	})
	loop.Clock.At(time.Second, func() { journal.Add(event.Event{Kind: event.Control}) })
	if err := loop.Run(In(-behind)); err != nil {
		t.Fatal(err)
	}
	journal.Close(7)
	if len(batches) != 3 || len(batches[1].Events) != 1 || batches[1].Events[0].At < behind {
		t.Fatalf("want two heartbeats, the second with the event at its real time, and a summary; got %+v", batches)
	}
	if summary := batches[2].Summary; summary.Overflows != 7 || summary.Late.Quantile(0.5) < behind-3*time.Second {
		t.Errorf("got %+v", summary)
	}
}

func TestFrameMeetsTheClockAtItsStamp(t *testing.T) {
	loop := newTestLoop(t, 24*time.Hour)
	loop.zero = time.Now().Add(-3 * time.Hour)
	var rang []int
	for _, hour := range []int{1, 2} {
		loop.Clock.At(time.Duration(hour)*time.Hour, func() { rang = append(rang, hour) })
	}
	if loop.Arrive(time.Now().Add(-90 * time.Minute)); !slices.Equal(rang, []int{1}) {
		t.Errorf("the timers of hours %v rang before a frame of hour 1.5", rang)
	}
}

func TestCrowdedLoopWorksInSteps(t *testing.T) {
	const timers = 8000
	loop := newTestLoop(t, timers*50*time.Microsecond)
	loop.Crowd = 1000
	ran, rounds := 0, 0
	for i := range time.Duration(timers) {
		loop.Clock.At(i*50*time.Microsecond, func() { ran++ })
	}
	loop.Flush = func() {
		if loop.Clock.Now() > 200*time.Millisecond {
			rounds++
		}
	}
	if err := loop.Run(In(0)); err != nil || ran != timers || rounds > timers/8 {
		t.Errorf("%d timers ran, the later half in %d rounds; error %v", ran, rounds, err)
	}
}
