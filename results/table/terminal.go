package table

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/tw"

	"meshlab/internal/plain"
)

const (
	pageWidth      = 100
	gap            = "  "
	narrowestLabel = 8
)

// terminal draws aligned columns within pageWidth.
type terminal struct{}

func (terminal) fits(s sheet) bool { return total(s.escaped(plain.Line).widths()) <= pageWidth }

func (terminal) note(w io.Writer, text string) { fmt.Fprintln(w, fold(plain.Line(text), pageWidth)) }

func (t terminal) draw(w io.Writer, s sheet) error {
	if s.title != "" {
		t.note(w, s.title+":")
	}
	s = s.escaped(plain.Line).folded()
	var text strings.Builder
	table := newGrid(&text, s,
		tablewriter.WithRendition(tw.Rendition{
			Borders:  tw.BorderNone,
			Symbols:  tw.NewSymbolCustom("plain").WithRow("-").WithColumn(gap).WithCenter(gap),
			Settings: tw.Settings{Lines: tw.Lines{ShowHeaderLine: tw.On}},
		}),
		tablewriter.WithPadding(tw.PaddingNone))
	if err := fill(table, s); err != nil {
		return err
	}
	for line := range strings.Lines(text.String()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
	return nil
}

// newGrid sets tablewriter up to print a sheet's text as it is: labels left, figures right.
func newGrid(w io.Writer, s sheet, options ...tablewriter.Option) *tablewriter.Table {
	alignment := make(tw.Alignment, len(s.head))
	for i := range alignment {
		alignment[i] = tw.AlignRight
		if i < s.labels {
			alignment[i] = tw.AlignLeft
		}
	}
	return tablewriter.NewTable(w, append(options,
		tablewriter.WithAlignment(alignment),
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone),
		tablewriter.WithRowAutoWrap(tw.WrapNone))...)
}

func fill(table *tablewriter.Table, s sheet) error {
	table.Header(s.head)
	for _, row := range s.rows {
		if err := table.Append(row); err != nil {
			return err
		}
	}
	return table.Render()
}

// escaped is a copy of the sheet with every entry passed through escape.
func (s sheet) escaped(escape func(string) string) sheet {
	each := func(row []string) []string {
		row = slices.Clone(row)
		for i := range row {
			row[i] = escape(row[i])
		}
		return row
	}
	copied := sheet{title: s.title, head: each(s.head), labels: s.labels}
	for _, row := range s.rows {
		copied.rows = append(copied.rows, each(row))
	}
	return copied
}

func (s sheet) widths() []int {
	widths := make([]int, len(s.head))
	for _, row := range append([][]string{s.head}, s.rows...) {
		for i, entry := range row {
			widths[i] = max(widths[i], twwidth.Width(entry))
		}
	}
	return widths
}

func total(widths []int) int {
	sum := len(gap) * (len(widths) - 1)
	for _, width := range widths {
		sum += width
	}
	return sum
}

// folded breaks the longest labels over several lines, in place, until the sheet fits.
func (s sheet) folded() sheet {
	widths := s.widths()
	labels := widths[:s.labels]
	for total(widths) > pageWidth && slices.Max(labels) > narrowestLabel {
		labels[slices.Index(labels, slices.Max(labels))]--
	}
	for _, row := range s.rows {
		for i, width := range labels {
			row[i] = fold(row[i], width)
		}
	}
	return s
}

// fold breaks text into lines of at most width columns.
func fold(text string, width int) string {
	var lines []string
	for twwidth.Width(text) > width {
		end := lineEnd(text, width)
		lines, text = append(lines, strings.TrimRight(text[:end], " ")), strings.TrimLeft(text[end:], " ")
	}
	return strings.Join(append(lines, text), "\n")
}

// lineEnd is where the first line of a text ends: between words if it can.
func lineEnd(text string, width int) int {
	used, between := 0, 0
	for i, r := range text {
		if r == ' ' {
			between = i
		}
		if used += twwidth.Width(string(r)); used > width && i > 0 {
			return cmp.Or(between, i)
		}
		if r == '+' || r == '-' {
			between = i + 1
		}
	}
	return len(text)
}
