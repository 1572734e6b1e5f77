package supervisor

import (
	"context"
	"encoding/binary"
	"errors"
	"slices"
	"time"

	"meshlab/experiments/internal/trial"
	"meshlab/internal/capture"
	"meshlab/internal/ether"
	"meshlab/internal/event"
	"meshlab/internal/lab/agent"
	"meshlab/internal/lab/backend"
	"meshlab/internal/lab/control"
	"meshlab/internal/realtime"
	"meshlab/node"
)

// The back ends.
const (
	User  = "user"
	Netem = "netem"
)

// Play asks for a session: one set of agents, and the radio between them, from time 0.
type Play struct {
	Trial   *trial.Trial
	Backend string
	Daemon  control.Command // if the protocol is one
	PcapDir string
	// Standing plays for ever, with no flows and no events.
	Standing bool
}

// Update is a message about a session.
type Update struct {
	Source  int    // of Batch: a node, or the number of nodes for the radio
	Batch   []byte // a packed realtime.Batch
	Reached time.Duration
	Done    bool // a new lab is ready, or a run is over
	Err     string
}

type session struct {
	lab     *lab
	play    Play
	end     time.Duration
	report  func(Update)
	ctx     context.Context // ends when the session fails or is closed
	fail    context.CancelCauseFunc
	members []member
	epoch   realtime.Instant

	loop    *realtime.Loop
	journal *realtime.Journal
	backend backend.Backend
	stopped chan struct{} // closed when the loop has returned
}

// prepare returns when every node is ready. The session must be closed, even after an error.
func (l *lab) prepare(ctx context.Context, play Play, report func(Update)) (*session, error) {
	s := &session{lab: l, play: play, end: play.Trial.End(), report: report, members: make([]member, len(l.names))}
	if play.Standing {
		s.end = realtime.Forever
	}
	s.ctx, s.fail = context.WithCancelCause(ctx)
	setups := s.setups()
	err := forEach(s.ctx, len(setups), func(i int) error { return s.startAgent(i, setups[i]) })
	if err == nil {
		err = s.startRadio()
	}
	if err != nil {
		s.fail(err)
	}
	return s, err
}

// begin returns at time 0.
func (s *session) begin() error {
	lead := 20 * time.Millisecond
	if !s.play.Standing { // at rest, it does no harm to hear of time 0 a moment late
		lead += s.callRoll() * 3 / 2
	}
	if s.play.Daemon.Path != "" {
		if err := forEach(s.ctx, len(s.members), s.startDaemon); err != nil {
			s.fail(err)
			return err
		}
	}
	s.setClock(lead)
	return context.Cause(s.ctx)
}

func (s *session) setups() []setup {
	t := s.play.Trial
	setups := make([]setup, len(s.members))
	for i, spec := range t.Specs() {
		setups[i] = setup{Duration: t.Duration, End: s.end, Flows: map[int]trial.Flow{}, Config: agent.Config{
			Spec: spec, Nodes: len(setups), Daemon: s.play.Daemon.Path != "", Receipts: s.play.Backend == Netem,
		}}
	}
	if !s.play.Standing {
		for index, flow := range t.Flows {
			setups[flow.From].Flows[index] = flow
		}
	}
	if s.play.PcapDir != "" {
		for i, path := range capture.Paths(s.play.PcapDir, s.lab.names) {
			setups[i].Config.Capture = path
		}
	}
	if s.play.Daemon.Path != "" {
		for i, met := range everInRange(t, s.end) {
			setups[i].Config.Neighbours = met
		}
	}
	return setups
}

// everInRange lists for each node those that it is linked to at any time up to end.
func everInRange(t *trial.Trial, end time.Duration) [][]int32 {
	met := make([][]int32, len(t.Topology.Names()))
	links := t.Topology.Play(t.Radio.Range)
	for at, more := time.Duration(0), true; more && at <= end; at, more = links.Next() {
		links.Advance(at)
		for i := range met {
			for _, neighbour := range links.Neighbours(i) {
				if place, known := slices.BinarySearch(met[i], neighbour); !known {
					met[i] = slices.Insert(met[i], place, neighbour)
				}
			}
		}
	}
	return met
}

