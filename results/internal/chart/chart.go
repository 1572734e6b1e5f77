// Package chart draws figures for print, as SVG and PDF. All lengths are points.
//
// It builds on the canvas interface and fonts of gonum/plot, but not on its root package: that parses a
// dozen fonts when a process starts, and the lab starts this binary once for each node.
package chart

import (
	"bytes"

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
	canvas := newSVGCanvas(width, height, printable(description), p.textWidths)
	p.paint(canvas, width, height)
	return canvas.bytes()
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
