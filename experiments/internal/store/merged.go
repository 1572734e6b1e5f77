package store

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"meshlab/internal/fault"
)

// Merged reads several folders of one scenario as one.
type Merged struct {
	Sweeps []Sweep // they differ in their seeds at most
	dirs   []string
}

// Open refuses folders that hold no sweep, or sweeps of different scenarios.
func Open(dirs ...string) (*Merged, error) {
	if len(dirs) == 0 {
		return nil, fault.Usage(errors.New("no folder of runs is named"))
	}
	m := &Merged{dirs: dirs}
	for _, dir := range dirs {
		sweeps, err := readSweeps(dir)
		switch {
		case err != nil:
			return nil, err
		case !exists(dir):
			return nil, fault.At(dir, 0, errors.New("no such folder"))
		case len(sweeps) == 0:
			return nil, fault.At(dir, 0, errors.New("holds no stored runs; name a folder that was given to --out"))
		}
		m.Sweeps = append(m.Sweeps, sweeps...)
		for _, sweep := range sweeps {
			if first := m.Sweeps[0]; sweep.ID != first.ID || len(sweep.Points) != len(first.Points) {
				return nil, fault.At(dir, 0, fmt.Errorf(
					"holds a different scenario than %s (%s); their runs cannot be merged", dirs[0], difference(sweep.Origin, first.Origin)))
			}
		}
	}
	return m, nil
}

// Keys lists every run that was asked for, whether or not it is there.
func (m *Merged) Keys() iter.Seq[Key] { return keys(m.Sweeps) }

// Get reads a run from the first folder that has it. The record is nil if none has; damage is then
// set if there was a file that could not be used.
func (m *Merged) Get(key Key) (record *Record, damage, err error) {
	for _, dir := range m.dirs {
		record, err := readRecord(dir, m.Sweeps[0].Origin, key)
		if errors.Is(err, errDamaged) {
			damage = err
		} else if record != nil || err != nil {
			return record, nil, err
		}
	}
	return nil, damage, nil
}

// OpenInput reads the copy of an input file, by the name that the scenario has for it.
func (m *Merged) OpenInput(name string) (io.ReadCloser, error) {
	inputs := m.Sweeps[0].Inputs
	i := slices.IndexFunc(inputs, func(input Input) bool { return input.Name == name })
	if i < 0 {
		return nil, os.ErrNotExist
	}
	for _, dir := range m.dirs {
		if path := inputPath(dir, inputs[i]); exists(path) {
			return os.Open(path)
		}
	}
	return nil, errors.New("its copy is missing from the stored runs")
}

// readSweeps finds none in a folder that is not there yet.
func readSweeps(dir string) ([]Sweep, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, fault.At(dir, 0, errors.New("is a file, not a folder of runs"))
	}
	entries, err := os.ReadDir(filepath.Join(dir, sweepsDir))
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, fault.Usage(err)
	}
	var sweeps []Sweep
	for _, entry := range entries {
		if name := entry.Name(); strings.HasSuffix(name, ".json") && !strings.HasPrefix(name, ".") {
			var sweep Sweep
			if err := readJSON(filepath.Join(dir, sweepsDir, name), &sweep); err != nil {
				return nil, err
			}
			sweeps = append(sweeps, sweep)
		}
	}
	return sweeps, nil
}

// difference says how the stored scenario differs from another.
func difference(stored, other Origin) string {
	if stored.Engine != other.Engine {
		return fmt.Sprintf("its engine is %s, not %s", stored.Engine, other.Engine)
	}
	for _, input := range stored.Inputs {
		if slices.ContainsFunc(other.Inputs, func(i Input) bool { return i.Name == input.Name && i != input }) {
			return input.Name + " has changed"
		}
	}
	// Sweeps of one scenario may differ in these.
	harmless := []string{"seed", "runs", "engine", "expect"}
	storedLines, otherLines := slices.Collect(strings.Lines(stored.Scenario)), slices.Collect(strings.Lines(other.Scenario))
	for _, line := range slices.Concat(storedLines, otherLines) {
		key, _, _ := strings.Cut(line, ":")
		if !slices.Contains(harmless, key) && slices.Contains(storedLines, line) != slices.Contains(otherLines, line) {
			return fmt.Sprintf("they differ in %q", key)
		}
	}
	if len(stored.Inputs) != len(other.Inputs) {
		return "a file beside its trace has been added or removed"
	}
	return "it was stored by meshlab " + stored.Meshlab
}
