package experiments

import (
	"io"
	"slices"

	"meshlab/experiments/internal/scenario"
	"meshlab/experiments/internal/store"
	"meshlab/internal/build"
	"meshlab/results"
)

// This file puts a scenario in the store's terms, which must stay as they are when scenarios change.

func originOf(plan *scenario.Scenario, engine string) store.Origin {
	inputs := []store.Input{}
	for _, input := range plan.Inputs {
		inputs = append(inputs, store.Input{Name: input.Name, SHA256: input.SHA256})
	}
	return store.Origin{
		Format: results.Format, Meshlab: build.Version(), ID: store.NewID(engine, plan.Identity, inputs),
		Engine: engine, Name: plan.Name, Scenario: plan.Resolved, Inputs: inputs,
	}
}

func inputsOf(plan *scenario.Scenario) func(name string) (io.ReadCloser, error) {
	return func(name string) (io.ReadCloser, error) {
		return plan.Inputs[slices.IndexFunc(plan.Inputs, func(i scenario.Input) bool { return i.Name == name })].Open()
	}
}

func sweepOf(plan *scenario.Scenario, origin store.Origin) store.Sweep {
	sweep := store.Sweep{Origin: origin, Seeds: plan.Runs, Attacks: plan.Attacks, Protocols: plan.Protocols}
	runsPerPoint := plan.Runs * len(plan.Attacks) * len(plan.Protocols)
	for index := 0; index < plan.Len(); index += runsPerPoint {
		first := keyOf(plan, index)
		sweep.Points = append(sweep.Points, store.Point{Vary: first.Vary, FirstSeed: first.Seed})
	}
	return sweep
}

func keyOf(plan *scenario.Scenario, index int) store.Key {
	point := plan.Point(index)
	key := store.Key{Seed: point.Seed, Attack: point.Attack, Protocol: point.Protocol}
	for _, varied := range point.Vary {
		key.Vary = append(key.Vary, results.Setting(varied))
	}
	return key
}
