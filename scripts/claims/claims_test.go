package main

import (
	"math"
	"strings"
	"testing"

	"meshlab/results"
)

func TestAFigureIsMetWithinTheSlackAndNotRefutedWithinOurMargin(t *testing.T) {
	tight, loose := sample{0.5, 0.5, 0.5, math.NaN()}, sample{0.3, 0.5, 0.7}
	for name, c := range map[string]struct {
		got  verdict
		want outcome
	}{
		"near share":      {share(0.54, tight), yes},
		"far share":       {share(0.56, tight), no},
		"wide interval":   {share(0.9, loose), unclear},
		"outside a range": {shares(0.51, 0.6, tight), no},
		"near number":     {about(0.65, tight), yes},
		"far number":      {about(0.7, tight), no},
		"clear order":     {positive(tight), yes},
		"unclear order":   {positive(loose.Minus(tight)), unclear},
		"wrong order":     {positive(tight.Times(-1)), no},
	} {
		if c.got.outcome != c.want {
			t.Errorf("%s: %+v", name, c.got)
		}
	}
}

func TestAVerdictThatTheProseDoesNotExpectIsPrintedAndReported(t *testing.T) {
	var j judge
	if cells := j.expecting(yes)(share(0.9, sample{0.5, 0.5})); cells != "0.500 ±0.000 | **no**" || len(j.surprises) != 1 {
		t.Errorf("%q, %v", cells, j.surprises)
	}
}

func TestASampleAveragesEachSeedOverTheValuesLeftOpen(t *testing.T) {
	var runs sweep
	for seed := range int64(leastSeeds) {
		for sent, value := range []string{"a", "b"} {
			runs = append(runs, &results.Run{Protocol: "p", Attack: "none", Seed: seed, Sent: 2 * sent, Vary: results.Vary{{Value: value}}})
		}
	}
	all, _ := runs.Of("sent", "p", "none")
	one, _ := runs.Of("sent", "p", "none", "b")
	_, err := runs.Of("sent", "p", "none", "c")
	if all.String() != "1.000 ±0.000" || one.String() != "2.00 ±0.00" || err == nil || !strings.Contains(err.Error(), "0 seeds") {
		t.Errorf("%v, %v, %v", all, one, err)
	}
}

func TestThePagesParse(t *testing.T) {
	if _, err := parse(&judge{}, readSweep); err != nil {
		t.Error(err)
	}
}
