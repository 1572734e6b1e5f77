package chart

import (
	"bytes"
	"fmt"
	"html"
	"image"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// svgCanvas is a vg.Canvas for the polygons and text of a pen. It stands in for vgsvg, which cannot
// hold a text to its width, and brings a LaTeX engine that every agent would have to start.
type svgCanvas struct {
	out        bytes.Buffer
	textWidths []float64 // of the texts still to come
	svgStyle
	pushed []svgStyle
}

type svgStyle struct {
	colour string
	width  vg.Length
	dashes []vg.Length
	groups int // opened since the last Push
}

func newSVGCanvas(width, height float64, title string, textWidths []float64) *svgCanvas {
	c := &svgCanvas{textWidths: textWidths}
	fmt.Fprintf(&c.out, `<?xml version="1.0"?>
<svg width="%.5[1]gpt" height="%.5[2]gpt" viewBox="0 0 %.5[1]g %.5[2]g" xmlns="http://www.w3.org/2000/svg">
<title>%[3]s</title>
<g text-rendering="geometricPrecision" font-family="Liberation Sans, Arial, Helvetica, sans-serif" transform="scale(1, -1) translate(0, -%.5[2]g)">
`, width, height, html.EscapeString(title))
	return c
}

func (c *svgCanvas) bytes() []byte { return append(c.out.Bytes(), "</g>\n</svg>\n"...) }

func (c *svgCanvas) SetLineWidth(width vg.Length)                 { c.width = width }
func (c *svgCanvas) SetLineDash(pattern []vg.Length, _ vg.Length) { c.dashes = pattern }

func (c *svgCanvas) SetColor(colour color.Color) {
	rgb := color.RGBAModel.Convert(colour).(color.RGBA)
	c.colour = fmt.Sprintf("#%02X%02X%02X", rgb.R, rgb.G, rgb.B)
}

func (c *svgCanvas) Push() { c.pushed, c.groups = append(c.pushed, c.svgStyle), 0 }

func (c *svgCanvas) Pop() {
	c.out.WriteString(strings.Repeat("</g>\n", c.groups))
	last := len(c.pushed) - 1
	c.svgStyle, c.pushed = c.pushed[last], c.pushed[:last]
}

func (c *svgCanvas) Rotate(rad float64) { c.group(fmt.Sprintf("rotate(%.5g)", rad*180/math.Pi)) }
func (c *svgCanvas) Scale(x, y float64) { c.group(fmt.Sprintf("scale(%.5g, %.5g)", x, y)) }

func (c *svgCanvas) Translate(by vg.Point) { c.group(fmt.Sprintf("translate(%.5g, %.5g)", by.X, by.Y)) }

func (c *svgCanvas) group(transform string) {
	c.groups++
	fmt.Fprintf(&c.out, "<g transform=\"%s\">\n", transform)
}

func (c *svgCanvas) Fill(path vg.Path) { c.trace(path, "fill:"+c.colour) }

func (c *svgCanvas) Stroke(path vg.Path) {
	style := fmt.Sprintf("fill:none;stroke:%s;stroke-width:%.5g", c.colour, c.width)
	separator := ";stroke-dasharray:"
	for _, length := range c.dashes {
		style, separator = fmt.Sprintf("%s%s%.5g", style, separator, length), ","
	}
	c.trace(path, style)
}

func (c *svgCanvas) trace(path vg.Path, style string) {
	c.out.WriteString(`<path d="`)
	for _, step := range path {
		switch step.Type {
		case vg.MoveComp:
			fmt.Fprintf(&c.out, "M%.5g,%.5g", step.Pos.X, step.Pos.Y)
		case vg.LineComp:
			fmt.Fprintf(&c.out, "L%.5g,%.5g", step.Pos.X, step.Pos.Y)
		case vg.CloseComp:
			c.out.WriteByte('Z')
		default:
			panic("a pen draws no curves")
		}
	}
	fmt.Fprintf(&c.out, "\" style=\"%s\" />\n", style)
}

// FillString keeps a text to the room that it was given, whichever font the viewer has.
func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	fmt.Fprintf(&c.out, `<text textLength="%.2f" lengthAdjust="spacingAndGlyphs" x="%.5g" y="%.5g" transform="scale(1, -1)" style="font-size:%.5gpx;fill:%s">%s</text>`+"\n",
		c.textWidths[0], at.X, -at.Y, face.Font.Size, c.colour, html.EscapeString(text))
	c.textWidths = c.textWidths[1:]
}

func (c *svgCanvas) DrawImage(vg.Rectangle, image.Image) { panic("a pen draws no images") }
