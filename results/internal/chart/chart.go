// Package chart draws figures for print, as SVG and PDF. All lengths are points.
//
// It builds on the canvases and fonts of gonum/plot, but not on its root package: that parses a
// dozen fonts when a process starts, and the lab starts this binary once for each node.
package chart

import (
	"bytes"
	"fmt"
	"html"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"

	"meshlab/internal/plain"
)

// The widths of one column and of the page in a paper with two columns.
const (
	columnWidth = 252
	pageWidth   = 516
)

// Chart is a Lines, a Bars or a Heat.
type Chart interface {
	// draw works down from the top left corner, and returns the size that it took.
	draw(p *pen) (width, height float64)
}

// SVG keeps text as text. The description is for those who cannot see the figure.
func SVG(c Chart, description string) []byte {
	p := &pen{}
	width, height := c.draw(p)
	canvas := vgsvg.New(vg.Length(width), vg.Length(height))
	p.paint(canvas, width, height)
	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out) // a buffer does not fail

	// Quotes and brackets in labels are escaped by now, so these match markup alone.
	svg := bytes.ReplaceAll(out.Bytes(), []byte(`"font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`), []byte(`"`))
	svg = holdWidths(svg, p.textWidths)
	title := "<title>" + html.EscapeString(printable(description)) + "</title>\n"
	return bytes.Replace(svg, []byte("<g "), []byte(title+`<g text-rendering="geometricPrecision" font-family="Liberation Sans, Arial, Helvetica, sans-serif" `), 1)
}

// holdWidths keeps each text to the room that it was given, whichever font the viewer has.
func holdWidths(svg []byte, widths []float64) []byte {
	pieces := bytes.SplitAfter(svg, []byte("<text "))
	for i, width := range widths {
		pieces[i] = fmt.Appendf(pieces[i], `textLength="%.2f" lengthAdjust="spacingAndGlyphs" `, width)
	}
	return bytes.Join(pieces, nil)
}

// PDF embeds the glyphs that it uses. A letter that the font lacks is written as its code point.
func PDF(c Chart) ([]byte, error) {
	p := &pen{ownFontOnly: true}
	width, height := c.draw(p)
	canvas := newPDFCanvas(width, height)
	p.paint(canvas, width, height)
	return canvas.bytes()
}

// printable leaves nothing that XML forbids.
func printable(text string) string {
	return string(bytes.Map(func(r rune) rune {
		if r == 0xFFFE || r == 0xFFFF {
			return 0xFFFD
		}
		return r
	}, []byte(plain.Line(text))))
}
