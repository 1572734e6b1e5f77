package table

import (
	"math"
	"strconv"
	"strings"

	"meshlab/internal/interval"
	"meshlab/results/internal/summary"
)

const (
	absent       = "-"
	overloadMark = "!"
)

// heading is what a metric's column is called.
func heading(key string) string {
	switch key {
	case "pdr":
		return "delivery"
	case "delay_ms.mean":
		return "delay ms"
	case "nrl":
		return "overhead"
	}
	return key
}

// decimals gives shares a fixed number of places, and other values about three digits.
func decimals(key string, value float64, forShares int) int {
	switch size := math.Abs(value); {
	case key == "pdr" || key == "reachable":
		return forShares
	case size >= 99.95:
		return 0
	case size >= 9.995:
		return 1
	}
	return 2
}

// number writes an estimate, with its interval if it has one.
func number(e interval.Estimate, places int) string {
	if e.N == 0 {
		return absent
	}
	text := strconv.FormatFloat(e.Mean, 'f', places, 64)
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	if e.N > 1 {
		text += " ±" + strconv.FormatFloat(e.Margin, 'f', places, 64)
	}
	return text
}

// meanText writes a cell's mean of a metric.
func meanText(cell *summary.Cell, key string, sharePlaces int) string {
	e := cell.Estimate(key)
	return number(e, decimals(key, e.Mean, sharePlaces))
}

// differenceText writes how far a cell lies above its baseline, with a sign.
func differenceText(cell, base *summary.Cell, key string, sharePlaces int) string {
	e := cell.Minus(base, key)
	text := number(e, decimals(key, e.Mean, sharePlaces))
	if !strings.HasPrefix(text, "-") {
		return "+" + text
	}
	return text
}

// flagged marks a figure that comes from an overloaded run. A cell may be nil.
func flagged(text string, cells ...*summary.Cell) string {
	for _, cell := range cells {
		if cell != nil && cell.Overloaded > 0 {
			return overloadMark + text
		}
	}
	return text
}
