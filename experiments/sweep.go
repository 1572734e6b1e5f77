package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"meshlab/experiments/internal/scenario"
	"meshlab/results"
)

const (
	// lookAhead bounds, for each job, the finished runs that wait for an earlier and slower one.
	lookAhead = 64
	// labsPerCore bounds the real-time runs that go side by side, however small they are.
	labsPerCore = 8
	// failuresTold is how many failed runs an error describes.
	failuresTold = 3

	progressEvery = 200 * time.Millisecond
)

// outcome is how one run ended.
type outcome struct {
	run     *results.Run
	failure error // of this run alone
	fatal   error // ends the sweep
}

// sweeper spreads a sweep's runs over goroutines, and gathers them in order.
type sweeper struct {
	*work
	jobs   int
	budget *semaphore.Weighted // of real-time runs; nil if jobs alone decides
	meter  meter
}

// meter counts the work that the jobs have done.
type meter struct {
	total            int
	start            time.Time
	finished, failed atomic.Int64
	steps            atomic.Int64
}

const stepsPerRun = 1000

func (w *work) sweep(ctx context.Context, todo int, each func(*results.Run) error) error {
	cores := runtime.GOMAXPROCS(0)
	s := &sweeper{work: w, jobs: w.Jobs, meter: meter{total: todo, start: time.Now()}}
	switch {
	case s.jobs > 0:
		s.jobs = min(s.jobs, max(todo, 1))
	case w.engine.name == scenario.Sim:
		s.jobs = cores
	default:
		s.jobs, s.budget = labsPerCore*cores, semaphore.NewWeighted(labBudget())
	}

	// Every job has ended, and so has removed its lab, before this returns.
	var running sync.WaitGroup
	defer running.Wait()
	jobCtx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	order := make(chan chan outcome, lookAhead*s.jobs)
	running.Go(func() { s.deal(jobCtx, stop, order, &running) })
	err := s.gather(jobCtx, order, each)
	return cmp.Or(ctx.Err(), context.Cause(jobCtx), err)
}

// deal starts each run as a job becomes free, and queues the place where its outcome will be.
func (s *sweeper) deal(ctx context.Context, stop func(error), order chan<- chan outcome, running *sync.WaitGroup) {
	defer close(order)
	free := semaphore.NewWeighted(int64(s.jobs))
	for index := range s.Shard.indexes(s.plan.Len()) {
		if free.Acquire(ctx, 1) != nil {
			return
		}
		place := make(chan outcome, 1)
		select {
		case order <- place:
		case <-ctx.Done():
			return
		}
		running.Go(func() {
			defer free.Release(1)
			if o := s.obtain(ctx, index); o.fatal != nil {
				stop(o.fatal)
			} else {
				place <- o
			}
		})
	}
}

func (s *sweeper) gather(ctx context.Context, order <-chan chan outcome, each func(*results.Run) error) error {
	ticker := time.NewTicker(progressEvery)
	defer ticker.Stop()
	var failures []error
	runs, failed := 0, 0
	for place := range order {
		o, err := s.await(ctx, place, ticker.C)
		if err != nil {
			return err
		}
		runs++
		if o.failure == nil {
			err = each(o.run)
		} else if failed++; failed <= failuresTold {
			failures = append(failures, o.failure)
		}
		if err != nil {
			return err
		}
	}
	if failed == 0 || runs == 1 {
		return errors.Join(failures...)
	}
	return fmt.Errorf("%d of %d runs failed:\n%w", failed, runs, errors.Join(failures...))
}

// await reports progress until an outcome is there.
func (s *sweeper) await(ctx context.Context, place <-chan outcome, ticks <-chan time.Time) (outcome, error) {
	for {
		select {
		case o := <-place:
			return o, nil
		case <-ctx.Done():
			return outcome{}, ctx.Err()
		case <-ticks:
			if m := &s.meter; s.Progress != nil && m.total > 0 {
				s.Progress(Progress{
					Total: m.total, Finished: int(m.finished.Load()), Failed: int(m.failed.Load()),
					Share: min(1, float64(m.steps.Load())/float64(m.total*stepsPerRun)), Elapsed: time.Since(m.start),
				})
			}
		}
	}
}
