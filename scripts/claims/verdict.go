package main

import "fmt"

// The papers give no intervals and leave much unsaid, so a figure is met from this near.
const (
	shareSlack  = 0.05
	numberSlack = 0.25
)

type outcome string

const (
	yes     outcome = "yes"
	no      outcome = "**no**"
	unclear outcome = "unclear"
)

type verdict struct {
	ours    sample
	outcome outcome
}

// share judges a published share, such as a delivery.
func share(published float64, ours sample) verdict {
	return reaches(published, published, shareSlack, ours)
}

// shares judges a published range, which is its own slack.
func shares(least, most float64, ours sample) verdict { return reaches(least, most, 0, ours) }

// about judges any other published number.
func about(published float64, ours sample) verdict {
	return reaches(published, published, numberSlack*published, ours)
}

// reaches holds if our mean is within the slack of a range. A miss that is within our own margin is
// no refutation.
func reaches(least, most, slack float64, ours sample) verdict {
	e := ours.estimate()
	switch miss := max(least-e.Mean, e.Mean-most); {
	case miss <= slack:
		return verdict{ours, yes}
	case miss <= e.Margin:
		return verdict{ours, unclear}
	}
	return verdict{ours, no}
}

// positive judges a claim that one thing exceeds another, from their differences.
func positive(difference sample) verdict {
	switch e := difference.estimate(); {
	case e.Mean-e.Margin > 0:
		return verdict{difference, yes}
	case e.Mean+e.Margin > 0:
		return verdict{difference, unclear}
	}
	return verdict{difference, no}
}

// judge prints verdicts, and notes those that are not what the page's prose explains.
type judge struct{ surprises []error }

// expecting prints a verdict as the table's two columns: our figure, and the outcome.
func (j *judge) expecting(expected outcome) func(verdict) string {
	return func(v verdict) string {
		if v.outcome != expected {
			j.surprises = append(j.surprises, fmt.Errorf("the verdict on %v is %s: rewrite its explanation in scripts/claims", v.ours, v.outcome))
		}
		return fmt.Sprintf("%v | %s", v.ours, v.outcome)
	}
}
