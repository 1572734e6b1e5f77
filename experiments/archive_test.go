package experiments

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"meshlab/experiments/internal/sim"
	"meshlab/experiments/internal/store"
	"meshlab/experiments/internal/trial"
	"meshlab/internal/event"
	"meshlab/internal/fault"
	"meshlab/results"
)

func mustRead(t *testing.T, dirs ...string) (runs printed, notices string) {
	t.Helper()
	archive, err := Open(dirs...)
	must(t, err)
	lines, err := archive.Read(t.Context(), runs.add)
	must(t, err)
	return runs, strings.Join(lines, "\n")
}

func runFiles(t *testing.T, dir string) []string {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(dir, "runs", "*.json"))
	must(t, err)
	return files
}

func refused(t *testing.T, err error, want string) {
	t.Helper()
	if !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want bad input with %q", err, want)
	}
}

func TestShardsMergeIntoTheWholeSweep(t *testing.T) {
	s := mustLoad(t, writeSweep(t, ""), Overrides{})
	dirs := []string{t.TempDir(), t.TempDir(), t.TempDir()}
	for i, dir := range dirs {
		mustRun(t, s, Options{Out: dir, Shard: Shard{i + 1, 3}})
	}
	merged, notices := mustRead(t, dirs[2], dirs[0], dirs[1], dirs[0])
	sameRuns(t, merged, mustRun(t, s, Options{}))
	if notices != "" {
		t.Errorf("a whole sweep has the notices %q", notices)
	}
	if runs, notices := mustRead(t, dirs[:2]...); len(runs) != 10 || !strings.HasPrefix(notices, "6 of 16 runs are missing") {
		t.Errorf("two shards have %d runs and the notices %q", len(runs), notices)
	}
}

func TestFoldersMergeByCopying(t *testing.T) {
	s, first, second := mustLoad(t, writeSweep(t, ""), Overrides{}), t.TempDir(), t.TempDir()
	mustRun(t, s, Options{Out: first, Shard: Shard{1, 2}})
	mustRun(t, s, Options{Out: second, Shard: Shard{2, 2}})
	must(t, os.CopyFS(filepath.Join(first, "runs"), os.DirFS(filepath.Join(second, "runs"))))
	merged, err := runHooked(t.Context(), t, s, Options{Out: first}, func(*trial.Trial) { t.Error("a run was done again") })
	must(t, err)
	sameRuns(t, merged, mustRun(t, s, Options{}))
}

func TestOnlyWhatIsMissingIsDoneAgain(t *testing.T) {
	path, out := writeSweep(t, ""), t.TempDir()
	mustRun(t, mustLoad(t, path, Overrides{}), Options{Out: out})
	files := runFiles(t, out)
	must(t, os.Remove(files[0]))
	must(t, os.Truncate(files[1], 100))
	must(t, os.Rename(files[2], files[3]))
	if _, notices := mustRead(t, out); !strings.Contains(notices, "4 of 16") || strings.Count(notices, "is damaged") != 2 {
		t.Errorf("the notices are %q", notices)
	}

	longer := mustLoad(t, path, Overrides{Runs: "3"})
	var done atomic.Int32
	resumed, err := runHooked(t.Context(), t, longer, Options{Out: out}, func(*trial.Trial) { done.Add(1) })
	must(t, err)
	if done.Load() != 4+8 {
		t.Errorf("%d runs were done, want the 4 lost ones and the 8 of the new seed", done.Load())
	}
	whole := mustRun(t, longer, Options{})
	sameRuns(t, resumed, whole)
	stored, _ := mustRead(t, out)
	sameRuns(t, stored, whole)
}

func TestAChangedScenarioIsNeverMixedIn(t *testing.T) {
	path, out, other := writeSweep(t, ""), t.TempDir(), t.TempDir()
	before := mustRun(t, mustLoad(t, path, Overrides{}), Options{Out: out})

	shorter := mustLoad(t, path, Overrides{Duration: "3s"})
	refused(t, Run(t.Context(), shorter, Options{Out: out}, nil), `differ in "duration"`)
	mustRun(t, shorter, Options{Out: other})
	_, err := Open(out, other)
	refused(t, err, "cannot be merged")

	must(t, os.WriteFile(filepath.Join(filepath.Dir(path), "flows.csv"), []byte(smallFlows+"t,s,1,2,1,64\n"), 0o644))
	refused(t, Run(t.Context(), mustLoad(t, path, Overrides{}), Options{Out: out}, nil), "flows.csv has changed")

	after, _ := mustRead(t, out)
	sameRuns(t, after, before)
}

func TestAStoredRunIsRepeatedWithoutItsFiles(t *testing.T) {
	path, out := writeSweep(t, ""), t.TempDir()
	mustRun(t, mustLoad(t, path, Overrides{}), Options{Out: out})
	mustRun(t, mustLoad(t, path, Overrides{Seed: "70", Runs: "1"}), Options{Out: out})
	must(t, os.RemoveAll(filepath.Dir(path)))

	archive, err := Open(out)
	must(t, err)
	var stored, repeated printed
	events := 0
	_, err = archive.Read(t.Context(), func(run *results.Run) error {
		again, err := archive.trialOf(run)
		must(t, err)
		result, err := measure(t.Context(), sim.Engine{}, again, store.KeyOf(run), trial.Watch{Events: func(event.Event) { events++ }})
		must(t, err)
		must(t, repeated.add(result))
		return stored.add(run)
	})
	must(t, err)
	sameRuns(t, repeated, stored)
	if len(stored) != 24 || events == 0 {
		t.Errorf("%d runs and %d events", len(stored), events)
	}
}

func TestPrepareNamesTheShardsThatLackRuns(t *testing.T) {
	s, out := mustLoad(t, writeSweep(t, ""), Overrides{}), t.TempDir()
	mustRun(t, s, Options{Out: out, Shard: Shard{2, 4}})
	backlog, err := Prepare(s, Options{Out: out}, 4)
	if err != nil || backlog.Runs != 12 || !slices.Equal(backlog.Shards, []int{1, 3, 4}) {
		t.Errorf("got %+v, %v", backlog, err)
	}
}

// testdata/format1 must never be written anew: users have folders like it.
func TestFormat1KeepsOpening(t *testing.T) {
	archive, err := Open("testdata/format1")
	must(t, err)
	var runs []*results.Run
	notices, err := archive.Read(t.Context(), func(run *results.Run) error {
		runs = append(runs, run)
		return nil
	})
	must(t, err)
	if len(runs) != 4 || len(notices) > 0 {
		t.Fatalf("%d runs and the notices %q", len(runs), notices)
	}
	last := runs[3]
	if store.KeyOf(last).String() != "rdvb under blackhole, seed 2, radio.loss=0%" || last.Sent != 18 || *last.PDR != 1 || last.Attackers[0] != "x" {
		t.Errorf("the last run is %+v", last)
	}
	if again, err := archive.trialOf(last); err != nil || len(again.Flows) != 1 {
		t.Errorf("its scenario is restored as %+v, %v", again, err)
	}
}

func TestANewerFormatIsRefused(t *testing.T) {
	dir := t.TempDir()
	must(t, os.Mkdir(filepath.Join(dir, "sweeps"), 0o755))
	must(t, os.WriteFile(filepath.Join(dir, "sweeps", "a.json"), []byte(`{"seeds": "many", "format": 2}`), 0o644))
	_, err := Open(dir)
	refused(t, err, "is in format 2")
}
