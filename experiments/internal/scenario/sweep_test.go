package scenario

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"golang.org/x/sync/errgroup"

	"meshlab/experiments/internal/trial"
)

const sweeps = `
topology: {waypoint: {nodes: 30}}
duration: 10s
runs: 3
protocols: [aodv, rdvbs]
attacks: [none, blackhole]
flows: {random: 6}
vary: {attacks.blackhole.count: [0, 2, 9]}
`

func TestDrawsArePairedAndNested(t *testing.T) {
	s := mustLoad(t, sweeps, Overrides{})
	first, smaller, distinct := map[int64]*trial.Trial{}, map[int64][]int{}, map[string]bool{}
	for i, made := range trials(t, s) {
		point, attackers := s.Point(i), made.Attack.Attackers()
		if first[made.Seed] == nil {
			first[made.Seed] = made
		}
		same(t, "flows", made.Flows, first[made.Seed].Flows)
		same(t, "movement", made.Topology, first[made.Seed].Topology)
		same(t, "seed", made.Seed, point.Seed)
		if point.Attack == "none" {
			same(t, "attackers", attackers, nil)
			continue
		}
		same(t, "label", made.Attack.Label, "blackhole")
		same(t, "count", fmt.Sprint(len(attackers)), point.Vary[0].Value)
		if slices.ContainsFunc(smaller[made.Seed], func(node int) bool { return !slices.Contains(attackers, node) }) {
			t.Errorf("%v are not among %v", smaller[made.Seed], attackers)
		}
		for _, flow := range made.Flows {
			if slices.Contains(attackers, flow.From) || slices.Contains(attackers, flow.To) {
				t.Errorf("an end of %+v is among the attackers %v", flow, attackers)
			}
		}
		smaller[made.Seed], distinct[fmt.Sprint(attackers)] = attackers, true
	}
	same(t, "sets of attackers: none, and two for each seed", len(distinct), 7)
	if slices.Equal(first[1].Flows, first[2].Flows) || first[1].Topology == first[2].Topology {
		t.Error("two seeds share their flows or movement")
	}
}

