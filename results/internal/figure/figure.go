// Package figure chooses the figures that a sweep deserves, and names them.
package figure

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"meshlab/internal/interval"
	"meshlab/internal/plain"
	"meshlab/results"
	"meshlab/results/internal/chart"
	"meshlab/results/internal/summary"
)

// Figure is a chart with its names.
type Figure struct {
	File    string // without an ending; safe on any system, and unique within its Section
	Caption string
	Chart   chart.Chart
}

// Section is the figures of one kind. No two sections share a file name.
type Section struct {
	Title   string
	Figures iter.Seq[Figure] // made on demand, since a wide sweep has thousands
}

// NewSummary starts a summary that keeps what Sections needs, for any of results.Metrics and for
// some others.
func NewSummary(others ...results.Metric) *summary.Summary {
	return summary.New(slices.Concat(results.Metrics(), lossShares(), others)...)
}

// Sections draws the metrics with some keys. With none it draws the usual ones, as far as they
// have anything to show.
func Sections(runs *summary.Summary, keys []string) []Section {
	if runs.First == nil {
		return nil
	}
	s := sweep{Summary: runs, axes: axesOf(runs.Points)}
	mapped := keys
	if len(keys) == 0 {
		keys, mapped = s.usualKeys(), []string{"pdr"}
	}
	var sections []Section
	for _, key := range keys {
		figures := s.bars(key)
		if len(s.axes) > 0 {
			figures = s.lines(key)
		}
		sections = append(sections, Section{describe(key).name, distinct(figures)})
	}
	return slices.Insert(sections, min(1, len(sections)),
		Section{"Protocols against attacks", distinct(s.heatMaps(mapped))},
		Section{"Causes of loss", distinct(s.losses())})
}

// sweep is the runs with the values that vary among them.
type sweep struct {
	*summary.Summary
	axes []axis
}

// estimate is of no seeds if the cell is nil.
func estimate(cell *summary.Cell, key string) interval.Estimate {
	if cell == nil {
		return interval.Estimate{}
	}
	return cell.Estimate(key)
}

// heading is what stands above a chart: its conditions, and a warning that must not be parted from it.
func heading(conditions string, cells []*summary.Cell) []string {
	if slices.ContainsFunc(cells, func(c *summary.Cell) bool { return c != nil && c.Overloaded > 0 }) {
		return []string{conditions, "Spoilt by overloaded runs: the machine fell behind"}
	}
	return []string{conditions}
}

func underAttack(attack string) string {
	if attack == "none" {
		return "no attack"
	}
	return attack
}

// phrase joins the parts that are not empty.
func phrase(parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), ", ")
}

// settings writes varied values as people read them, but for the one at the index skip.
func (s sweep) settings(point results.Vary, skip int) []string {
	var parts []string
	for _, a := range s.axes {
		if a.index != skip && a.index < len(point) {
			parts = append(parts, a.name+" "+point[a.index].Value)
		}
	}
	return parts
}

// fileName joins words and held settings, which may hold anything.
func fileName(words, held []string) string {
	const longest = 160
	var slugs []string
	for _, word := range slices.Concat(words, held) {
		if slug := plain.Slug(word); slug != "" {
			slugs = append(slugs, slug)
		}
	}
	name := strings.Join(slugs, "_")
	return name[:min(len(name), longest)]
}

// distinct numbers the second and later figures of one name. A slug never has two dashes in a row.
func distinct(figures iter.Seq[Figure]) iter.Seq[Figure] {
	return func(yield func(Figure) bool) {
		uses := map[string]int{}
		for f := range figures {
			if uses[f.File]++; uses[f.File] > 1 {
				f.File = fmt.Sprintf("%s--%d", f.File, uses[f.File])
			}
			if !yield(f) {
				return
			}
		}
	}
}
