package table

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"

	"meshlab/internal/plain"
	"meshlab/results"
)

// csvWriter prints a row for each run. Lists and maps are JSON within their cell, so that every
// run has the same columns.
type csvWriter struct {
	out     *csv.Writer
	metrics []results.Metric
	begun   bool
}

type field struct{ name, value string }

func newCSVWriter(w io.Writer) *csvWriter {
	// Lists and flags are printed as they are, not as the numbers that stand for them.
	metrics := slices.DeleteFunc(results.Metrics(), func(m results.Metric) bool {
		return slices.ContainsFunc(wordFields(&results.Run{}), func(f field) bool { return f.name == m.Key })
	})
	return &csvWriter{out: csv.NewWriter(w), metrics: metrics}
}

func (w *csvWriter) Add(run *results.Run) error {
	fields := w.fields(run)
	if err := w.begin(fields); err != nil {
		return err
	}
	return w.write(fields, func(f field) string { return f.value })
}

func (w *csvWriter) Close() error { return w.begin(w.fields(&results.Run{})) }

func (w *csvWriter) begin(fields []field) error {
	if w.begun {
		return nil
	}
	w.begun = true
	return w.write(fields, func(f field) string { return f.name })
}

func (w *csvWriter) write(fields []field, part func(field) string) error {
	row := make([]string, len(fields))
	for i, f := range fields {
		row[i] = plain.Cell(part(f))
	}
	return w.out.WriteAll([][]string{row})
}

func (w *csvWriter) fields(run *results.Run) []field {
	backend := ""
	if run.Backend != nil {
		backend = *run.Backend
	}
	fields := []field{
		{"engine", run.Engine}, {"backend", backend}, {"radio", run.Radio},
		{"protocol", run.Protocol}, {"attack", run.Attack}, {"seed", strconv.FormatInt(run.Seed, 10)},
	}
	for _, setting := range run.Vary {
		fields = append(fields, field{"vary." + setting.Path, setting.Value})
	}
	for _, metric := range w.metrics {
		fields = append(fields, field{metric.Key, exact(metric.Of(run))})
	}
	return append(fields, wordFields(run)...)
}

func wordFields(run *results.Run) []field {
	return []field{
		{"overloaded", strconv.FormatBool(run.Overloaded)},
		{"attackers", asJSON(run.Attackers)},
		{"accused", asJSON(run.Accused)},
		{"falsely_accused", asJSON(run.FalselyAccused)},
		{"control_by_type", asJSON(run.ControlByType)},
		{"flows", asJSON(run.Flows)},
	}
}

func asJSON[T []string | map[string]int | []results.Flow](value T) string {
	text, _ := json.Marshal(value) // these types always encode
	return string(text)
}

func exact(value float64) string {
	if math.IsNaN(value) {
		return ""
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}
