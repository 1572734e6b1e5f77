package supervisor

import (
	"encoding/gob"
	"errors"
	"io"
	"os"
	"time"

	"meshlab/experiments/internal/trial"
	"meshlab/internal/lab/agent"
	"meshlab/internal/lab/control"
	"meshlab/internal/realtime"
)

// setup is the first message to an agent, which answers when it is ready. The second is the epoch.
type setup struct {
	Config   agent.Config
	Flows    map[int]trial.Flow // the node's own, by index
	Duration time.Duration
	End      time.Duration
}

// order is each later message to an agent.
type order uint8

const (
	listRoutes order = iota + 1
	finish
)

// answer is a message from an agent.
type answer struct {
	Batch  *realtime.Batch
	Routes *control.Reply
}

// unbuffered keeps gob from reading ahead, which would hide an order from the loop.
type unbuffered struct{ io.Reader }

func (u unbuffered) ReadByte() (byte, error) {
	var b [1]byte
	_, err := io.ReadFull(u, b[:])
	return b[0], err
}

// agentProcess is the agent's side of its connection.
type agentProcess struct {
	in    *gob.Decoder
	out   *gob.Encoder
	loop  *realtime.Loop
	agent *agent.Agent
	err   error
}

// ServeAgent is the whole life of an agent's process.
func ServeAgent() error {
	socket := os.NewFile(control.ParentFD, "supervisor")
	p := &agentProcess{in: gob.NewDecoder(unbuffered{socket}), out: gob.NewEncoder(socket)}
	var told setup
	if err := p.in.Decode(&told); err != nil {
		return err
	}
	if err := p.prepare(told); err != nil {
		return err
	}
	var epoch realtime.Instant
	if err := errors.Join(p.out.Encode(answer{}), p.in.Decode(&epoch)); err != nil {
		return err
	}
	if err := p.loop.Run(epoch); err != nil || p.err != nil {
		return errors.Join(err, p.err)
	}
	return p.agent.Close()
}

func (p *agentProcess) prepare(told setup) (err error) {
	if p.loop, err = realtime.NewLoop(told.End); err != nil {
		return err
	}
	var journal *realtime.Journal
	if told.End != realtime.Forever {
		journal = realtime.NewJournal(p.loop, told.Config.Spec.Index, func(b realtime.Batch) { p.check(p.out.Encode(answer{Batch: &b})) })
	}
	if p.agent, err = agent.New(told.Config, p.loop, journal); err != nil {
		return err
	}
	own := trial.Trial{Seed: told.Config.Spec.Seed, Duration: told.Duration}
	for index := 0; len(told.Flows) > 0; index++ {
		flow, ours := told.Flows[index]
		if own.Flows = append(own.Flows, flow); ours {
			p.agent.AddFlow(flow.To, flow.Size, own.Schedule(index).Next)
			delete(told.Flows, index)
		}
	}
	return p.loop.Watch(control.ParentFD, p.obey)
}

func (p *agentProcess) obey() (more bool) {
	var next order
	p.check(p.in.Decode(&next))
	switch next {
	case listRoutes:
		p.loop.Advance(p.loop.Now())
		routes, err := p.agent.Routes()
		p.check(p.out.Encode(answer{Routes: &control.Reply{Routes: routes, Now: p.loop.Clock.Now(), Err: control.Text(err)}}))
	case finish:
		p.loop.Stop()
	}
	return true
}

func (p *agentProcess) check(err error) {
	if err != nil && p.err == nil {
		p.err = err
		p.loop.Stop()
	}
}
