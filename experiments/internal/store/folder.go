// Package store keeps finished runs in folders, in the format that docs/sweeps.md describes. Each
// file is written once, whole, under a name that follows from its content. So any number of
// processes share a folder without locks, and folders merge by copying.
package store

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"meshlab/internal/fault"
	"meshlab/results"
)

const (
	sweepsDir = "sweeps"
	inputsDir = "inputs"
	runsDir   = "runs"
)

// Record is a stored run.
type Record struct {
	Origin
	Run *results.Run `json:"run"`
}

func (r *Record) sound() bool { return r.Run != nil }

// Folder takes the runs of one sweep. It is safe for concurrent use.
type Folder struct {
	dir    string
	origin Origin
}

// Peek finds what earlier tries of a sweep left in a folder, which need not exist, and writes nothing.
// It refuses a folder that holds another scenario.
func Peek(dir string, sweep Sweep) (*Folder, error) {
	earlier, err := readSweeps(dir)
	if err != nil {
		return nil, err
	}
	for _, other := range earlier {
		if other.ID != sweep.ID {
			return nil, fault.At(dir, 0, fmt.Errorf(
				"holds the runs of a different scenario (%s); use another folder, or remove this one", difference(other.Origin, sweep.Origin)))
		}
	}
	return &Folder{dir: dir, origin: sweep.Origin}, nil
}

// Create is Peek, and makes the folder ready for runs. open reads an input file by its name, to copy it.
func Create(dir string, sweep Sweep, open func(input string) (io.ReadCloser, error)) (*Folder, error) {
	folder, err := Peek(dir, sweep)
	if err != nil {
		return nil, err
	}
	for _, sub := range []string{sweepsDir, inputsDir, runsDir} {
		if err := fault.MakeFolder(filepath.Join(dir, sub), "runs"); err != nil {
			return nil, err
		}
		removeAbandoned(filepath.Join(dir, sub))
	}
	for _, input := range sweep.Inputs {
		if err := keepCopy(dir, input, open); err != nil {
			return nil, err
		}
	}
	path := filepath.Join(dir, sweepsDir, sweep.Digest()+".json")
	if !exists(path) {
		err = writeJSON(path, &sweep)
	}
	return folder, err
}

// Put stores a run.
func (f *Folder) Put(run *results.Run) error {
	return writeJSON(runPath(f.dir, f.origin, KeyOf(run)), &Record{Origin: f.origin, Run: run})
}

// Get reads a run. The record is nil if the run is still to be done, or its file is damaged.
func (f *Folder) Get(key Key) (*Record, error) {
	record, err := readRecord(f.dir, f.origin, key)
	if errors.Is(err, errDamaged) {
		return nil, nil
	}
	return record, err
}

// readRecord gives nil for a run that is not there.
func readRecord(dir string, origin Origin, key Key) (*Record, error) {
	var record Record
	path := runPath(dir, origin, key)
	switch err := readJSON(path, &record); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case runPath(dir, record.Origin, KeyOf(record.Run)) != path:
		return nil, fault.At(path, 0, fmt.Errorf("%w: it holds another run than its name says", errDamaged))
	}
	return &record, nil
}

func runPath(dir string, origin Origin, key Key) string {
	return filepath.Join(dir, runsDir, origin.FileName(key)+".json")
}

// inputPath takes the hash for a mere word, since a folder may have come from anywhere.
func inputPath(dir string, input Input) string {
	return filepath.Join(dir, inputsDir, filepath.Base(input.SHA256))
}

func keepCopy(dir string, input Input, open func(string) (io.ReadCloser, error)) error {
	if exists(inputPath(dir, input)) {
		return nil
	}
	source, err := open(input.Name)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	return writeFile(inputPath(dir, input), func(w io.Writer) error {
		hash := sha256.New()
		if _, err := io.Copy(io.MultiWriter(w, hash), source); err != nil {
			return err
		}
		if hex.EncodeToString(hash.Sum(nil)) != input.SHA256 {
			return fault.At(input.Name, 0, errors.New("changed after it was read"))
		}
		return nil
	})
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
