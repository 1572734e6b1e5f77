package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"time"

	"meshlab/internal/fault"
	"meshlab/results"
)

const (
	partPrefix = ".part-"
	// abandonedAfter is far longer than a writer on any machine leaves its file untouched.
	abandonedAfter = 10 * time.Minute
)

// errDamaged marks a file that meshlab cannot have written as it is.
var errDamaged = errors.New("is damaged")

// writeFile makes a file appear whole or not at all, even to other machines that share the folder.
func writeFile(path string, write func(io.Writer) error) error {
	// os.CreateTemp would ignore the umask, and hide results from the rest of a group.
	part := filepath.Join(filepath.Dir(path), fmt.Sprintf("%s%x", partPrefix, rand.Uint64()))
	file, err := os.OpenFile(part, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if err = write(file); err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(part, path)
	}
	if err != nil {
		_ = os.Remove(part) // the first error is the one to tell
	}
	return err
}

// removeAbandoned clears what killed writers left in a folder. It does no harm if it stays.
func removeAbandoned(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), partPrefix) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}

// document is what a JSON file of a folder holds.
type document interface {
	*Sweep | *Record
	format() int
	sound() bool
}

func (o Origin) format() int { return o.Format }

func writeJSON[D document](path string, d D) error {
	return writeFile(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(d) })
}

func readJSON[D document](path string, into D) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	// A value of the wrong type does not stop decoding, so a newer format is told from damage.
	err = json.Unmarshal(text, into)
	switch {
	case into.format() > results.Format:
		return fault.At(path, 0, fmt.Errorf("is in format %d, and this meshlab reads up to %d; use a newer one", into.format(), results.Format))
	case err != nil:
		return fault.At(path, 0, fmt.Errorf("%w: %w", errDamaged, err))
	case into.format() < 1 || !into.sound():
		return fault.At(path, 0, fmt.Errorf("%w: keys are missing or out of range", errDamaged))
	}
	return nil
}
