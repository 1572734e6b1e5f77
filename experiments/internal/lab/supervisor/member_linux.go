package supervisor

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"meshlab/internal/lab/agent"
	"meshlab/internal/lab/control"
	"meshlab/internal/lab/space"
)

// member is what runs in one node during a session.
type member struct {
	conn     io.ReadWriteCloser
	agent    *process
	finished chan struct{} // closed after the agent's last batch
	batches  atomic.Int64
	asking   sync.Mutex
	answers  chan []byte

	daemon *process
	room   *space.Room // the daemon's
}

// startAgent returns when the node's devices and router are ready.
func (s *session) startAgent(index int, told setup) error {
	if err := s.spawnAgent(index, &told.Config); err != nil {
		return fmt.Errorf("node %s: %w", s.lab.names[index], err)
	}
	body, err := encode(told)
	if err != nil {
		return err
	}
	m := &s.members[index]
	defer context.AfterFunc(s.ctx, func() { closeAll(m.conn) })()
	if err = m.tell(prepare, body); err == nil {
		_, _, err = receive(m.conn)
	}
	if err != nil {
		return s.agentLost(index)
	}
	go s.listen(index)
	return nil
}

func (m *member) tell(order topic, body []byte) error {
	_, err := m.conn.Write(message(order, body))
	return err
}

func (s *session) spawnAgent(index int, config *agent.Config) error {
	images, err := s.lab.images()
	if err != nil {
		return err
	}
	conn, far, err := control.Pair()
	if err != nil {
		return err
	}
	defer closeAll(far)
	m, namespace := &s.members[index], s.lab.spaces[index]
	m.conn, m.finished, m.answers = conn.UnixConn, make(chan struct{}), make(chan []byte, 1)
	var mesh *os.File
	if err := namespace.Do(func() (err error) {
		config.Devices.Radio, mesh, err = agent.Equip(*config)
		return err
	}); err != nil {
		return err
	}
	const imageFD, meshFD = control.ParentFD + 1, control.ParentFD + 2
	var devices []*os.File
	if mesh != nil {
		defer closeAll(mesh)
		devices, config.Devices.Mesh = append(devices, mesh), meshFD
	}
	command := control.Command{
		Path: pathOf(imageFD), Args: []string{os.Args[0], control.AgentRole, s.lab.hosts[index]},
		// One loop needs one processor, and a small heap matters when there are a thousand. This
		// one is large enough to need no collection while the agent starts. The last is for cgo.
		Env: append([]string{"GOMAXPROCS=1", "GOGC=60", "MALLOC_ARENA_MAX=1"}, os.Environ()...),
	}
	for _, image := range images { // a security policy may forbid running the copy
		if m.agent, err = s.lab.processes.startQuiet(drowsy{namespace}, command, append([]*os.File{far, image}, devices...)...); err == nil {
			break
		}
	}
	return err
}

// drowsy starts processes whose sleeps may last far longer than they ask. An agent's timerfd is
// exact all the same, and Go's monitor thread no longer wakes every 20 µs while the agent starts.
type drowsy struct{ place }

func (d drowsy) Do(start func() error) error {
	const slack, usual = 20 * time.Millisecond, 0
	return d.place.Do(func() error {
		_ = unix.Prctl(unix.PR_SET_TIMERSLACK, uintptr(slack), 0, 0, 0) // only saves time
		defer func() { _ = unix.Prctl(unix.PR_SET_TIMERSLACK, usual, 0, 0, 0) }()
		return start()
	})
}

func (s *session) listen(index int) {
	m := &s.members[index]
	for {
		about, body, err := receive(m.conn)
		if err != nil {
			s.fail(s.agentLost(index))
			return
		}
		if about == ready || about == routes {
			m.answers <- body
			continue
		}
		m.batches.Add(1)
		if s.report(Update{Source: index, Batch: body}); about == lastBatch {
			close(m.finished)
			return
		}
	}
}

// awaitAgent waits for the last batch of an agent, however far behind it is, while it reports at all.
func (s *session) awaitAgent(index int) error {
	const patience = time.Minute
	m := &s.members[index]
	for heard := int64(-1); heard != m.batches.Load(); {
		heard = m.batches.Load()
		select {
		case <-m.finished:
			return nil
		case <-s.ctx.Done():
			return context.Cause(s.ctx)
		case <-time.After(patience):
		}
	}
	return fmt.Errorf("%s has been stuck for %v%s", s.agentName(index), patience, m.agent.output.Quote())
}

func (s *session) agentLost(index int) error {
	if s.ctx.Err() != nil {
		return context.Cause(s.ctx)
	}
	return s.members[index].agent.obituary(s.agentName(index))
}

func (s *session) agentName(index int) string { return "the agent of node " + s.lab.names[index] }

func (s *session) startDaemon(index int) (err error) {
	m, protocol := &s.members[index], s.play.Trial.Protocol
	if m.room, err = s.lab.furnish(index, true); err != nil {
		return err
	}
	if m.daemon, err = s.lab.processes.startQuiet(m.room, s.play.Daemon); err != nil {
		return fmt.Errorf("node %s: %w", s.lab.names[index], err)
	}
	go func() {
		who := fmt.Sprintf("%s, which must stay in the foreground, in node %s", protocol.Name, s.lab.names[index])
		s.fail(m.daemon.obituary(who))
	}()
	return nil
}

func (s *session) routes(index int) control.Reply {
	m := &s.members[index]
	if m.agent == nil {
		return control.Reply{Err: control.Text(context.Cause(s.ctx))}
	}
	m.asking.Lock()
	defer m.asking.Unlock()
	_ = m.tell(listRoutes, nil) // fails only if the agent has ended
	select {
	case body := <-m.answers:
		reply, err := decode[control.Reply](body)
		if err != nil {
			return control.Reply{Err: err.Error()}
		}
		return reply
	case <-m.agent.ended:
		return control.Reply{Err: m.agent.obituary(s.agentName(index)).Error()}
	}
}

// dismiss ends the members all at once, since each takes the kernel a while, and waits for them.
func dismiss(members []member) {
	var running []*process
	for i := range members {
		for _, p := range []*process{members[i].agent, members[i].daemon} {
			if p != nil {
				p.signal(syscall.SIGKILL)
				running = append(running, p)
			}
		}
	}
	for _, p := range running {
		<-p.ended
	}
	for i := range members {
		if m := &members[i]; m.conn != nil {
			closeAll(m.conn)
		}
		if room := members[i].room; room != nil {
			room.Close()
		}
	}
}
