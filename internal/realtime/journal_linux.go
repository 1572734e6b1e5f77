package realtime

import (
	"time"

	"meshlab/internal/event"
)

// A journal reports at least once in a heartbeat, since all other events wait for its own.
const (
	heartbeat = time.Second
	batchSize = 512
)

// Journal stamps a loop's events with the machine's time, which all processes share, and reports
// them in batches. A nil Journal discards them.
type Journal struct {
	loop   *Loop
	report func(Batch)
	events []event.Event
}

// NewJournal reports through a function that must not keep the batch. Journals with different
// indexes report at different moments.
func NewJournal(loop *Loop, index int, report func(Batch)) *Journal {
	j := &Journal{loop: loop, report: report}
	var beat func()
	beat = func() {
		j.flush(Batch{Through: loop.Now()})
		loop.Clock.After(heartbeat, beat)
	}
	const stride = 617 * time.Millisecond // near the golden section, which spreads any number evenly
	loop.Clock.At(time.Duration(index+1)*stride%heartbeat, beat)
	return j
}

// Add is an event.Sink.
func (j *Journal) Add(e event.Event) {
	if j == nil {
		return
	}
	e.At = j.loop.Now()
	if j.events = append(j.events, e); len(j.events) == batchSize {
		j.flush(Batch{Through: e.At})
	}
}

// Close reports the last batch.
func (j *Journal) Close(overflows int) {
	if j != nil {
		j.flush(Batch{Through: Forever, Summary: &Summary{Late: j.loop.late, Overflows: overflows}})
	}
}

func (j *Journal) flush(batch Batch) {
	batch.Events, j.events = j.events, j.events[:0]
	j.report(batch)
}
