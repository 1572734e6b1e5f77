package scenario

import (
	"cmp"
	"math"
	"time"

	"meshlab/experiments/internal/flowfile"
	"meshlab/experiments/internal/trial"
	"meshlab/experiments/internal/yamltree"
	"meshlab/internal/seeded"
	"meshlab/internal/units"
)

var (
	flowKeys = []string{"from", "to", "rate", "size", "start", "stop"}
	// flowSourceKeys say where the flows of a map come from.
	flowSourceKeys = []string{"random", "file"}
	flowMapKeys    = []string{"random", "file", "rate", "size", "start", "stop", "spread"}
)

// The defaults of random flows.
const (
	nodesPerFlow = 5
	mostFlows    = 10
	widestSpread = 10 * time.Second
)

// traffic is a scenario's flows before the random ones are drawn.
type traffic struct {
	origin  yamltree.Origin
	listed  []trial.Flow
	origins []yamltree.Origin // of each listed flow

	random  int
	pattern trial.Flow    // of each random flow
	spread  time.Duration // their starts are drawn from this long after the pattern's
}

// expandFlows writes the name of a file as a map, so that a path can reach into it.
func expandFlows(v *value) (*value, error) {
	switch {
	case v.Kind == yamltree.Empty:
		return nil, v.Errorf("flows has no value; write [] for none")
	case v.Kind == yamltree.Scalar:
		return yamltree.NewMap(v.Origin).With("file", v), nil
	case v.Get("from") != nil || v.Get("to") != nil:
		return yamltree.NewList(v.Origin, v), nil
	}
	return v, nil
}

func (l *loader) traffic(v *value, net *network, duration time.Duration) (*traffic, error) {
	t := &traffic{origin: v.Origin}
	var err error
	switch {
	case v.Kind == yamltree.List:
		err = t.readList(v, net)
	case v.Get("file") != nil:
		err = t.readFile(l, v, net)
	default:
		err = t.readRandom(v, len(net.names), duration)
	}
	if err == nil && t.packets(duration) > maxPackets {
		err = v.Errorf("the flows send %.3g packets in a run, past the limit of %d", t.packets(duration), maxPackets)
	}
	return t, err
}

// readPace reads all that a flow has beside its ends.
func readPace(s *section, flow *flowfile.Flow) {
	read(s, "rate", &flow.Rate, flowfile.ParseRate)
	read(s, "size", &flow.Size, flowfile.ParseSize)
	read(s, "start", &flow.Start, units.Duration)
	read(s, "stop", &flow.Stop, units.Duration)
}

func (t *traffic) readList(list *value, net *network) error {
	for _, entry := range list.Items {
		flow := flowfile.Default()
		s := open(entry, "a flow", flowKeys)
		s.require("from", "to")
		optional(s, "from", net.find)
		optional(s, "to", net.find)
		readPace(s, &flow)
		if s.err != nil {
			return s.err
		}
		flow.From, flow.To = s.TextOf("from"), s.TextOf("to")
		if err := t.add(flow, entry.Origin, net); err != nil {
			return err
		}
	}
	return nil
}

// readFile lets the map's own values replace those of every flow in the file.
func (t *traffic) readFile(l *loader, v *value, net *network) error {
	s := open(v, "flows", flowMapKeys)
	if s.oneOf(flowSourceKeys); s.err != nil {
		return s.err
	}
	if spread := v.Get("spread"); spread != nil {
		return spread.Errorf("spread is for random flows; a file gives each flow its own start")
	}
	file, err := l.files.flows(v.Get("file"))
	if err != nil {
		return err
	}
	l.pass(file.path, file.content.Notes)
	for _, flow := range file.content.Flows {
		if readPace(s, &flow); s.err != nil {
			return s.err
		}
		flow.From, flow.To = net.undoDecimals(flow.From), net.undoDecimals(flow.To)
		if err := t.add(flow, yamltree.Origin{File: file.path, Line: flow.Line}, net); err != nil {
			return err
		}
	}
	return nil
}

func (t *traffic) add(flow flowfile.Flow, origin yamltree.Origin, net *network) error {
	from, err := net.find(flow.From)
	if err != nil {
		return origin.Blame(err)
	}
	to, err := net.find(flow.To)
	if err != nil {
		origin.Line = cmp.Or(flow.ToLine, origin.Line)
		return origin.Blame(err)
	}
	if err := flow.Check(); err != nil {
		return origin.Blame(err)
	}
	t.listed, t.origins = append(t.listed, flow.Between(from, to)), append(t.origins, origin)
	return nil
}

func (t *traffic) readRandom(v *value, nodes int, duration time.Duration) error {
	pairs := int64(nodes) * int64(nodes-1)
	t.random = int(min(pairs, mostFlows, int64(max(1, nodes/nodesPerFlow))))
	if v.Get("start") == nil {
		t.spread = min(widestSpread, duration/10)
	}
	flow := flowfile.Default()
	s := open(v, "flows", flowMapKeys)
	read(s, "random", &t.random, whole(0, flowfile.MaxFlows))
	read(s, "spread", &t.spread, timeUpTo(maxDuration))
	if readPace(s, &flow); s.err != nil {
		return s.err
	}
	if err := flow.Check(); err != nil {
		return v.Blame(err)
	}
	if int64(t.random) > pairs {
		return v.Get("random").Errorf("%d random flows need as many pairs of a sender and a receiver, and %d nodes have %d", t.random, nodes, pairs)
	}
	t.pattern = flow.Between(0, 0)
	t.spread = min(t.spread, flow.Stop-flow.Start)
	return nil
}

// packets is about how many a run sends.
func (t *traffic) packets(duration time.Duration) float64 {
	sent := func(flow trial.Flow) float64 {
		n := math.Ceil(max(0, min(flow.Stop, duration)-flow.Start).Seconds() * flow.Rate)
		if flow.MaxPackets > 0 {
			return min(n, float64(flow.MaxPackets))
		}
		return n
	}
	total := float64(t.random) * sent(t.pattern)
	for _, flow := range t.listed {
		total += sent(flow)
	}
	return total
}

// forSeed draws the random flows one by one, so the flows of a smaller number are among those of
// a larger one. No two have the same sender and receiver.
func (t *traffic) forSeed(seed int64, nodes int) []trial.Flow {
	if t.random == 0 {
		return t.listed
	}
	rand := seeded.New(seed, "flows", 0)
	flows := make([]trial.Flow, 0, t.random)
	taken := map[[2]int]bool{}
	for len(flows) < t.random {
		flow := t.pattern
		flow.From, flow.To = rand.IntN(nodes), rand.IntN(nodes)
		flow.Start += time.Duration(rand.Float64() * float64(t.spread)).Truncate(time.Microsecond)
		if ends := [2]int{flow.From, flow.To}; flow.From != flow.To && !taken[ends] {
			taken[ends] = true
			flows = append(flows, flow)
		}
	}
	return flows
}

// originOf is where the flow with an index was written.
func (t *traffic) originOf(flow int) yamltree.Origin {
	if t.random > 0 {
		return t.origin
	}
	return t.origins[flow]
}
