// Package report turns the runs of a scenario into figures for a paper, and into one web page.
// docs/report.md describes both.
package report

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"meshlab/internal/fault"
	"meshlab/results"
	"meshlab/results/internal/chart"
	"meshlab/results/internal/figure"
	"meshlab/results/internal/summary"
)

// mostFiles is how many figures of one kind are written. A sweep of several long lists has more
// than anyone could look at.
const mostFiles = 200

// Report takes the runs of one scenario as they come, and keeps their numbers alone.
type Report struct {
	runs  *summary.Summary
	keys  []string
	table *pageTable
	count int
}

// New starts a report of the metrics with some result keys, or else of the usual ones.
func New(metrics ...string) (*Report, error) {
	r := &Report{}
	var kept []results.Metric
	for _, key := range metrics {
		metric, err := results.LookupMetric(strings.TrimSpace(key))
		if err != nil {
			return nil, err
		}
		if !slices.Contains(r.keys, metric.Key) {
			r.keys, kept = append(r.keys, metric.Key), append(kept, metric)
		}
	}
	r.runs = figure.NewSummary(kept...)
	var err error
	r.table, err = newPageTable(r.keys)
	return r, err
}

// Add takes a run.
func (r *Report) Add(run *results.Run) error {
	r.count++
	r.runs.Add(run)
	return r.table.add(run)
}

// WritePlots writes each figure into a folder, which it makes, as SVG and as PDF. The same runs give
// the same bytes. Its notices tell of figures that were left out.
func (r *Report) WritePlots(ctx context.Context, dir string) (notices []string, err error) {
	if err := fault.MakeFolder(dir, "plots"); err != nil {
		return nil, err
	}
	for _, section := range figure.Sections(r.runs, r.keys) {
		written := 0
		for f := range section.Figures {
			if written++; written > mostFiles {
				notices = append(notices, fmt.Sprintf("%s: only the first %d figures are written", section.Title, mostFiles))
				break
			}
			if err := errors.Join(writeFigure(filepath.Join(dir, f.File), f), ctx.Err()); err != nil {
				return nil, err
			}
		}
	}
	return notices, nil
}

func writeFigure(path string, f figure.Figure) error {
	pdf, err := chart.PDF(f.Chart)
	if err != nil {
		return fmt.Errorf("%s.pdf: %w", path, err)
	}
	if err := os.WriteFile(path+".pdf", pdf, 0o666); err != nil {
		return err
	}
	return os.WriteFile(path+".svg", chart.SVG(f.Chart, f.Caption), 0o666)
}
