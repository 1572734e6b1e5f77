package summary

import (
	"math"
	"testing"

	"meshlab/internal/interval"
	"meshlab/results"
)

func near(t *testing.T, got interval.Estimate, n int, mean, margin float64) {
	t.Helper()
	if got.N != n || !(math.Abs(got.Mean-mean) < 1e-3 && math.Abs(got.Margin-margin) < 1e-3) {
		t.Errorf("got %+v, want %v ± %v of %d", got, mean, margin, n)
	}
}

// The margins are from a table of Student's t: 4.303 for two degrees of freedom, 12.706 for one.
func TestIntervalsAndPairs(t *testing.T) {
	s := New()
	add := func(protocol string, seed int64, nrl *float64) {
		s.Add(&results.Run{Protocol: protocol, Attack: "none", Seed: seed, NRL: nrl})
	}
	add("base", 1, new(1.0))
	add("base", 2, new(2.0))
	add("base", 3, new(3.0))
	add("base", 4, nil)
	add("other", 3, new(6.0))
	add("other", 1, new(2.0))
	add("other", 4, new(50.0))
	add("other", 5, new(50.0))

	other := s.Cell(nil, "none", "other")
	near(t, s.Baseline(other).Estimate("nrl"), 3, 2, 4.303/math.Sqrt(3))
	near(t, other.Minus(s.Baseline(other), "nrl"), 2, 2, 12.706)
	if e := other.Estimate("pdr"); e.N != 0 || !math.IsNaN(e.Mean) {
		t.Errorf("a value that never exists is estimated as %+v", e)
	}
}

func TestMainLossIsOverAllSeeds(t *testing.T) {
	s := New()
	s.Add(&results.Run{Seed: 1, Lost: results.Losses{Queue: 2, Link: 1}})
	s.Add(&results.Run{Seed: 2, Lost: results.Losses{Link: 5}})
	if cause, share := s.Cells(nil)[0].MainLoss(); cause != "link" || share != 0.75 {
		t.Errorf("got %s with %v", cause, share)
	}
}
