package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// Styles is how many series can be told apart by their markers alone.
const Styles = 12

// seriesColour is from Okabe and Ito's set for colour-blind readers, without the shades that fade
// in grey.
func seriesColour(style int) color.RGBA {
	colours := [...]color.RGBA{
		black, {0, 114, 178, 255}, {213, 94, 0, 255}, {0, 138, 100, 255}, {176, 85, 140, 255}, {150, 110, 0, 255},
	}
	return colours[style%len(colours)]
}

// seriesStroke gives no two of Styles the same colour and dashes.
func seriesStroke(style int) stroke {
	dashes := [...][]vg.Length{nil, {4, 2}, {1, 1.5}, {5, 1.5, 1, 1.5}, {8, 2.5}, {4, 1.5, 1, 1.5, 1, 1.5}, {2.5, 3}}
	return stroke{colour: seriesColour(style), width: 0.9, dashes: dashes[style%len(dashes)]}
}

// marker draws one of six shapes, hollow or solid. Hollow ones let a series below show through.
func (p *pen) marker(style int, at xy) {
	shapes := [...]struct{ corners, turn, radius, inner float64 }{
		{16, 0, 2.4, 1}, {4, 0.125, 2.6, 1}, {3, 0, 3.1, 1}, {4, 0, 2.6, 1}, {3, 0.5, 3.1, 1}, {10, 0, 3.1, 0.45},
	}
	shape := shapes[style%len(shapes)]
	corners := make([]xy, int(shape.corners))
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * (shape.turn + float64(i)/shape.corners))
		radius := shape.radius * math.Pow(shape.inner, float64(i%2))
		corners[i] = xy{at.x + radius*sin, at.y - radius*cos}
	}
	if solid := (style+style/len(shapes))%2 == 1; solid {
		p.fill(seriesColour(style), corners)
	} else {
		p.outline(stroke{colour: seriesColour(style), width: 0.8}, corners)
	}
}

// patch fills a part of a stacked bar. The seven styles differ in grey or in hatching.
func (p *pen) patch(style int, b box) {
	fills := [...]struct {
		colour          color.RGBA
		rising, falling bool
	}{
		{colour: color.RGBA{140, 30, 20, 255}},
		{colour: color.RGBA{170, 212, 240, 255}, rising: true},
		{colour: color.RGBA{230, 159, 0, 255}},
		{colour: color.RGBA{150, 215, 190, 255}, rising: true, falling: true},
		{colour: color.RGBA{204, 121, 167, 255}, falling: true},
		{colour: color.RGBA{225, 225, 225, 255}},
		{colour: white, falling: true},
	}
	fill := fills[style%len(fills)]
	p.fill(fill.colour, b.corners())
	if fill.rising {
		p.hatch(b, b.bottom, -1)
	}
	if fill.falling {
		p.hatch(b, b.top, 1)
	}
	p.outline(thin(black), b.corners())
}

// hatch rules a box with lines that leave the edge at a height with a slope of 1 or -1.
func (p *pen) hatch(b box, edge, slope float64) {
	const pitch = 3
	var path vg.Path
	height := b.bottom - b.top
	for x := b.left - height + 1; x < b.right; x += pitch {
		from, to := max(x, b.left), min(x+height, b.right)
		path = append(path, open([]xy{{from, edge + slope*(from-x)}, {to, edge + slope*(to-x)}})...)
	}
	p.trace(stroke{colour: black, width: 0.35}, path)
}

// shade runs from light to dark as a share goes from 0 to 1, so that it keeps its order in grey.
func shade(share float64) color.RGBA {
	stops := [...]color.RGBA{{255, 252, 230, 255}, {160, 216, 190, 255}, {50, 140, 185, 255}, {16, 42, 100, 255}}
	at := min(max(share, 0), 1) * float64(len(stops)-1)
	i := min(int(at), len(stops)-2)
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + (float64(b)-float64(a))*(at-float64(i)))) }
	return color.RGBA{mix(stops[i].R, stops[i+1].R), mix(stops[i].G, stops[i+1].G), mix(stops[i].B, stops[i+1].B), 255}
}
