package experiments_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"meshlab/experiments"
	"meshlab/results"
)

// The peers' figures in this file are those of ns-2.35 and ns-3.37, from the programs in scripts/peers.

func loadCSMA(t testing.TB, rest string) *experiments.Scenario {
	t.Helper()
	file := filepath.Join(t.TempDir(), "csma.yaml")
	if err := os.WriteFile(file, []byte("engine: sim\nradio: {model: csma}\nprotocols: [aodv]\n"+rest), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := experiments.Load(file, experiments.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func loadPeerTrace(t testing.TB, trace, flows string, seconds int) *experiments.Scenario {
	t.Helper()
	dir, err := filepath.Abs("../scripts/peers/traces")
	if err != nil {
		t.Fatal(err)
	}
	return loadCSMA(t, fmt.Sprintf("duration: %d\ntopology: {trace: %q}\nflows: %q\n",
		seconds, filepath.Join(dir, trace+".ns2"), filepath.Join(dir, flows)))
}

func runExplained(t testing.TB, s *experiments.Scenario) (runs []*results.Run) {
	t.Helper()
	err := experiments.Run(t.Context(), s, experiments.Options{Jobs: 1}, func(run *results.Run) error {
		if run.Lost.Unknown > 0 {
			t.Errorf("%d losses have no cause", run.Lost.Unknown)
		}
		runs = append(runs, run)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return runs
}

func TestChainsMatchThePeers(t *testing.T) {
	for _, c := range []struct {
		hops                int
		delay, fewest, most float64 // ns-3's median in ms; what the two deliver when saturated
	}{
		{1, 2.55, 9661, 9737}, {2, 5.35, 5055, 5061}, {3, 8.16, 3050, 3106}, {4, 10.96, 2456, 2733}, {6, 16.57, 1856, 2396},
	} {
		chain := func(rate, runs int) []*results.Run {
			return runExplained(t, loadCSMA(t, fmt.Sprintf(
				"duration: 31\nruns: %d\ntopology: {line: %d}\nflows: [{from: 0, to: %d, rate: %d, size: 512, start: 1}]\n",
				runs, c.hops+1, c.hops, rate)))
		}
		if delay := chain(4, 1)[0].DelayMS.P50; math.Abs(delay/c.delay-1) > 0.2 {
			t.Errorf("%d hops: a delay of %g ms, where ns-3 has %g", c.hops, delay, c.delay)
		}
		const seeds = 4
		mean := 0.0
		for _, run := range chain(500, seeds) {
			mean += float64(run.Delivered) / seeds
		}
		if mean < 0.9*c.fewest || mean > 1.1*c.most {
			t.Errorf("%d hops: %g delivered, where the peers have %g to %g", c.hops, mean, c.fewest, c.most)
		}
	}
}

func TestAODVMatchesNS2(t *testing.T) {
	for _, c := range []struct {
		trace        string
		pdr, control float64
	}{
		{"static", 0.990, 2288}, {"pause100-speed20", 0.979, 12401},
		{"pause100-speed80", 0.972, 21580}, {"pause0-speed20", 0.973, 21090},
	} {
		run := runExplained(t, loadPeerTrace(t, c.trace, "flows.csv", 300))[0]
		if math.Abs(*run.PDR-c.pdr) > 0.05 {
			t.Errorf("%s: delivered %.3f, where ns-2 has %.3f", c.trace, *run.PDR, c.pdr)
		}
		// Where nothing moves, most of ns-2's control is discoveries done again; see docs/fidelity.md.
		if ratio := float64(run.ControlTx) / c.control; ratio > 2 || ratio < 0.5 && c.trace != "static" {
			t.Errorf("%s: %d control messages, where ns-2 has %g", c.trace, run.ControlTx, c.control)
		}
	}
}

// BenchmarkSim is for profiles. scripts/bench-peers measures the whole process beside the peers.
func BenchmarkSim(b *testing.B) {
	for _, c := range []struct {
		trace, flows string
		seconds      int
	}{{"pause0-speed20", "flows.csv", 300}, {"nodes200", "flows-nodes200.csv", 60}} {
		b.Run(c.trace, func(b *testing.B) {
			s := loadPeerTrace(b, c.trace, c.flows, c.seconds)
			b.ReportAllocs()
			for b.Loop() {
				runExplained(b, s)
			}
		})
	}
}
