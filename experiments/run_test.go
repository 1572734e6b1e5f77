package experiments

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"meshlab/experiments/internal/scenario"
	"meshlab/experiments/internal/sim"
	"meshlab/experiments/internal/trial"
	"meshlab/results"
)

// smallSweep has 16 runs, no two alike.
const smallSweep = `
engine: sim
duration: 4s
runs: 2
topology: {links: [[s, a], [a, t], [s, x]]}
radio: {jitter: 1ms}
protocols: [aodv, rdvb]
attacks: [none, {kind: blackhole, nodes: [x]}]
flows: flows.csv
vary: {radio.loss: [0%, 5%]}
`

const smallFlows = "src,dst,start_s,stop_s,pkts_per_s,bytes\ns,t,0.5,4,5,64\n"

// writeSweep puts the small sweep, with more lines, in a new folder.
func writeSweep(t *testing.T, more string) string {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "flows.csv"), []byte(smallFlows), 0o644))
	must(t, os.WriteFile(filepath.Join(dir, "sweep.yaml"), []byte(smallSweep+more), 0o644))
	return filepath.Join(dir, "sweep.yaml")
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustLoad(t *testing.T, path string, o Overrides) *Scenario {
	t.Helper()
	s, err := Load(path, o)
	must(t, err)
	return s
}

// printed gathers runs as JSON.
type printed []string

func (p *printed) add(run *results.Run) error {
	text, err := json.Marshal(run)
	*p = append(*p, string(text))
	return err
}

func mustRun(t *testing.T, s *Scenario, o Options) (runs printed) {
	t.Helper()
	must(t, Run(t.Context(), s, o, runs.add))
	return runs
}

func sameRuns(t *testing.T, got, want printed) {
	t.Helper()
	if len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("got the runs\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// hooked is the simulator with something done before each run.
type hooked func(*trial.Trial)

func (before hooked) Run(ctx context.Context, t *trial.Trial, watch trial.Watch) (trial.Outcome, error) {
	before(t)
	return sim.Engine{}.Run(ctx, t, watch)
}

func runHooked(ctx context.Context, t *testing.T, s *Scenario, o Options, before hooked) (runs printed, err error) {
	t.Helper()
	w, err := newWork(s, o)
	must(t, err)
	w.engine.Engine = before
	err = w.sweep(ctx, s.Runs(), runs.add)
	return runs, err
}

func TestJobsDoNotChangeTheBytes(t *testing.T) {
	s := mustLoad(t, writeSweep(t, ""), Overrides{})
	sameRuns(t, mustRun(t, s, Options{Jobs: 7}), mustRun(t, s, Options{Jobs: 1}))
}

func TestAPanicFailsItsRunAlone(t *testing.T) {
	s := mustLoad(t, writeSweep(t, ""), Overrides{})
	runs, err := runHooked(t.Context(), t, s, Options{}, func(t *trial.Trial) {
		if t.Protocol.Name == "rdvb" && t.Seed == 2 {
			panic("a broken router")
		}
	})
	for _, want := range []string{"4 of 16 runs failed", "rdvb under none, seed 2, radio.loss=0%: panic: a broken router", "run_test.go"} {
		if len(runs) != 12 || err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("%d runs and the error %v, want 12 and %q", len(runs), err, want)
		}
	}
}

func TestCancellingEndsTheSweep(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var started atomic.Int32
	_, err := runHooked(ctx, t, mustLoad(t, writeSweep(t, ""), Overrides{}), Options{Jobs: 1}, func(*trial.Trial) {
		if started.Add(1) == 3 {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) || started.Load() != 3 {
		t.Errorf("%d runs were started, and the error is %v", started.Load(), err)
	}
}

func TestSmallRealTimeRunsGoSideBySide(t *testing.T) {
	s := mustLoad(t, writeSweep(t, ""), Overrides{Runs: "1"})
	w, err := newWork(s, Options{})
	must(t, err)
	var everyRun sync.WaitGroup
	everyRun.Add(s.Runs())
	w.engine.name, w.engine.Engine = scenario.Netns, hooked(func(*trial.Trial) {
		everyRun.Done()
		everyRun.Wait()
	})
	var runs printed
	must(t, w.sweep(t.Context(), s.Runs(), runs.add))
	sameRuns(t, runs, mustRun(t, s, Options{}))

	busy, err := s.plan.Trial(0)
	must(t, err)
	busy.Flows = []trial.Flow{{Rate: 1e6}}
	if labWeight(busy) != labBudget() {
		t.Errorf("a saturating run weighs %d, so it would not have the budget of %d to itself", labWeight(busy), labBudget())
	}
}

func TestShardsAreEvenAndMixed(t *testing.T) {
	const runs, protocols = 44, 2
	var all []int
	for shard := 1; shard <= 4; shard++ {
		indexes := slices.Collect(Shard{shard, 4}.indexes(runs))
		ofFirstProtocol := len(slices.DeleteFunc(slices.Clone(indexes), func(i int) bool { return i%protocols != 0 }))
		if len(indexes) != 11 || ofFirstProtocol < 5 || ofFirstProtocol > 6 {
			t.Errorf("shard %d has %v", shard, indexes)
		}
		all = append(all, indexes...)
	}
	if slices.Sort(all); !slices.Equal(all, slices.Collect(Shard{}.indexes(runs))) {
		t.Errorf("the shards together have %v", all)
	}
}

func TestExpectLines(t *testing.T) {
	for line, want := range map[string][]string{
		`{attack: none, vary: {radio.loss: 0%}, pdr: ">= 1"}`:           nil,
		`{protocol: rdvb, attack: blackhole, pdr: "> aodv + 0.3"}`:      nil,
		`{protocol: aodv, attack: none, control_by_type.rreq: "> 0"}`:   nil,
		`{protocol: aodv, vary: {radio.loss: 0%}, pdr: ">= 0.9"}`:       {"sweep.yaml:11: expected pdr >= 0.9, but aodv under blackhole at radio.loss=0% has 0"},
		`{protocol: aodv, attack: none, detection_s: "< 5"}`:            {"radio.loss=0% has no value", "radio.loss=5% has no value"},
		`{protocol: aodv, vary: {radio.loss: 0%}, pdr: "> 0.5 * rdvb"}`: {"0.5 * rdvb, which is 0.5, but aodv under blackhole at radio.loss=0% has 0"},
	} {
		err := Run(t.Context(), mustLoad(t, writeSweep(t, "expect: ["+line+"]"), Overrides{}), Options{}, new(printed).add)
		var got []string
		if unmet, ok := errors.AsType[*UnmetError](err); ok {
			got = unmet.Lines
		} else {
			must(t, err)
		}
		if !slices.EqualFunc(got, want, strings.HasSuffix) {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}
