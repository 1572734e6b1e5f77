package experiments_test

import (
	"slices"
	"testing"

	"meshlab/experiments"
	"meshlab/results"
)

// simulate runs a built-in scenario, and returns a way to find a run by protocol and attack case.
func simulate(t *testing.T, name string, overrides experiments.Overrides) func(protocol, attack string) *results.Run {
	t.Helper()
	overrides.Engine = "sim"
	s, err := experiments.Load(name, overrides)
	if err != nil {
		t.Fatal(err)
	}
	runs := runExplained(t, s)
	return func(protocol, attack string) *results.Run {
		t.Helper()
		i := slices.IndexFunc(runs, func(r *results.Run) bool { return r.Protocol == protocol && r.Attack == attack })
		if i < 0 {
			t.Fatalf("there is no run of %s under %s", protocol, attack)
		}
		return runs[i]
	}
}

func TestFigure1(t *testing.T) {
	run := simulate(t, "figure1", experiments.Overrides{})
	fooled := map[[2]string]float64{{"aodv", "blackhole"}: 0.05, {"aodv", "selfish-withdrawn"}: 0.3, {"rdvb", "selfish-withdrawn"}: 0.3}
	for _, protocol := range []string{"aodv", "rdvb", "rdvbs"} {
		for _, attack := range []string{"none", "blackhole", "selfish-withdrawn"} {
			pdr := *run(protocol, attack).PDR
			if most, is := fooled[[2]string{protocol, attack}]; is && pdr > most || !is && pdr < 0.95 {
				t.Errorf("%s under %s delivers %.3f", protocol, attack, pdr)
			}
		}
	}
	if accused := run("rdvbs", "selfish-withdrawn").Accused; !slices.Equal(accused, []string{"c2"}) {
		t.Errorf("rdvbs accuses %q", accused)
	}
}

func TestRDVBSHoldsOnAMovingFieldWhereAODVCollapses(t *testing.T) {
	run := simulate(t, "mobile", experiments.Overrides{Attacks: []string{"none", "blackhole:3"}})
	calm, attacked, defended := *run("aodv", "none").PDR, *run("aodv", "blackhole").PDR, *run("rdvbs", "blackhole").PDR
	if calm < 0.85 || attacked > 0.5 || defended < 0.85*calm {
		t.Errorf("aodv delivers %.3f, and under attack %.3f; rdvbs under attack %.3f", calm, attacked, defended)
	}
}

func TestEachProtocolDeliversOnAStillFieldAndAccusesNobody(t *testing.T) {
	names := []string{"aodv", "aomdv", "deng", "raodv", "rdvb", "rdvbs", "brrp", "bhr", "bulwark", "fcs", "phs"}
	run := simulate(t, "mobile", experiments.Overrides{
		Protocols: names, Attacks: []string{"none"}, Duration: "60", Set: []string{"topology.trace=../scripts/peers/traces/static.ns2"},
	})
	for _, name := range names {
		if r := run(name, "none"); *r.PDR < 0.97 || len(r.Accused) > 0 {
			t.Errorf("%s delivers %.3f, and accuses %q", name, *r.PDR, r.Accused)
		}
	}
}

func TestEachDefenceWinsBackHalfOfWhatItsAttackTakes(t *testing.T) {
	for _, c := range []struct {
		base, attack, label string
		defences            []string
	}{
		{"aodv", "{kind: blackhole, count: 1}", "blackhole", []string{"deng", "bhr", "phs"}},
		{"aomdv", "{kind: blackhole, count: 3}", "blackhole", []string{"brrp"}},
		{"aodv", "{kind: blackhole-coop, count: 4}", "blackhole-coop", []string{"rdvbs"}},
		{"aodv", "{kind: selfish-withdrawn, share: 30%}", "selfish-withdrawn", []string{"rdvbs"}},
		{"aodv", "{kind: grayhole, count: 3, lure: true}", "grayhole", []string{"fcs", "phs"}},
	} {
		run := simulate(t, "mobile", experiments.Overrides{
			Protocols: append(c.defences, c.base), Duration: "130", Set: []string{"attacks=[none, " + c.attack + "]"},
		})
		calm, attacked := *run(c.base, "none").PDR, *run(c.base, c.label).PDR
		for _, defence := range c.defences {
			if defended := *run(defence, c.label).PDR; defended < (calm+attacked)/2 || attacked > calm-0.1 {
				t.Errorf("%s takes %s from %.3f to %.3f, and %s delivers %.3f", c.attack, c.base, calm, attacked, defence, defended)
			}
		}
	}
}
