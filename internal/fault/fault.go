// Package fault marks the errors that are a mistake in the user's input, and says where it is.
package fault

import (
	"errors"
	"fmt"
)

// Input is a mistake in a file or on the command line. Commands end with exit code 2 for it.
type Input struct {
	File string // empty for the command line
	Line int    // from 1; 0 when the whole file is meant
	Err  error
}

// At places err in a file.
func At(file string, line int, err error) error {
	return &Input{File: file, Line: line, Err: err}
}

// Usage marks err as a mistake on the command line.
func Usage(err error) error { return &Input{Err: err} }

// IsInput reports whether err is, or wraps, a mistake in the user's input.
func IsInput(err error) bool {
	var input *Input
	return errors.As(err, &input)
}

func (e *Input) Error() string {
	switch {
	case e.File == "":
		return e.Err.Error()
	case e.Line == 0:
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

func (e *Input) Unwrap() error { return e.Err }
