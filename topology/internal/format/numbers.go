package format

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"meshlab/internal/textfile"
	"meshlab/internal/units"
	"meshlab/topology/internal/motion"
)

// numbers reads a statement's values and keeps the first error, so that one check serves them all.
type numbers struct{ err error }

func (n *numbers) fail(format string, args ...any) {
	if n.err == nil {
		n.err = fmt.Errorf(format, args...)
	}
}

// parse also takes the decimal comma that tools write in some locales, where it cannot part thousands.
func (n *numbers) parse(what string, text []byte) float64 {
	v, err := strconv.ParseFloat(string(text), 64)
	if whole, fraction, comma := bytes.Cut(text, []byte(",")); err != nil && comma {
		v, err = strconv.ParseFloat(string(whole)+"."+string(fraction), 64)
		if digits := strings.TrimLeft(string(whole), "+-0"); err == nil && len(fraction) == 3 && len(digits) >= 1 && len(digits) <= 3 {
			n.fail("%s %q is ambiguous: its comma may part thousands or start a fraction; write a decimal point", what, string(text))
		}
	}
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		n.fail("%s %s is not a number", what, textfile.Excerpt(string(text)))
		return 0
	}
	return v
}

func (n *numbers) coordinate(what string, text []byte) float64 {
	return n.metres(what, n.parse(what, text))
}

func (n *numbers) metres(what string, v float64) float64 {
	if math.Abs(v) > motion.MaxCoordinate {
		n.fail("%s %g is past the limit of %.0f m", what, v, motion.MaxCoordinate)
	}
	return v
}

func (n *numbers) time(text []byte) time.Duration { return n.seconds(n.parse("the time", text)) }

func (n *numbers) seconds(v float64) time.Duration {
	switch {
	case v < 0:
		n.fail("the time %g is negative", v)
	case v > motion.MaxTime.Seconds():
		n.fail("the time %g is past the limit of %.0f s; times count from the start of the run", v, motion.MaxTime.Seconds())
	default:
		return units.Seconds(v)
	}
	return 0
}

func (n *numbers) speed(text []byte) float64 {
	v := n.parse("the speed", text)
	if v < 0 {
		n.fail("the speed %g is negative", v)
	}
	return v
}
