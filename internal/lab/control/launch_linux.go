package control

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// The first arguments with which a lab starts the binary again.
const (
	SupervisorRole = "__supervisor"
	AgentRole      = "__agent"
)

// Self is the running binary, even once it is replaced or deleted, as `go run` does.
const Self = "/proc/self/exe"

var dispatches atomic.Bool

// Role is what this process is to a lab, or empty. Asking is a promise to take the role: a binary
// that never asks is not started again, since it would do whatever its main does.
func Role() string {
	dispatches.Store(true)
	if len(os.Args) > 1 && (os.Args[1] == SupervisorRole || os.Args[1] == AgentRole) {
		return os.Args[1]
	}
	return ""
}

// Supervisor is a lab as the process that made it holds it.
type Supervisor struct {
	*Conn
	Built
	process *exec.Cmd
	output  Tail
	waiting sync.Once
}

// Launch builds an empty lab. A standing lab is given its locked folder.
func Launch(ctx context.Context, build Build, folder *os.File) (*Supervisor, error) {
	if !dispatches.Load() || Role() != "" {
		return nil, errors.New("the netns engine needs main to call experiments.Init first")
	}
	conn, far, err := Pair()
	if err != nil {
		return nil, err
	}
	s := &Supervisor{Conn: conn}
	s.process = &exec.Cmd{
		Path: Self, Args: []string{os.Args[0], SupervisorRole}, Dir: "/", Stderr: &s.output,
		ExtraFiles: []*os.File{far, folder}, SysProcAttr: isolation(build.Standing),
	}
	if err := errors.Join(startPrompt(s.process), far.Close()); err != nil {
		return nil, errors.Join(refusal(err), conn.Close())
	}
	defer context.AfterFunc(ctx, s.End)()
	if err = s.Send(build); err == nil {
		err = s.Receive(&s.Built)
	}
	if err != nil {
		return nil, s.Lost(ctx, err)
	}
	if s.Err != "" {
		s.End()
		return nil, Error(s.Err)
	}
	return s, nil
}

// startPrompt asks for short time slices, which all the lab inherits. From Linux 6.12 a process
// that has them gets no more of the processor, but gets it sooner. Older kernels ignore the wish.
func startPrompt(process *exec.Cmd) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if usual, err := unix.SchedGetAttr(0, 0); err == nil && usual.Policy == unix.SCHED_NORMAL {
		prompt := *usual
		prompt.Runtime = uint64(300 * time.Microsecond)
		_ = unix.SchedSetAttr(0, &prompt, 0)
		defer func() { _ = unix.SchedSetAttr(0, usual, 0) }()
	}
	return process.Start()
}

// isolation keeps Ctrl-C from reaching a lab but through the process that holds it. Only a standing
// lab leaves the session, since the kernel may weigh sessions equally whatever `nice` says.
func isolation(standing bool) *syscall.SysProcAttr {
	attributes := &syscall.SysProcAttr{
		Setsid: standing, Setpgid: !standing, Cloneflags: unix.CLONE_NEWPID | unix.CLONE_NEWNS | unix.CLONE_NEWNET,
	}
	if !Privileged() {
		attributes.Cloneflags |= unix.CLONE_NEWUSER
		attributes.UidMappings = []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}}
		attributes.GidMappings = []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}}
	}
	return attributes
}

// Privileged reports whether this process can make a lab without a user namespace.
func Privileged() bool {
	const needed = 1<<unix.CAP_SYS_ADMIN | 1<<unix.CAP_NET_ADMIN | 1<<unix.CAP_NET_RAW
	var capabilities [2]unix.CapUserData
	err := unix.Capget(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &capabilities[0])
	return err == nil && os.Geteuid() == 0 && capabilities[0].Effective&needed == needed
}

// PID is the supervisor's process ID.
func (s *Supervisor) PID() int { return s.process.Process.Pid }

// End removes the lab, and returns when its last process is gone. It may be called again.
func (s *Supervisor) End() {
	_ = s.process.Process.Kill() // it may have ended already
	s.wait()
	_ = s.Close()
}

func (s *Supervisor) wait() { s.waiting.Do(func() { _ = s.process.Wait() }) }

// Detach lets a standing lab outlive this process.
func (s *Supervisor) Detach() error {
	if err := errors.Join(s.Send(true), s.Receive(new(bool))); err != nil {
		return err
	}
	go s.wait() // in a program that lives on, the supervisor must not become a zombie
	return s.Close()
}

// Lost ends a lab whose connection has failed, and says why it did.
func (s *Supervisor) Lost(ctx context.Context, err error) error {
	s.End()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return fmt.Errorf("lost the lab's supervisor (%w; %v)%s", err, s.process.ProcessState, s.output.Quote())
}
