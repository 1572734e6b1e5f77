package supervisor

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"meshlab/internal/lab/control"
)

// processes starts and reaps children. The first process of a PID namespace inherits all orphans,
// so it waits for any child, which rules out os/exec.
type processes struct {
	starting sync.RWMutex // held by the reaper to wait until each new child is listed
	listing  sync.Mutex
	byPID    map[int]*process
}

// process is the leader of a process group of its own.
type process struct {
	pid    int
	ended  chan struct{}
	status syscall.WaitStatus // set before ended is closed

	output  control.Tail
	printed chan struct{} // closed at the end of its output
}

func newProcesses() *processes {
	p := &processes{byPID: map[int]*process{}}
	deaths := make(chan os.Signal, 1)
	signal.Notify(deaths, syscall.SIGCHLD)
	go func() {
		for range deaths {
			p.reap()
		}
	}()
	return p
}

func (p *processes) reap() {
	for {
		var status syscall.WaitStatus
		pid, err := syscall.Wait4(-1, &status, syscall.WNOHANG, nil)
		if pid <= 0 || err != nil {
			return
		}
		p.starting.Lock()
		if child := p.byPID[pid]; child != nil {
			delete(p.byPID, pid)
			child.status = status
			close(child.ended)
		}
		p.starting.Unlock()
	}
}

// place is a namespace or a room.
type place interface{ Do(func() error) error }

func (p *processes) start(in place, command control.Command, files ...*os.File) (*process, error) {
	attributes := &syscall.ProcAttr{
		Dir: command.Dir, Env: command.Env,
		Sys: &syscall.SysProcAttr{Setpgid: !command.Terminal, Setsid: command.Terminal, Setctty: command.Terminal},
	}
	for _, file := range files {
		attributes.Files = append(attributes.Files, file.Fd())
	}
	child := &process{ended: make(chan struct{})}
	p.starting.RLock()
	defer p.starting.RUnlock()
	err := in.Do(func() (err error) {
		child.pid, err = syscall.ForkExec(command.Path, command.Args, attributes)
		return err
	})
	if errors.Is(err, syscall.EAGAIN) {
		err = fmt.Errorf("%w: there are too many processes; see `meshlab doctor`", err)
	}
	if err != nil {
		return nil, fmt.Errorf("starting %s: %w", command.Args[0], err)
	}
	p.listing.Lock()
	defer p.listing.Unlock()
	p.byPID[child.pid] = child
	return child, nil
}

// startQuiet starts a process without input, and keeps the end of its output.
func (p *processes) startQuiet(in place, command control.Command, extra ...*os.File) (*process, error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer closeAll(writer)
	child, err := p.start(in, command, append([]*os.File{os.Stdin, writer, writer}, extra...)...)
	if err != nil {
		closeAll(reader)
		return nil, err
	}
	child.printed = make(chan struct{})
	go func() {
		// The plain reader keeps io.Copy to this buffer, of which there is one for each node.
		_, _ = io.CopyBuffer(&child.output, struct{ io.Reader }{reader}, make([]byte, 512))
		closeAll(reader)
		close(child.printed)
	}()
	return child, nil
}

// closeAll is for what has nothing left to write, so that an error would tell nothing.
func closeAll[T io.Closer](files ...T) {
	for _, file := range files {
		_ = file.Close()
	}
}

// signal goes to the process and to those that it has started. They may all be gone.
func (c *process) signal(s syscall.Signal) { _ = syscall.Kill(-c.pid, s) }

// exitCode is what a shell would report.
func (c *process) exitCode() int {
	const bySignal = 128
	if c.status.Signaled() {
		return bySignal + int(c.status.Signal())
	}
	return c.status.ExitStatus()
}

// obituary waits for a quiet process to end, and says how it did.
func (c *process) obituary(who string) error {
	<-c.ended
	select {
	case <-c.printed:
	case <-time.After(time.Second): // a child of its own still holds the pipe
	}
	how := fmt.Sprintf("ended with exit code %d", c.status.ExitStatus())
	if c.status.Signaled() {
		how = fmt.Sprintf("died of signal %d (%v)", c.status.Signal(), c.status.Signal())
	}
	return fmt.Errorf("%s %s%s", who, how, c.output.Quote())
}
