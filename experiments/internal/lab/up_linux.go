package lab

import (
	"context"
	"errors"

	"meshlab/experiments/internal/lab/supervisor"
	"meshlab/experiments/internal/trial"
	"meshlab/internal/lab/control"
	"meshlab/internal/lab/standing"
)

// Plan describes a standing lab.
type Plan struct {
	Name    string
	Backend string
	Trial   *trial.Trial
	Play    bool // the nodes move
	// Keep stores in the lab's folder what later runs will need.
	Keep func(folder string) error
}

// Up builds a standing lab, and returns when every node is ready. After an error, or if this
// process dies first, no process of the lab remains.
func Up(ctx context.Context, plan Plan) (err error) {
	resting := *plan.Trial
	if !plan.Play {
		resting.Topology = resting.Topology.Frozen(0)
	}
	play, err := prepare(&resting, plan.Backend)
	if err != nil {
		return err
	}
	play.Standing = true
	claim, err := standing.Create(plan.Name)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, claim.Release(err == nil)) }()
	names := resting.Topology.Names()
	if err := errors.Join(claim.Describe(names, resting.Protocol.Label, play.Backend, plan.Backend), plan.Keep(claim.Path())); err != nil {
		return err
	}
	lab, err := control.Launch(ctx, control.Build{Names: names, Standing: true}, claim.Folder())
	if err != nil {
		return err
	}
	if err := raise(ctx, lab, claim, play); err != nil {
		lab.End()
		return err
	}
	return nil
}

func raise(ctx context.Context, lab *control.Supervisor, claim *standing.Claim, play supervisor.Play) error {
	stopWatching := context.AfterFunc(ctx, lab.End)
	defer stopWatching()
	if err := makeReady(ctx, lab, play); err != nil {
		return err
	}
	if err := claim.Publish(lab.PID(), lab.Namespaces); err != nil {
		return err
	}
	if err := lab.Detach(); err != nil || !stopWatching() {
		return lab.Lost(ctx, err)
	}
	return nil
}
