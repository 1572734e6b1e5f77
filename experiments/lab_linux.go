package experiments

import (
	"context"

	"meshlab/experiments/internal/lab"
	"meshlab/experiments/internal/scenario"
	"meshlab/internal/lab/standing"
)

// LabOptions say how to build a standing lab.
type LabOptions struct {
	Name    string
	Backend string // netem, user, or auto if empty
	Play    bool   // the nodes move; without it they are held at time 0
}

// Up builds a lab that outlives this process, with the scenario's first protocol and attack case.
// It returns when every node is ready. `meshlab down` removes the lab.
func Up(ctx context.Context, s *Scenario, o LabOptions) error {
	if err := s.plan.Fits(scenario.Netns); err != nil {
		return err
	}
	first, err := s.plan.Trial(0)
	if err != nil {
		return err
	}
	return lab.Up(ctx, lab.Plan{Name: o.Name, Backend: o.Backend, Trial: first, Play: o.Play, Keep: s.plan.Save})
}

// LoadLab returns a standing lab's scenario as it was at Up. Run runs it in that lab.
func LoadLab(name string, overrides Overrides) (*Scenario, error) {
	found, err := standing.Find(name)
	if err != nil {
		return nil, err
	}
	if overrides.Engine == "" || overrides.Engine == scenario.Auto {
		overrides.Engine = scenario.Netns
	}
	plan, err := scenario.LoadSaved(found.Folder, scenario.Overrides(overrides))
	if err != nil {
		return nil, err
	}
	return &Scenario{plan: plan, standing: lab.Engine{Standing: name, Backend: found.Asked}}, nil
}