func TestTrialsCanBeMadeSideBySide(t *testing.T) {
	s := mustLoad(t, sweeps, Overrides{Runs: "12", Set: []string{"vary.topology.waypoint.nodes=[25, 40]", "radio.retries=1"}})
	var group errgroup.Group
	for i := range s.Len() {
		group.Go(func() error {
			made, err := s.Trial(i)
			if err == nil {
				same(t, "nodes", fmt.Sprint(len(made.Topology.Names())), s.Point(i).Vary[1].Value)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
}

func TestSharesAreOfAllNodes(t *testing.T) {
	for share, want := range map[string]int{"0%": 0, "0.1%": 1, "29%": 15, "30%": 15, "0.5": 25} {
		s := mustLoad(t, "topology: {line: 50}", Overrides{Attacks: []string{"selfish-data:" + share}})
		same(t, share, len(trials(t, s)[0].Attack.Attackers()), want)
	}
}

func TestLabels(t *testing.T) {
	s := mustLoad(t, `
topology: {line: 20}
protocols: [AODV, {name: aodv, hellos: true}, rdvb]
attacks:
  - none
  - {kind: selfish-data, share: 30%}
  - {kind: blackhole, count: 1}
  - {kind: blackhole, share: 10%}
  - {kind: blackhole, nodes: [7, 12]}
  - {kind: blackhole, count: 1, start: 5s}
  - [{kind: blackhole}, {kind: selfish-silent, label: Both}]
`, Overrides{})
	same(t, "protocols", s.Protocols, []string{"aodv", "aodv hellos=true", "rdvb"})
	same(t, "attacks", s.Attacks, []string{"none", "selfish-data", "blackhole:1", "blackhole:10%", "blackhole@7,12", "blackhole:1 start=5s", "Both"})
}

func TestPaths(t *testing.T) {
	const text = `
topology: {line: 30}
flows: []
attacks:
  - none
  - {kind: blackhole, share: 10%, label: few}
  - selfish-data
  - [{kind: blackhole, nodes: [1]}, selfish-silent]
`
	for path, want := range map[string][]int{
		"attacks.1.count":                {0, 5, 1, 2},
		"attacks[2].count":               {0, 3, 5, 2},
		"attacks.few.count":              {0, 5, 1, 2},
		"attacks.blackhole.count":        {0, 5, 1, 6},
		"attacks.selfish-silent.count":   {0, 3, 1, 6},
		"attacks.3.selfish-silent.count": {0, 3, 1, 6},
		"attacks.3.0.count":              {0, 3, 1, 6},
		"attacks.*.count":                {0, 5, 5, 10},
		"attacks.count":                  {0, 5, 5, 10},
	} {
		var got []int
		for _, made := range trials(t, mustLoad(t, text, Overrides{Set: []string{path + "=5"}})) {
			got = append(got, len(made.Attack.Attackers()))
		}
		same(t, path, got, want)
	}
}

func TestOverrides(t *testing.T) {
	s := mustLoad(t, everyKey, Overrides{
		Protocols: []string{"chatty,rdvbs"}, Attacks: []string{"blackhole@x,y"}, Seed: "3", Runs: "1", Duration: "5s", Engine: "auto",
		Set: []string{"radio.queue=4", "protocols.rdvbs.tolerance=5%", "flows.rate=2", "topology.links.0.loss=50%"},
	})
	all := trials(t, s)
	same(t, "points", []Point{s.Point(0), s.Point(1)}, []Point{{"chatty", "blackhole", 3, nil}, {"rdvbs", "blackhole", 3, nil}})
	same(t, "engine", s.Engine, Sim)
	same(t, "kept parameters", all[0].Protocol.Params, map[string]string{"hellos": "true"})
	same(t, "set parameters", all[1].Protocol.Params, map[string]string{"tolerance": "5%"})
	same(t, "attackers", all[1].Attack.Attackers(), []int{4, 5})
	same(t, "queue", all[1].Radio.Queue, 4)
	same(t, "rate", all[1].Flows[0].Rate, 2)
	same(t, "link", all[1].Radio.ForLink(all[1].Topology, 0, 1).Loss, 0.5)
	same(t, "warnings", s.Warnings, []string{"s:15: radio.queue is not varied, since a flag sets it", `s:17: protocol: "aodv" is not run, so this expect line is not judged`})

	s = mustLoad(t, sweeps, Overrides{Attacks: []string{"none"}, Set: []string{"topology.grid=3x4"}})
	same(t, "runs without the varied case", s.Len(), 6)
	same(t, "nodes", len(trials(t, s)[0].Topology.Names()), 12)

	s = mustLoad(t, sweeps, Overrides{Attacks: []string{"blackhole:10%"}, Runs: "1"})
	same(t, "runs with the varied count held", s.Len(), 2)

	flows := trials(t, mustLoad(t, line+"flows: flows.csv", Overrides{Set: []string{"flows.size=64"}}))[0].Flows
	same(t, "a file's sizes", []int{flows[0].Size, flows[1].Size}, []int{64, 64})
}

const expectations = line + `
protocols: [aodv, rdvbs]
attacks: [none, selfish-data]
vary: {radio.loss: [0%, 5%]}
expect:
  - {protocol: rdvbs, attack: selfish-data, pdr: ">= 85% * aodv under none - 0.05"}
  - {vary: {radio.loss: 5%}, delay_ms: {p95: ["> 1", "< 2"]}, falsely_accused: 0}
  - {control_by_type.RREQ: "<= aodv"}
`

func TestExpectations(t *testing.T) {
	s := mustLoad(t, expectations, Overrides{})
	var texts []string
	var judged []int
	for _, e := range s.Expectations {
		texts, judged = append(texts, e.Text), append(judged, 0)
		for i := range s.Len() {
			if e.Applies(s.Point(i)) {
				judged[len(judged)-1]++
			}
		}
	}
	same(t, "texts", texts, []string{
		"pdr >= 85% * aodv under none - 0.05", "delay_ms.p95 > 1", "delay_ms.p95 < 2", "falsely_accused == 0", "control_by_type.RREQ <= aodv",
	})
	same(t, "rows judged", judged, []int{2, 4, 4, 4, 4})
	relative, above := s.Expectations[0], s.Expectations[1]
	same(t, "other row", *relative.Other, Reference{"aodv", "none"})
	same(t, "verdicts",
		[]bool{relative.Holds(0.8, 1), relative.Holds(0.79, 1), relative.Holds(1, math.NaN()), above.Holds(1, 0), above.Holds(1.1, 0), above.Holds(math.NaN(), 0)},
		[]bool{true, false, false, false, true, false})
}
