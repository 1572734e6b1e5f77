package scenario

import (
	"bytes"
	"encoding/gob"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// snapshot is a scenario as a standing lab keeps it, safe from later changes to the user's files.
// Each input is beside it, in a file named after its index.
type snapshot struct {
	Name, Resolved, Folder string
	Inputs                 []string
}

const snapshotFile = "scenario"

func inputCopy(dir string, index int) string { return filepath.Join(dir, "input"+strconv.Itoa(index)) }

// Save copies the scenario and its inputs into a folder.
func (s *Scenario) Save(dir string) error {
	saved := snapshot{Name: s.Name, Resolved: s.Resolved, Folder: s.loader.files.folder}
	for i, input := range s.Inputs {
		if err := input.copyTo(inputCopy(dir, i)); err != nil {
			return err
		}
		saved.Inputs = append(saved.Inputs, input.Name)
	}
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(saved); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, snapshotFile), encoded.Bytes(), 0o600)
}

func (i Input) copyTo(path string) error {
	original, err := i.Open()
	if err != nil {
		return err
	}
	duplicate, err := os.Create(path)
	if err == nil {
		_, err = io.Copy(duplicate, original)
		err = errors.Join(err, duplicate.Close())
	}
	return errors.Join(err, original.Close())
}

// LoadSaved loads what Save has copied, and changes it.
func LoadSaved(dir string, o Overrides) (*Scenario, error) {
	encoded, err := os.ReadFile(filepath.Join(dir, snapshotFile))
	if err != nil {
		return nil, err
	}
	var saved snapshot
	if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(&saved); err != nil {
		return nil, err
	}
	s, err := Restore(saved.Name, saved.Resolved, func(input string) (io.ReadCloser, error) {
		if index := slices.Index(saved.Inputs, input); index >= 0 {
			return os.Open(inputCopy(dir, index))
		}
		if !filepath.IsAbs(input) { // an override names it
			input = filepath.Join(saved.Folder, input)
		}
		return os.Open(input)
	})
	if err != nil {
		return nil, err
	}
	s.loader.files.folder = saved.Folder
	return s.With(o)
}
