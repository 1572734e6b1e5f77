package command

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"meshlab/experiments"
)

const barSteps = 1000

// screen shows a progress bar if standard error is a terminal, and keeps results clear of it.
type screen struct {
	results io.Writer

	stdout io.Writer
	held   bytes.Buffer // results for the same terminal, until the bar is gone
	bar    *progressbar.ProgressBar
}

func newScreen(c *cli.Context) *screen {
	s := &screen{results: c.App.Writer, stdout: c.App.Writer}
	if !isTerminal(c.App.ErrWriter) || os.Getenv("TERM") == "dumb" {
		return s
	}
	s.bar = progressbar.NewOptions(barSteps,
		progressbar.OptionSetWriter(c.App.ErrWriter),
		progressbar.OptionSetWidth(24),
		progressbar.OptionSetPredictTime(false), // its guess follows the last seconds, and so jumps
		progressbar.OptionSetElapsedTime(false),
		progressbar.OptionShowDescriptionAtLineEnd())
	if isTerminal(s.stdout) {
		s.results = &s.held
	}
	return s
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (s *screen) showProgress(p experiments.Progress) {
	if s.bar == nil {
		return
	}
	s.bar.Describe(describeProgress(p))
	// A full bar would stop drawing, and a terminal that is gone is no reason to stop the runs.
	_ = s.bar.Set(min(int(p.Share*barSteps), barSteps-1))
}

func describeProgress(p experiments.Progress) string {
	text := fmt.Sprintf("%d of %d runs", p.Finished, p.Total)
	if p.Failed > 0 {
		text += fmt.Sprintf(", %d failed", p.Failed)
	}
	if p.Share > 0 {
		left := time.Duration(float64(p.Elapsed) * (1 - p.Share) / p.Share)
		text += fmt.Sprintf(", %v left", left.Round(time.Second))
	}
	return text
}

func (s *screen) close() error {
	if s.bar != nil {
		_ = s.bar.Clear()
	}
	_, err := s.held.WriteTo(s.stdout)
	return err
}
