package figure

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"meshlab/results"
	"meshlab/results/internal/chart"
)

func TestVariedValuesBecomeAnAxis(t *testing.T) {
	for _, c := range []struct{ path, values, want string }{
		{"radio.loss", "10% 0 2.5%", "Loss (%): 0 2.5 10"},
		{"radio.delay", "20ms 0 5ms", "Delay (ms): 0 5 20"},
		{"topology.waypoint.pause", "500ms 2m 30", "Pause (s): 0.5 30 120"},
		{"radio.rate", "2mbit 500kbit 11mbit", "Rate (Mbit/s): 0.5 2 11"},
		{"topology.waypoint.speed", "20 5 10", "Speed (m/s): 5 10 20"},
		{"attacks.blackhole.count", "1 2", "Attackers: 1 2"},
		{"radio.model", "ideal csma", "Model, named: ideal csma"},
		{"radio.loss", "5% 0.05", "Loss, named: 5% 0.05"},
		{"radio.range", "1 1e300", "Range, named: 1 1e300"},
	} {
		var points []results.Vary
		for value := range strings.FieldsSeq(c.values) {
			points = append(points, results.Vary{{Path: c.path, Value: value}})
		}
		a := axesOf(points)[0].drawn
		got := a.Label
		if a.Named {
			got += ", named"
		}
		got += ":"
		for _, tick := range a.Values {
			got += " " + tick.Label
		}
		if got != c.want {
			t.Errorf("%s %s: got %q, want %q", c.path, c.values, got, c.want)
		}
	}
}

func figuresOf(runs ...results.Run) map[string]chart.Chart {
	s := NewSummary()
	for _, run := range runs {
		run.PDR = new(float64(run.Delivered) / float64(run.Sent))
		s.Add(&run)
	}
	charts := map[string]chart.Chart{}
	for _, section := range Sections(s, nil) {
		for f := range section.Figures {
			charts[f.File] = f.Chart
		}
	}
	return charts
}

func TestOtherVariedValuesAreHeldNotAveraged(t *testing.T) {
	var runs []results.Run
	for _, speed := range []int{20, 10} {
		for _, queue := range []int{1, 2} {
			vary := results.Vary{{Path: "speed", Value: fmt.Sprint(speed)}, {Path: "queue", Value: fmt.Sprint(queue)}}
			runs = append(runs, results.Run{Protocol: "aodv", Attack: "none", Vary: vary, Sent: 100, Delivered: speed + queue})
		}
	}
	charts := figuresOf(runs[:3]...) // speed 10 with queue 2 is missing
	for file, want := range map[string][]float64{
		"pdr_by_speed_queue-1":  {0.11, 0.21},
		"pdr_by_speed_queue-2":  {0, 0.22},
		"pdr_by_queue_speed-20": {0.21, 0.22},
	} {
		for i, e := range charts[file].(chart.Lines).Series[0].Estimates {
			if e.Mean != want[i] || (e.N == 0) != (want[i] == 0) {
				t.Errorf("%s: value %d is %+v, want %v", file, i, e, want[i])
			}
		}
	}
}

func TestLossesAreMeansOfSharesAndAddUp(t *testing.T) {
	row := figuresOf(
		results.Run{Seed: 1, Sent: 10, Delivered: 5, Lost: results.Losses{Attacker: 5}},
		results.Run{Seed: 2, Sent: 1000, Delivered: 900, Lost: results.Losses{Link: 100}},
	)["losses"].(chart.Bars).Groups[0].Rows[0]
	if !slices.Equal(row.Parts, []float64{25, 0, 5, 0, 0, 0, 0}) || math.Abs(row.Whole.Mean-30) > 1e-9 {
		t.Errorf("got %+v", row)
	}
}

func TestOverloadedRunsAreFlaggedInEveryFigure(t *testing.T) {
	for file, c := range figuresOf(results.Run{Sent: 1, Overloaded: true}) {
		if !strings.Contains(fmt.Sprint(c), "overloaded") {
			t.Errorf("%s has no warning", file)
		}
	}
}

func TestAFullMatrixIsSplitIntoFiguresThatFitAPage(t *testing.T) {
	var runs []results.Run
	for i := range 12 * 14 {
		runs = append(runs, results.Run{Protocol: fmt.Sprint("p", i%12), Attack: fmt.Sprint("a", i/12), Sent: 1})
	}
	bars := 0
	for file, c := range figuresOf(runs...) {
		if c, ok := c.(chart.Bars); ok && strings.HasPrefix(file, "pdr") {
			if bars += 12 * len(c.Groups); len(c.Groups) != 2 {
				t.Errorf("%s has %d attack cases", file, len(c.Groups))
			}
		}
	}
	if bars != len(runs) {
		t.Errorf("%d bars for %d cells", bars, len(runs))
	}
}
