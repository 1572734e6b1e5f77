package scenario

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"meshlab/experiments/internal/yamltree"
	"meshlab/topology"
)

// Review is what was understood of a file, and what looks like a mistake in it.
type Review struct {
	Facts    [][2]string // a name and a value each
	Warnings []string
}

func (r *Review) say(name, format string, args ...any) {
	r.Facts = append(r.Facts, [2]string{name, fmt.Sprintf(format, args...)})
}

func (r *Review) warn(at yamltree.Origin, format string, args ...any) {
	r.Warnings = append(r.Warnings, at.Errorf(format, args...).Error())
}

// Review plays the topology through at a radio range.
func (c *Contents) Review(reach float64) (Review, error) {
	r := Review{Warnings: slices.Clone(c.Warnings)}
	if c.Topology == nil {
		r.say("format", "%s", c.format)
		r.describeFlows(c.Flows)
		return r, nil
	}
	if err := c.Topology.CheckRange(reach); err != nil {
		return r, c.origin.Blame(err)
	}
	if c.scenario != nil {
		r.reviewScenario(c, reach)
		return r, nil
	}
	r.say("format", "%s", c.Topology.Format())
	summary := c.Topology.Summarise(reach, 0, nil)
	r.describeTopology(c.Topology, summary, reach, c.origin)
	if !c.Topology.IsGraph() && !summary.Moves {
		r.warn(c.origin, "nobody moves")
	}
	return r, nil
}

func (r *Review) reviewScenario(c *Contents, reach float64) {
	s, t, net := c.scenario, c.trial, c.first.network
	r.describeRuns(s, t.Duration)
	var ends [][2]int
	for _, flow := range t.Flows {
		ends = append(ends, [2]int{flow.From, flow.To})
	}
	summary := t.Topology.Summarise(reach, t.Duration, ends)
	r.say("radio", "%s", strings.Trim(describeRadio(t.Radio, net).String(), "{}"))
	r.say("topology", "%s", t.Topology.Format())
	r.describeTopology(t.Topology, summary, reach, net.origin)
	r.describeFlows(c.Flows)

	if !net.listed && net.kind != "static" && !summary.Moves {
		r.warn(net.origin, "nobody moves within the duration of %s", seconds(t.Duration))
	}
	if first := slices.Index(summary.Joined, false); first >= 0 {
		others := len(slices.DeleteFunc(summary.Joined, func(joined bool) bool { return joined })) - 1
		r.warn(c.first.traffic.originOf(first), "the flow's ends, %q and %q, are never connected%s%s",
			c.Flows[first].From, c.Flows[first].To, ifSampled(summary, " at the times sampled"), likewise(others))
	}
}

func (r *Review) describeRuns(s *Scenario, duration time.Duration) {
	r.say("format", "scenario")
	factors := []string{counted(len(s.Protocols), "protocol"), counted(len(s.Attacks), "attack case"), counted(s.Runs, "seed")}
	if len(s.sweep) > 0 {
		factors = append(factors, counted(s.sweep.size(), "combination"))
	}
	r.say("runs", "%d: %s", s.Len(), strings.Join(factors, " x "))
	r.say("protocols", "%s", strings.Join(s.Protocols, ", "))
	r.say("attacks", "%s", strings.Join(s.Attacks, ", "))
	for _, a := range s.sweep {
		r.say("vary", "%s: %s", a.name, strings.Join(a.texts, ", "))
	}
	if len(s.Expectations) > 0 {
		r.say("expect", "%s", counted(len(s.Expectations), "condition"))
	}
	r.say("engine", "%s", s.Engine)
	if len(s.sweep) > 0 || s.Runs > 1 {
		r.say("first run", "seed %d, described below", s.firstSeeds[0])
	}
	r.say("duration", "%s", seconds(duration))
}

func (r *Review) describeTopology(t *topology.Topology, summary topology.Summary, reach float64, at yamltree.Origin) {
	r.say("nodes", "%d", len(t.Names()))
	atRange := ""
	if !t.IsGraph() {
		atRange = fmt.Sprintf(" at a range of %g m", reach)
		r.say("time span", "%s to %s", seconds(summary.Start), seconds(summary.End))
		r.say("area", "%.0f m x %.0f m", summary.Max.X-summary.Min.X, summary.Max.Y-summary.Min.Y)
		r.say("top speed", "%.1f m/s", summary.TopSpeed)
	} else {
		r.say("links", "%.0f", summary.MeanDegree*float64(len(t.Names()))/2)
	}
	r.say("mean degree", "%.1f%s", summary.MeanDegree, atRange)
	// Rounding down keeps 100% for a network that never parts.
	r.say("in one piece", "%g%% of the time%s", math.Floor(summary.OnePiece*1000+1e-6)/10, ifSampled(summary, ", from samples"))
	if summary.MeanDegree == 0 {
		r.warn(at, "nobody is ever in range of anybody%s", atRange)
	}
}

func (r *Review) describeFlows(flows []Flow) {
	if len(flows) == 0 {
		r.say("flows", "0")
		return
	}
	var packets, bits float64
	earliest, latest := flows[0].Start, flows[0].Start
	ends := map[string]bool{}
	for _, flow := range flows {
		packets += flow.Rate
		bits += flow.Rate * float64(8*flow.Size)
		earliest, latest = min(earliest, flow.Start), max(latest, flow.Start)
		ends[flow.From], ends[flow.To] = true, true
	}
	r.say("flows", "%d among %d nodes", len(flows), len(ends))
	if earliest == latest {
		r.say("starts", "%s", seconds(earliest))
	} else {
		r.say("starts", "%s to %s", seconds(earliest), seconds(latest))
	}
	r.say("load", "%.6g packets/s, %.6g kbit/s of payload", packets, bits/1000)
}

func ifSampled(summary topology.Summary, caveat string) string {
	if summary.Sampled {
		return caveat
	}
	return ""
}

func seconds(d time.Duration) string {
	return formatNumber(float64(d.Round(time.Millisecond).Milliseconds())/1000) + " s"
}

func counted(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return strconv.Itoa(n) + " " + thing
}
