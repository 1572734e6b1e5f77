package chart

import (
	"image/color"

	"meshlab/internal/interval"
)

// Bars has a level bar for each row, named at its left, so that none is told by its colour.
type Bars struct {
	Heading []string
	X       Measure
	Parts   []string // if set, the bars are stacks of these, seven at most
	Groups  []Group
}

// Group is some rows under a name.
type Group struct {
	Name string
	Rows []Row
}

// Row is one bar.
type Row struct {
	Name  string
	Whole interval.Estimate
	Parts []float64 // one for each of Bars.Parts
}

const (
	rowPitch  = 10.5
	barHeight = 7.5
	groupGap  = 3
)

func (b Bars) draw(p *pen) (width, height float64) {
	top := b.drawLegend(p, p.heading(columnWidth, b.Heading...))
	var names []string
	greatest := 0.0
	for _, group := range b.Groups {
		for _, row := range group.Rows {
			names, greatest = append(names, row.Name), max(greatest, reach(row.Whole))
		}
	}
	labels, widest := p.labels(names, columnWidth/3)
	ticks := b.X.ticks(greatest)
	x := scale{high: ticks[len(ticks)-1].At, from: margin + 6 + widest + 4, to: columnWidth - margin - 8}
	for _, group := range b.Groups {
		p.write(p.label(group.Name, labelSize, columnWidth-2*margin), xy{margin, top + groupGap + lineHeight/2}, atStart)
		top += groupGap + lineHeight
		bottom := top + float64(len(group.Rows))*rowPitch + 1
		for _, tick := range ticks[1:] {
			p.line(thin(gridColor), xy{x.place(tick.At), top}, xy{x.place(tick.At), bottom})
		}
		for i, row := range group.Rows {
			y := top + (float64(i)+0.5)*rowPitch
			p.write(labels[i], xy{x.from - 4, y}, atEnd)
			row.draw(p, x, y)
		}
		p.line(thin(black), xy{x.from, top}, xy{x.from, bottom})
		top, labels = bottom, labels[len(group.Rows):]
	}
	return columnWidth, p.bottomAxis(box{x.from, top, x.to, top}, x, ticks, b.X.Label, columnWidth/4) + margin
}

// drawLegend names the parts that occur.
func (b Bars) drawLegend(p *pen, top float64) float64 {
	var names []string
	var styles []int
	for part, name := range b.Parts {
		if b.has(part) {
			names, styles = append(names, name), append(styles, part)
		}
	}
	return p.legend(names, top, 12, func(i int, in box) { p.patch(styles[i], in) })
}

func (b Bars) has(part int) bool {
	for _, group := range b.Groups {
		for _, row := range group.Rows {
			if row.Whole.N > 0 && row.Parts[part] > 0 {
				return true
			}
		}
	}
	return false
}

func (r Row) draw(p *pen, x scale, y float64) {
	if reach(r.Whole) == 0 {
		text := "0"
		if r.Whole.N == 0 {
			text = "no value"
		}
		p.write(p.measure(text, smallSize), xy{x.from + 3, y}, atStart)
		return
	}
	span := func(from, to float64) box {
		return box{x.place(from), y - barHeight/2, x.place(to), y + barHeight/2}
	}
	if r.Parts == nil {
		p.fill(color.RGBA{160, 198, 226, 255}, span(0, r.Whole.Mean).corners())
		p.outline(thin(black), span(0, r.Whole.Mean).corners())
	}
	sum := 0.0
	for style, part := range r.Parts {
		if part > 0 {
			p.patch(style, span(sum, sum+part))
			sum += part
		}
	}
	p.errorBar(stroke{colour: black, width: 0.7}, r.Whole, x, func(place, aside float64) xy { return xy{place, y + aside} })
}
