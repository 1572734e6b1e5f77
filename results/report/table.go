package report

import (
	"html/template"
	"strings"

	"meshlab/results"
	"meshlab/results/table"
)

// pageTable is the table of a sweep's first mostCells cells, each with all its runs.
type pageTable struct {
	writer table.Writer
	out    strings.Builder
	cells  map[[3]string]bool
	cut    bool
}

func newPageTable(metrics []string) (*pageTable, error) {
	t := &pageTable{cells: map[[3]string]bool{}}
	var err error
	t.writer, err = table.New(&t.out, table.Options{Format: "html", Metrics: metrics})
	return t, err
}

func (t *pageTable) add(run *results.Run) error {
	cell := [3]string{run.Vary.String(), run.Attack, run.Protocol}
	if !t.cells[cell] && len(t.cells) == mostCells {
		t.cut = true
		return nil
	}
	t.cells[cell] = true
	return t.writer.Add(run)
}

func (t *pageTable) html() (template.HTML, error) {
	t.out.Reset()
	err := t.writer.Close()
	return template.HTML(t.out.String()), err // the writer has escaped all names
}
