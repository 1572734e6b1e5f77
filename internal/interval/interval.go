// Package interval estimates a mean over seeds.
package interval

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const confidence = 0.95

// Estimate is a mean over seeds, whose 95% confidence interval is Mean ± Margin.
type Estimate struct {
	N      int     // the seeds in which the value exists
	Mean   float64 // NaN if N is 0
	Margin float64 // NaN if N is below 2
}

// Of uses Student's t distribution, since seeds are few.
func Of(values []float64) Estimate {
	switch len(values) {
	case 0:
		return Estimate{Mean: math.NaN(), Margin: math.NaN()}
	case 1:
		return Estimate{N: 1, Mean: values[0], Margin: math.NaN()}
	}
	n := float64(len(values))
	mean, deviation := stat.MeanStdDev(values, nil)
	t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile((1 + confidence) / 2)
	return Estimate{N: len(values), Mean: mean, Margin: t * stat.StdErr(deviation, n)}
}