func (s *session) startRadio() (err error) {
	if s.loop, err = realtime.NewLoop(s.end); err != nil {
		return err
	}
	if source := len(s.members); !s.play.Standing {
		s.journal = realtime.NewJournal(s.loop, source, len(s.members), func(b realtime.Batch) {
			s.report(Update{Source: source, Batch: b.Pack(nil)})
		})
		s.loop.Clock.At(s.end, s.loop.Stop)
	}
	t := s.play.Trial
	config := backend.Config{
		Radio: t.Radio, Topology: t.Topology, Seed: t.Seed,
		Urgent: ether.Urgent, Lost: s.lost, ReturnFailures: s.play.Daemon.Path == "",
	}
	for i, namespace := range s.lab.spaces {
		config.Ports = append(config.Ports, backend.Port{Device: namespace.Port, MAC: ether.MAC(node.Address(i))})
	}
	if s.play.Backend == Netem {
		s.backend, err = backend.Netem(config, s.loop)
	} else {
		s.backend, err = backend.User(config, s.loop)
	}
	return err
}

func (s *session) lost(from int, frame []byte, why event.Cause) {
	if id := ether.FlowPacket(frame); id != 0 {
		s.journal.Add(event.Event{Kind: event.Dropped, Node: from, Packet: id, Cause: why})
	}
}

// callRoll measures how long it takes to wake every agent, as telling them of time 0 will.
func (s *session) callRoll() time.Duration {
	began := time.Now()
	s.tellAll(rollCall, nil)
	for i := range s.members {
		select {
		case <-s.members[i].answers:
		case <-s.ctx.Done():
		}
	}
	return time.Since(began)
}

// setClock puts time 0 far enough ahead for every agent to hear of it first.
func (s *session) setClock(lead time.Duration) {
	s.epoch = realtime.In(lead)
	s.stopped = make(chan struct{})
	go func() {
		defer close(s.stopped)
		if err := s.loop.Run(s.epoch); err != nil {
			s.fail(err)
		} else if !s.loop.Over() && s.ctx.Err() == nil { // the back end gave up
			s.fail(s.closeBackend())
		}
	}()
	s.tellAll(begin, binary.NativeEndian.AppendUint64(nil, uint64(s.epoch)))
	time.Sleep(time.Until(s.epoch.Time()))
}

func (s *session) tellAll(order topic, body []byte) {
	for i := range s.members {
		_ = s.members[i].tell(order, body) // a dead agent fails the session
	}
}

// await follows a run to its end. The radio stops first and is emptied last, so that each frame
// is accounted for by the radio or by an agent, wherever the end finds it.
func (s *session) await() error {
	progress := time.NewTicker(250 * time.Millisecond)
	defer progress.Stop()
	for running := true; running; {
		select {
		case <-progress.C:
			s.report(Update{Reached: min(time.Duration(realtime.In(0)-s.epoch), s.end)})
		case <-s.stopped:
			running = false
		case <-s.ctx.Done():
			return context.Cause(s.ctx)
		}
	}
	s.tellAll(finish, nil)
	for i := range s.members {
		if err := s.awaitAgent(i); err != nil {
			return err
		}
	}
	return errors.Join(context.Cause(s.ctx), s.closeBackend())
}

func (s *session) closeBackend() error {
	if s.backend == nil {
		return nil
	}
	overflows, err := s.backend.Close()
	s.backend = nil
	s.journal.Close(overflows)
	return err
}

// close leaves the lab ready for another session.
func (s *session) close() error {
	s.fail(errors.New("the node has been restarted"))
	dismiss(s.members)
	if s.stopped != nil {
		s.loop.Stop()
		<-s.stopped
	}
	err := s.closeBackend()
	if s.loop != nil {
		s.loop.Close()
	}
	return err
}
