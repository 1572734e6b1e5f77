package command

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"meshlab/experiments"
)

func TestASweepKilledAndResumedIsTheUnbrokenOne(t *testing.T) {
	const runs = 90
	sweep := []string{"run", "figure1", "--engine=sim", "--runs=10", "--duration=4s", "--format=json"}
	out := t.TempDir()
	stored := func() int {
		files, _ := filepath.Glob(filepath.Join(out, "runs", "*.json"))
		return len(files)
	}

	// Its output is a pipe that is full, so the sweep stalls part of the way, however fast it is.
	victim := exec.Command("meshlab", append(sweep, "--jobs=1", "--out", out)...)
	victim.Stdout = fullPipe(t)
	if err := victim.Start(); err != nil {
		t.Fatal(err)
	}
	for deadline := time.Now().Add(time.Minute); stored() < 5 && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond)
	}
	if err := victim.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	if err := victim.Wait(); err == nil || stored() < 5 || stored() == runs {
		t.Fatalf("the sweep ended with %v after %d runs", err, stored())
	}

	unbroken := outputOf(t, sweep...)
	if outputOf(t, append(sweep, "--out", out)...) != unbroken || outputOf(t, "report", out, "--format=json") != unbroken {
		t.Error("the resumed sweep differs from an unbroken one")
	}
	if got := strings.Count(unbroken, `"protocol"`); got != runs {
		t.Errorf("the sweep has %d runs, want %d", got, runs)
	}
}

func fullPipe(t *testing.T) *os.File {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = r.Close(), w.Close() })
	if err := w.SetWriteDeadline(time.Now().Add(50 * time.Millisecond)); err != nil {
		t.Skip("this system cannot fill a pipe without blocking:", err)
	}
	_, _ = w.Write(make([]byte, 4<<20)) // ends at the deadline
	return w
}

func outputOf(t *testing.T, args ...string) string {
	t.Helper()
	output, err := exec.Command("meshlab", args...).Output()
	if err != nil {
		t.Fatalf("meshlab %v: %v", args, err)
	}
	return string(output)
}

func TestProgressTellsTheTimeLeft(t *testing.T) {
	got := describeProgress(experiments.Progress{Total: 8, Finished: 2, Failed: 1, Share: 0.25, Elapsed: 30 * time.Second})
	if want := "2 of 8 runs, 1 failed, 1m30s left"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
