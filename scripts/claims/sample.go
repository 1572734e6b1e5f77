package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"meshlab/experiments"
	"meshlab/internal/interval"
	"meshlab/results"
)

// leastSeeds is how many seeds each point must have.
const leastSeeds = 10

// sweep is the runs of one scenario.
type sweep []*results.Run

func readSweep(folder string) (sweep, error) {
	archive, err := experiments.Open(folder)
	if err != nil {
		return nil, err
	}
	var runs sweep
	_, err = archive.Read(context.Background(), func(run *results.Run) error {
		runs = append(runs, run)
		return nil
	})
	return runs, err
}

// Of is a result key's mean in each seed, over the runs of a protocol and an attack case whose varied
// values begin with those given.
func (s sweep) Of(key, protocol, attack string, varied ...string) (sample, error) {
	metric, err := results.LookupMetric(key)
	if err != nil {
		return nil, err
	}
	var seeds []int64
	bySeed := map[int64]sample{}
	for _, run := range s {
		if run.Protocol == protocol && run.Attack == attack && beginsWith(run.Vary, varied) {
			seeds, bySeed[run.Seed] = append(seeds, run.Seed), append(bySeed[run.Seed], metric.Of(run))
		}
	}
	slices.Sort(seeds)
	var values sample
	for _, seed := range slices.Compact(seeds) {
		values = append(values, bySeed[seed].estimate().Mean)
	}
	if len(values) < leastSeeds {
		return nil, fmt.Errorf("%s under %s at %q has %d seeds of %d", protocol, attack, varied, len(values), leastSeeds)
	}
	return values, nil
}

func beginsWith(vary results.Vary, values []string) bool {
	return len(values) <= len(vary) &&
		slices.EqualFunc(vary[:len(values)], values, func(s results.Setting, value string) bool { return s.Value == value })
}

// sample is a value for each seed, in order. It is NaN where the value does not exist.
type sample []float64

// Minus subtracts seed by seed.
func (s sample) Minus(other sample) sample {
	return s.each(func(i int, v float64) float64 { return v - other[i] })
}

// Over divides seed by seed.
func (s sample) Over(other sample) sample {
	return s.each(func(i int, v float64) float64 { return v / other[i] })
}

// Times scales.
func (s sample) Times(factor float64) sample {
	return s.each(func(_ int, v float64) float64 { return v * factor })
}

// Rest is what a share leaves of the whole, such as the loss of a delivery.
func (s sample) Rest() sample {
	return s.each(func(_ int, v float64) float64 { return 1 - v })
}

func (s sample) each(change func(i int, v float64) float64) sample {
	changed := make(sample, len(s))
	for i, v := range s {
		changed[i] = change(i, v)
	}
	return changed
}

func (s sample) estimate() interval.Estimate {
	return interval.Of(slices.DeleteFunc(slices.Clone(s), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }))
}

// String is the mean and its 95% confidence interval, to about three digits.
func (s sample) String() string {
	e := s.estimate()
	decimals := 3
	for size := max(math.Abs(e.Mean), e.Margin); size > 1 && decimals > 0; size /= 10 {
		decimals--
	}
	return fmt.Sprintf("%.*f ±%.*f", decimals, e.Mean, decimals, e.Margin)
}
