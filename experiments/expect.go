package experiments

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"meshlab/experiments/internal/scenario"
	"meshlab/internal/fault"
	"meshlab/results"
)

// UnmetError says that every run was done, but expect lines did not hold.
type UnmetError struct {
	Lines []string // one for each condition that a row of results missed
}

func (e *UnmetError) Error() string { return strings.Join(e.Lines, "\n") }

// judge keeps the means over seeds that expect lines ask about.
type judge struct {
	expectations []scenario.Expectation
	metrics      []results.Metric // by expectation
	rows         []*row
	byName       map[rowName]*row
}

type rowName struct{ vary, attack, protocol string }

// row is one protocol under one attack case at one point of the sweep.
type row struct {
	rowName
	point scenario.Point
	means []mean // by expectation
}

// mean is over the seeds in which a value exists, and NaN if there are none.
type mean struct{ sum, count float64 }

func (m mean) value() float64 { return m.sum / m.count }

func newJudge(expectations []scenario.Expectation) (*judge, error) {
	j := &judge{expectations: expectations, byName: map[rowName]*row{}}
	for _, e := range expectations {
		metric, err := results.LookupMetric(e.Metric)
		if err != nil {
			return nil, fault.At(e.File, e.Line, err)
		}
		j.metrics = append(j.metrics, metric)
	}
	return j, nil
}

func (j *judge) add(run *results.Run) {
	for i, metric := range j.metrics {
		m := &j.rowOf(run).means[i]
		if value := metric.Of(run); !math.IsNaN(value) {
			m.sum += value
			m.count++
		}
	}
}

func (j *judge) rowOf(run *results.Run) *row {
	name := rowName{run.Vary.String(), run.Attack, run.Protocol}
	if r := j.byName[name]; r != nil {
		return r
	}
	r := &row{rowName: name, point: scenario.Point{Protocol: run.Protocol, Attack: run.Attack}, means: make([]mean, len(j.metrics))}
	for _, setting := range run.Vary {
		r.point.Vary = append(r.point.Vary, scenario.Varied(setting))
	}
	j.rows, j.byName[name] = append(j.rows, r), r
	return r
}

// verdict is nil if every line holds.
func (j *judge) verdict() error {
	var unmet []string
	for i, e := range j.expectations {
		for _, r := range j.rows {
			got, other := r.means[i].value(), j.otherMean(i, r)
			if e.Applies(r.point) && !e.Holds(got, other) {
				unmet = append(unmet, describeMiss(e, r.rowName, got, other))
			}
		}
	}
	if unmet == nil {
		return nil
	}
	return &UnmetError{Lines: unmet}
}

// otherMean is the mean that an expectation compares a row with, or NaN.
func (j *judge) otherMean(expectation int, r *row) float64 {
	if other := j.expectations[expectation].Other; other != nil {
		name := rowName{r.vary, cmp.Or(other.Attack, r.attack), cmp.Or(other.Protocol, r.protocol)}
		if found := j.byName[name]; found != nil {
			return found.means[expectation].value()
		}
	}
	return math.NaN()
}

func describeMiss(e scenario.Expectation, name rowName, got, other float64) string {
	who := name.protocol + " under " + name.attack
	if name.vary != "" {
		who += " at " + name.vary
	}
	wanted := e.Text
	if e.Other != nil {
		wanted += ", which is " + figure(e.Bound(other))
	}
	return fault.At(e.File, e.Line, fmt.Errorf("expected %s, but %s has %s", wanted, who, figure(got))).Error()
}

func figure(value float64) string {
	if math.IsNaN(value) {
		return "no value"
	}
	return strconv.FormatFloat(math.Round(value*1e6)/1e6, 'f', -1, 64)
}
