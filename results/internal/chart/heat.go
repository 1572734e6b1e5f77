package chart

import (
	"math"
	"strconv"

	"meshlab/internal/interval"
)

// Heat is a grid of shaded cells that also hold their numbers. It is a column wide if it can be.
type Heat struct {
	Heading       []string
	Shade         Measure
	Rows, Columns []string
	Cells         [][]interval.Estimate // by row, then by column
}

const (
	narrowestCell = 24
	heatRowHeight = 18
	rowNameRoom   = 90
	// MostColumns is how many columns of a Heat fit the page.
	MostColumns = (pageWidth - rowNameRoom - 4*margin) / narrowestCell
)

func (h Heat) draw(p *pen) (width, height float64) {
	rows, widest := p.labels(h.Rows, rowNameRoom)
	left, columns := margin+widest+4, float64(len(h.Columns))
	width = columnWidth
	if left+columns*narrowestCell > columnWidth-margin {
		width = min(pageWidth, math.Ceil(left+columns*1.4*narrowestCell))
	}
	cellWidth := (width - margin - left) / columns
	top := h.drawColumnNames(p, p.heading(width, h.Heading...), left, cellWidth)

	greatest := 0.0
	for _, row := range h.Cells {
		for _, e := range row {
			if e.N > 0 {
				greatest = max(greatest, e.Mean)
			}
		}
	}
	ticks := h.Shade.ticks(greatest)
	for r, row := range h.Cells {
		p.write(rows[r], xy{left - 4, top + heatRowHeight/2}, atEnd)
		for c, e := range row {
			x := left + float64(c)*cellWidth
			drawCell(p, box{x, top, x + cellWidth - 0.6, top + heatRowHeight - 0.6}, e, ticks[len(ticks)-1].At)
		}
		top += heatRowHeight
	}
	return width, h.drawKey(p, width, top+6, ticks) + margin
}

// drawColumnNames stands the names upright if they do not fit their columns.
func (h Heat) drawColumnNames(p *pen, top, left, cellWidth float64) (bottom float64) {
	names, widest := p.labels(h.Columns, max(rowNameRoom, cellWidth-2))
	upright := widest > cellWidth-2
	bottom = top + lineHeight + 2
	if upright {
		bottom = top + widest + 4
	}
	for c, name := range names {
		x := left + (float64(c)+0.5)*cellWidth
		if upright {
			name.angle = math.Pi / 2
			p.write(name, xy{x, bottom - 3}, atStart)
		} else {
			p.write(name, xy{x, bottom - 1 - lineHeight/2}, atMiddle)
		}
	}
	return bottom
}

func drawCell(p *pen, cell box, e interval.Estimate, full float64) {
	middle := xy{(cell.left + cell.right) / 2, (cell.top + cell.bottom) / 2}
	write := func(text string, size, down float64) {
		l := p.label(text, size, math.Inf(1))
		if room := cell.right - cell.left - 1; l.width > room { // a number must keep all its digits
			l = p.measure(text, size*room/l.width)
		}
		if e.N > 0 && e.Mean > 0.66*full {
			l.colour = white
		}
		p.write(l, xy{middle.x, middle.y + down}, atMiddle)
	}
	if e.N == 0 {
		write("–", labelSize, 0)
		return
	}
	p.fill(shade(e.Mean/full), cell.corners())
	places := max(0, 2-int(math.Floor(math.Log10(full*0.999)+1)))
	if full > 1 && full <= 100 {
		places++
	}
	number := func(value float64) string { return strconv.FormatFloat(value, 'f', places, 64) }
	if e.N == 1 {
		write(number(e.Mean), labelSize, 0)
		return
	}
	write(number(e.Mean), labelSize, -3.6)
	write("±"+number(e.Margin), smallSize-1, 4.2)
}

// drawKey shows which shade stands for which value.
func (h Heat) drawKey(p *pen, width, top float64, ticks []Tick) (bottom float64) {
	const steps, length = 40, 140
	key := box{(width - length) / 2, top, (width + length) / 2, top + 5}
	for i := range steps {
		// Each step runs under the later ones, which leaves no seams.
		step := box{key.left + (key.right-key.left)*float64(i)/steps, key.top, key.right, key.bottom}
		p.fill(shade((float64(i)+0.5)/steps), step.corners())
	}
	p.outline(thin(black), key.corners())
	x := scale{high: ticks[len(ticks)-1].At, from: key.left, to: key.right}
	return p.bottomAxis(key, x, ticks, h.Shade.Label, columnWidth/4)
}
