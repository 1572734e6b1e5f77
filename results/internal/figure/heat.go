package figure

import (
	"iter"
	"slices"

	"meshlab/internal/interval"
	"meshlab/results"
	"meshlab/results/internal/chart"
	"meshlab/results/internal/summary"
)

// heatMaps shows the matrix at each point. In a sweep, a lone row or column would only repeat the lines.
func (s sweep) heatMaps(keys []string) iter.Seq[Figure] {
	return func(yield func(Figure) bool) {
		if len(s.axes) > 0 && (len(s.Attacks) == 1 || len(s.Protocols) == 1) {
			return
		}
		for _, key := range keys {
			for _, point := range s.Points {
				for attacks := range slices.Chunk(s.Attacks, mostRows) {
					for protocols := range slices.Chunk(s.Protocols, chart.MostColumns) {
						if !yield(s.heatMap(describe(key), point, attacks, protocols)) {
							return
						}
					}
				}
			}
		}
	}
}

func (s sweep) heatMap(m metric, point results.Vary, attacks, protocols []string) Figure {
	c := chart.Heat{Shade: m.measure(), Columns: protocols}
	var cells []*summary.Cell
	for _, attack := range attacks {
		var row []interval.Estimate
		for _, protocol := range protocols {
			cell := s.Cell(point, attack, protocol)
			cells, row = append(cells, cell), append(row, estimate(cell, m.key))
		}
		c.Rows, c.Cells = append(c.Rows, underAttack(attack)), append(c.Cells, row)
	}
	held := s.settings(point, -1)
	c.Heading = heading(phrase(held...), cells)
	return Figure{
		File:    fileName([]string{"matrix", m.key}, held),
		Caption: phrase(m.name+" of each protocol under each attack", phrase(held...)),
		Chart:   c,
	}
}
