package supervisor

import (
	"encoding/binary"
	"errors"
	"os"
	"time"

	"meshlab/experiments/internal/trial"
	"meshlab/internal/lab/agent"
	"meshlab/internal/lab/control"
	"meshlab/internal/realtime"
)

// setup is the first message to an agent.
type setup struct {
	Config   agent.Config
	Flows    map[int]trial.Flow // the node's own, by index
	Duration time.Duration
	End      time.Duration
}

// agentProcess is the agent's side of its connection.
type agentProcess struct {
	socket *os.File
	packed []byte
	loop   *realtime.Loop
	agent  *agent.Agent
	err    error
}

// ServeAgent is the whole life of an agent's process.
func ServeAgent() error {
	p := &agentProcess{socket: os.NewFile(control.ParentFD, "supervisor")}
	_, body, err := receive(p.socket)
	if err != nil {
		return err
	}
	told, err := decode[setup](body)
	if err != nil {
		return err
	}
	if err := p.prepare(told); err != nil {
		return err
	}
	p.send(ready, nil)
	// The loop starts before time 0 is known, since its first round is slow: it touches fresh memory.
	const notYet = 365 * 24 * time.Hour
	if err := p.loop.Run(realtime.In(notYet)); err != nil || p.err != nil {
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
		journal = realtime.NewJournal(p.loop, told.Config.Spec.Index, told.Config.Nodes, p.report)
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
	order, body, err := receive(p.socket)
	if p.check(err); err != nil {
		return true
	}
	switch order {
	case rollCall:
		p.send(ready, nil)
	case begin:
		p.loop.SetEpoch(realtime.Instant(binary.NativeEndian.Uint64(body)))
	case listRoutes:
		p.loop.Advance(p.loop.Now())
		table, err := p.agent.Routes()
		reply, err := encode(control.Reply{Routes: table, Now: p.loop.Clock.Now(), Err: control.Text(err)})
		if p.check(err); err == nil {
			p.send(routes, reply)
		}
	case finish:
		p.loop.Stop()
	}
	return true
}

func (p *agentProcess) report(b realtime.Batch) {
	about := batch
	if b.Summary != nil {
		about = lastBatch
	}
	p.packed = b.Pack(p.packed[:0])
	p.send(about, p.packed)
}

func (p *agentProcess) send(about topic, body []byte) {
	_, err := p.socket.Write(message(about, body))
	p.check(err)
}

func (p *agentProcess) check(err error) {
	if err != nil && p.err == nil {
		p.err = err
		p.loop.Stop()
	}
}
