package store

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"meshlab/results"
)

func TestFileNamesAreSafeAndDistinct(t *testing.T) {
	safe := regexp.MustCompile(`^[a-z0-9_][a-z0-9_-]{0,220}$`)
	seen := map[string]bool{}
	for _, label := range []string{"a", "A", "a/", "../a", "-a", "..", "", "名", strings.Repeat("long", 99)} {
		vary := results.Vary{{Value: label}, {Value: label}, {Value: label}, {Value: label}}
		name := Origin{}.FileName(Key{Protocol: label, Attack: label, Seed: -1 << 63, Vary: vary})
		if !safe.MatchString(name) || seen[name] {
			t.Errorf("%q gives %q", label, name)
		}
		seen[name] = true
	}
}

// Runs are found by their names, so another name would hide the runs that users have stored.
func TestFileNamesStayAsTheyAre(t *testing.T) {
	key := Key{Protocol: "My AODV (v2)", Attack: strings.Repeat("selfish ", 9), Seed: 7, Vary: results.Vary{{Path: "radio.loss", Value: "2.5%"}}}
	const want = "my-aodv-v2_selfish-selfish-selfish-selfish-_2-5_seed7_06a9ba855a02"
	if got := (Origin{ID: "id"}).FileName(key); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAFailedWriteLeavesTheOldFileAndNoOther(t *testing.T) {
	dir, full := t.TempDir(), errors.New("no space")
	path := filepath.Join(dir, "run")
	if err := os.WriteFile(path, []byte("old"), 0o644); err != nil {
		t.Fatal(err)
	}
	err := writeFile(path, func(w io.Writer) error {
		_, err := io.WriteString(w, "half")
		return errors.Join(err, full)
	})
	text, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); !errors.Is(err, full) || string(text) != "old" || len(entries) != 1 {
		t.Errorf("got %v, the text %q and the files %v", err, text, entries)
	}
}

func TestOnlyAbandonedPartsAreRemoved(t *testing.T) {
	dir, longAgo := t.TempDir(), time.Now().Add(-2*abandonedAfter)
	for name, written := range map[string]time.Time{".part-old": longAgo, ".part-busy": time.Now(), "run.json": longAgo} {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.WriteFile(path, nil, 0o644), os.Chtimes(path, written, written)); err != nil {
			t.Fatal(err)
		}
	}
	removeAbandoned(dir)
	if entries, _ := os.ReadDir(dir); len(entries) != 2 || exists(filepath.Join(dir, ".part-old")) {
		t.Errorf("the folder has %v", entries)
	}
}
