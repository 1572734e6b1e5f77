// Package supervisor is the process that owns a lab. Its network namespace is the hub. It makes the
// nodes, starts their agents, runs the radio, and passes on what they all report.
package supervisor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"sync"
	"syscall"

	"github.com/containernetworking/plugins/pkg/utils/sysctl"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sys/unix"

	"meshlab/internal/hostname"
	"meshlab/internal/lab/backend"
	"meshlab/internal/lab/control"
	"meshlab/internal/lab/space"
	"meshlab/internal/rawsock"
	"meshlab/node"
)

// lab is the nodes' namespaces, which outlast sessions.
type lab struct {
	names, hosts []string
	hostsFile    []byte
	spaces       []*space.Namespace
	processes    *processes
	images       func() ([]*os.File, error) // of the agents' binary
	noMounts     error
}

// Serve is the whole life of a supervisor's process. It never cleans up: its end is the lab's.
func Serve() error {
	// Everything below assumes namespaces of its own, and would otherwise change the host's.
	if os.Getpid() != 1 {
		return errors.New("a supervisor is started by meshlab alone")
	}
	runtime.LockOSThread()  // so that the first thread never wanders into a node
	debug.SetGCPercent(200) // each frame that the radio carries is garbage a moment later
	endOnSignals()
	parent, err := control.FileConn(control.ParentFD)
	if err != nil {
		return err
	}
	var build control.Build
	if err := parent.Receive(&build); err != nil {
		return err
	}
	release := watchParent(parent)
	l := &lab{names: build.Names, hosts: hostname.All(build.Names), processes: newProcesses()}
	if build.Standing {
		return l.stand(parent, release)
	}
	return l.runOnce(parent, build.Probe)
}

func (l *lab) runOnce(parent *control.Conn, probe bool) error {
	built := l.build()
	if probe && built.Err == "" {
		l.probe(&built)
	}
	var play Play
	if err := errors.Join(parent.Send(built), parent.Receive(&play)); err != nil {
		return err
	}
	report := reporter(parent)
	s, err := l.prepare(context.Background(), play, report)
	report(Update{Done: true, Err: control.Text(err)})
	if err := parent.Receive(new(bool)); err != nil { // it chooses the moment to begin
		return err
	}
	if err = s.begin(); err == nil {
		err = s.await()
	}
	report(Update{Done: true, Err: control.Text(err)})
	return nil
}

// endOnSignals is needed because the first process of a PID namespace is immune to those that it
// does not handle. It also keeps commands from inheriting signals that our parent ignored.
func endOnSignals() {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	go func() {
		fmt.Fprintln(os.Stderr, "received signal:", <-signals)
		os.Exit(1)
	}()
}

// watchParent ends the process as soon as its parent is gone, unless the result is closed first.
func watchParent(parent *control.Conn) (release chan<- struct{}) {
	released := make(chan struct{})
	file, err := parent.File()
	go func() {
		if err == nil {
			awaitHangUp(file)
		}
		select {
		case <-released:
		default:
			os.Exit(1)
		}
	}()
	return released
}

func awaitHangUp(socket *os.File) {
	defer closeAll(socket)
	raw, err := socket.SyscallConn()
	if err != nil {
		return
	}
	_ = raw.Control(func(fd uintptr) {
		for err := error(unix.EINTR); errors.Is(err, unix.EINTR); {
			_, err = unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLRDHUP}}, -1)
		}
	})
}

// reporter ignores errors, since a listener that has gone ends the session by other means.
func reporter(conn *control.Conn) func(Update) { return func(u Update) { _ = conn.Send(u) } }

func (l *lab) build() control.Built {
	l.noMounts = ownMounts()
	// Ports that speak IPv6 only waste time: nothing that they send is let through.
	_, _ = sysctl.Sysctl("net/ipv6/conf/default/disable_ipv6", "1")
	for i, host := range l.hosts {
		l.hostsFile = fmt.Appendf(l.hostsFile, "%s\t%s\n", node.Address(i), host)
	}
	l.images = sync.OnceValues(func() ([]*os.File, error) { return agentImages(len(l.names)) })
	go func() { _, _ = l.images() }() // while the namespaces are made
	l.spaces = make([]*space.Namespace, len(l.names))
	built := control.Built{Namespaces: make([]int, len(l.names))}
	built.Err = control.Text(forEach(context.Background(), len(l.names), func(i int) (err error) {
		if l.spaces[i], err = space.New(i); err != nil {
			return fmt.Errorf("node %s: %w", l.names[i], err)
		}
		built.Namespaces[i] = l.spaces[i].FD()
		return nil
	}))
	return built
}

// ownMounts keeps the lab's mounts from reaching the host, and shows its processes in /proc.
func ownMounts() error {
	if err := unix.Mount("", "/", "", unix.MS_REC|unix.MS_SLAVE, ""); err != nil {
		return fmt.Errorf("nodes cannot have mounts of their own (%w)", err)
	}
	// Where part of /proc is covered a user namespace may not mount another, and keeps the host's.
	_ = unix.Mount("proc", "/proc", "proc", unix.MS_NOSUID|unix.MS_NODEV|unix.MS_NOEXEC, "")
	return nil
}

func (l *lab) probe(built *control.Built) {
	// The socket is left to the end of the process, since closing it takes time.
	_, err := rawsock.OpenPacket(rawsock.AllDevices, 0)
	built.Err, built.NoMounts, built.NoNetem = control.Text(err), control.Text(l.noMounts), control.Text(backend.CheckNetem())
	if _, err := sysctl.Sysctl("net/ipv4/ip_forward", "0"); err != nil {
		built.NoSysctl = fmt.Sprintf("/proc/sys/net cannot be written (%v)", err)
	}
}

func (l *lab) furnish(index int, forDaemon bool) (*space.Room, error) {
	if l.noMounts != nil {
		return nil, l.noMounts
	}
	return l.spaces[index].Furnish(space.Furnishing{Hostname: l.hosts[index], Hosts: l.hostsFile, PrivateRun: forDaemon})
}

// forEach works on several nodes at once, since most of the work is waiting for the kernel.
func forEach(ctx context.Context, nodes int, work func(index int) error) error {
	const atOnce = 16
	group, going := errgroup.WithContext(ctx)
	group.SetLimit(atOnce)
	for i := 0; i < nodes && going.Err() == nil; i++ {
		group.Go(func() error { return work(i) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return context.Cause(ctx)
}
