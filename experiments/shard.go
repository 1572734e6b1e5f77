package experiments

import (
	"fmt"
	"iter"
	"slices"

	"meshlab/experiments/internal/store"
	"meshlab/internal/fault"
)

// Shard is part Index, from 1, of a sweep that is cut into Of parts. The zero value is the whole.
type Shard struct{ Index, Of int }

func (s Shard) check() error {
	if s != (Shard{}) && (s.Index < 1 || s.Index > s.Of) {
		return fmt.Errorf("there is no shard %d/%d: the first number goes from 1 to the second", s.Index, s.Of)
	}
	return nil
}

// indexes lists the shard's runs in order. They are dealt like cards, but each round begins with
// the next shard, or else one shard could get every run of the slowest protocol.
func (s Shard) indexes(runs int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range runs {
			if (s.Of == 0 || shardOf(i, s.Of) == s.Index) && !yield(i) {
				return
			}
		}
	}
}

func shardOf(run, shards int) int { return (run+run/shards)%shards + 1 }

// Backlog is what remains of a sweep that is cut into shards.
type Backlog struct {
	Engine string // with auto settled, so that every shard can be given the same
	Runs   int    // that Options.Out lacks
	Shards []int  // that have one of them, in order
	// ID is the same for two sweeps just when they have the same runs.
	ID string
}

// Prepare makes Options.Out ready for a sweep that other processes are to run in so many shards,
// and says what it lacks.
func Prepare(s *Scenario, o Options, shards int) (Backlog, error) {
	w, err := newWork(s, o)
	if err != nil {
		return Backlog{}, err
	}
	return w.backlog(shards)
}

// Preview says what Prepare would, and writes nothing.
func Preview(s *Scenario, o Options, shards int) (Backlog, error) {
	w, err := planWork(s, o)
	if err == nil && o.Out != "" {
		w.folder, err = store.Peek(o.Out, sweepOf(s.plan, w.origin))
	}
	if err != nil {
		return Backlog{}, err
	}
	return w.backlog(shards)
}

func (w *work) backlog(shards int) (Backlog, error) {
	if shards < 1 {
		return Backlog{}, fault.Usage(fmt.Errorf("a sweep cannot be cut into %d shards", shards))
	}
	backlog := Backlog{Engine: w.engine.name, ID: w.origin.Digest()}
	for index := range w.plan.Len() {
		if record, err := w.stored(index); err != nil {
			return Backlog{}, err
		} else if record == nil {
			backlog.Runs++
			backlog.Shards = append(backlog.Shards, shardOf(index, shards))
		}
	}
	slices.Sort(backlog.Shards)
	backlog.Shards = slices.Compact(backlog.Shards)
	return backlog, nil
}
