// Package lab is the netns engine: it runs trials in real time, with a network namespace and an
// agent process for each node.
package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sys/unix"

	"meshlab/experiments/internal/lab/ledger"
	"meshlab/experiments/internal/lab/supervisor"
	"meshlab/experiments/internal/trial"
	"meshlab/internal/fault"
	"meshlab/internal/lab/control"
	"meshlab/internal/lab/standing"
	"meshlab/internal/realtime"
	"meshlab/linkemu"
)

// Init takes over a process that a lab has started, and returns in any other.
func Init() {
	serve, name := supervisor.Serve, "meshlab-lab"
	switch control.Role() {
	case "":
		return
	case control.AgentRole:
		serve, name = supervisor.ServeAgent, "meshlab-agent"
	}
	_ = os.WriteFile("/proc/self/comm", []byte(name), 0) // or ps would call it "exe"
	if err := serve(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

// Available says why this machine cannot make a lab, if it cannot.
func Available() error { return control.Probe().Labs() }

// Run implements trial.Engine.
func (e Engine) Run(ctx context.Context, t *trial.Trial, watch trial.Watch) (trial.Outcome, error) {
	play, err := prepare(t, e.Backend)
	if err != nil {
		return trial.Outcome{}, err
	}
	if watch.PcapDir != "" {
		if play.PcapDir, err = filepath.Abs(watch.PcapDir); err != nil {
			return trial.Outcome{}, err
		}
	}
	if e.Standing != "" {
		return runStanding(ctx, e.Standing, play, watch)
	}
	return runAlone(ctx, play, watch)
}

var site worksite

func runAlone(ctx context.Context, play supervisor.Play, watch trial.Watch) (trial.Outcome, error) {
	leave := site.enter()
	defer leave()
	lab, err := control.Launch(ctx, control.Build{Names: play.Trial.Topology.Names()}, nil)
	if err != nil {
		return trial.Outcome{}, err
	}
	defer func() {
		defer site.enter()()
		lab.End()
	}()
	defer context.AfterFunc(ctx, lab.End)()
	if err := makeReady(ctx, lab, play); err != nil {
		return trial.Outcome{}, err
	}
	leave()
	site.await(ctx)
	_ = lab.Send(true) // a lab that is lost does not answer either
	return follow(lab.Conn, play, watch, func(err error) error { return lab.Lost(ctx, err) })
}

// makeReady has a new lab start its agents. It then waits for one more message.
func makeReady(ctx context.Context, lab *control.Supervisor, play supervisor.Play) error {
	var ready supervisor.Update
	err := lab.Send(play)
	if err == nil {
		err = lab.Receive(&ready)
	}
	if err != nil {
		return lab.Lost(ctx, err)
	}
	return control.Error(ready.Err)
}

func runStanding(ctx context.Context, name string, play supervisor.Play, watch trial.Watch) (trial.Outcome, error) {
	lab, err := standing.Find(name)
	if err != nil {
		return trial.Outcome{}, err
	}
	if !slices.Equal(lab.Names(), play.Trial.Topology.Names()) {
		return trial.Outcome{}, fault.Usage(fmt.Errorf("this run has other nodes than lab %s; name a scenario, and it gets a lab of its own", name))
	}
	conn, err := lab.Open(control.Request{Verb: control.Run})
	if err != nil {
		return trial.Outcome{}, err
	}
	hangUp := func() { _ = conn.Close() }
	defer hangUp()
	defer context.AfterFunc(ctx, hangUp)()
	if err := conn.Send(play); err != nil {
		return trial.Outcome{}, cmp.Or(ctx.Err(), err)
	}
	return follow(conn, play, watch, func(error) error {
		return cmp.Or(ctx.Err(), fmt.Errorf("lab %s went down during the run", name))
	})
}

// follow listens as a supervisor plays a trial. The function lost explains a connection that has failed.
func follow(conn *control.Conn, play supervisor.Play, watch trial.Watch, lost func(error) error) (trial.Outcome, error) {
	book, err := ledger.New(play.Trial, play.Backend == supervisor.Netem, watch.Events)
	if err != nil {
		return trial.Outcome{}, err
	}
	for {
		var update supervisor.Update
		switch err := conn.Receive(&update); {
		case err != nil:
			return trial.Outcome{}, lost(err)
		case update.Err != "":
			return trial.Outcome{}, errors.New(update.Err)
		case update.Done:
			late, overloaded := book.Close()
			return trial.Outcome{Engine: "netns", Backend: play.Backend, LateP99: &late, Overloaded: overloaded}, nil
		case update.Batch != nil:
			batch, err := realtime.Unpack(update.Batch)
			if err != nil {
				return trial.Outcome{}, err
			}
			book.Add(update.Source, batch)
		case watch.Progress != nil:
			watch.Progress(update.Reached)
		}
	}
}

// Check finds what would keep a trial from running, without building its lab.
func (e Engine) Check(t *trial.Trial) error {
	_, err := prepare(t, e.Backend)
	return err
}

func prepare(t *trial.Trial, backend string) (play supervisor.Play, err error) {
	machine := control.Probe()
	if err := machine.Labs(); err != nil {
		return play, err
	}
	play.Trial = t
	if play.Backend, err = chooseBackend(backend, t.Radio, machine.Netem); err != nil {
		return play, err
	}
	daemon := len(t.Protocol.Command) > 0
	if daemon {
		if play.Daemon, err = daemonCommand(t, machine); err != nil {
			return play, err
		}
	}
	return play, checkFiles(len(t.Topology.Names()), daemon)
}

func chooseBackend(wanted string, radio linkemu.Config, noNetem error) (string, error) {
	switch {
	case wanted == supervisor.User:
		return supervisor.User, nil
	case radio.Model == linkemu.Ideal && noNetem == nil:
		return supervisor.Netem, nil
	case wanted != supervisor.Netem:
		return supervisor.User, nil
	case radio.Model != linkemu.Ideal:
		return "", fault.Usage(fmt.Errorf("netem has no shared channel for the %s radio; use --backend user", radio.Model))
	}
	return "", fmt.Errorf("the netem back end cannot run here: %w", noNetem)
}

func daemonCommand(t *trial.Trial, machine control.Abilities) (control.Command, error) {
	protocol := t.Protocol
	if err := errors.Join(machine.Mounts, machine.Sysctl); err != nil {
		return control.Command{}, fmt.Errorf("%s needs kernel forwarding and a /run of its own in each node, but %w", protocol.Name, err)
	}
	dir, err := filepath.Abs(protocol.Dir)
	if err != nil {
		return control.Command{}, err
	}
	path, err := control.FindProgram(protocol.Command[0], dir)
	if err != nil {
		return control.Command{}, fault.Usage(fmt.Errorf("the command of protocol %s: %w", protocol.Name, err))
	}
	return control.Command{Path: path, Args: protocol.Command, Dir: dir, Env: os.Environ()}, nil
}

func checkFiles(nodes int, daemon bool) error {
	var limit unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_NOFILE, &limit); err != nil {
		return err
	}
	if needed := control.FilesNeeded(nodes, daemon); needed > limit.Max {
		return fmt.Errorf("%d nodes need %d open files, and the limit is %d; raise it with `ulimit -n %d`", nodes, needed, limit.Max, needed)
	}
	return nil
}
