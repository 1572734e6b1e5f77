package experiments

import (
	"errors"

	"meshlab/experiments/internal/scenario"
	"meshlab/experiments/internal/sim"
	"meshlab/experiments/internal/trial"
)

// engine is what runs a scenario's trials.
type engine struct {
	trial.Engine
	name string // scenario.Sim or scenario.Netns
}

// chooseEngine settles auto. An engine that was named never falls back.
func chooseEngine(s *Scenario, o Options) (engine, error) {
	simulator := engine{sim.Engine{}, scenario.Sim}
	if s.plan.Engine == scenario.Sim {
		return simulator, nil
	}
	lab, err := netnsEngine(o)
	if err != nil && s.plan.Engine == scenario.Auto {
		o.notice("using the sim engine: %v", err)
		return simulator, nil
	}
	return engine{lab, scenario.Netns}, err
}

// netnsEngine fails, with the reason, where namespaces cannot be made.
func netnsEngine(Options) (trial.Engine, error) {
	return nil, errors.New("this build has no netns engine")
}
