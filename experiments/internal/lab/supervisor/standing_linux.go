package supervisor

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/signal"
	"strconv"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"meshlab/internal/lab/control"
)

// standing is a lab that outlives the command that made it, and serves others on a socket.
type standing struct {
	*lab
	resting Play       // what it plays between runs
	turn    sync.Mutex // held for the whole of a run
	// changing is held for writing while one session gives way to the next.
	changing sync.RWMutex
	current  *session
}

func (l *lab) stand(parent *control.Conn, release chan<- struct{}) error {
	syscall.CloseOnExec(control.FolderFD)
	closeInherited()
	keepNiceness()
	listener, err := listen()
	if err != nil {
		return err
	}
	st := &standing{lab: l}
	if err := errors.Join(parent.Send(l.build()), parent.Receive(&st.resting)); err != nil {
		return err
	}
	_, err = st.change(context.Background(), st.resting, func(Update) {})
	// Until the parent has done its part and says so, the lab still dies with it.
	var keep bool
	if err := errors.Join(parent.Send(Update{Done: true, Err: control.Text(err)}), parent.Receive(&keep)); err != nil {
		return err
	}
	close(release)
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // nobody reads standard error from now on
	_ = parent.Send(keep)
	closeAll(parent)
	for {
		socket, err := listener.AcceptUnix()
		if err != nil { // out of files, for the moment
			time.Sleep(100 * time.Millisecond)
			continue
		}
		go st.serve(control.NewConn(socket))
	}
}

// closeInherited lets go of what a shell has left open, or a pipe or lock of a script would stay
// open for as long as the lab stands. Go's own files, unlike those, are closed on exec.
func closeInherited() {
	entries, _ := os.ReadDir("/proc/self/fd")
	for _, entry := range entries {
		fd, _ := strconv.Atoi(entry.Name())
		if flags, err := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0); fd > control.FolderFD && err == nil && flags&unix.FD_CLOEXEC == 0 {
			_ = unix.Close(fd)
		}
	}
}

// keepNiceness gives the lab's new session the niceness that `up` had. Where the kernel schedules
// by session, that of a process counts only inside its own.
func keepNiceness() {
	const neutral = 20 // the system call's value for a niceness of 0
	if priority, err := unix.Getpriority(unix.PRIO_PROCESS, 0); err == nil && priority != neutral {
		_ = os.WriteFile("/proc/self/autogroup", []byte(strconv.Itoa(neutral-priority)), 0)
	}
}

func listen() (*net.UnixListener, error) {
	path := control.SocketPath(control.FolderFD)
	listener, err := net.ListenUnix("unix", &net.UnixAddr{Net: "unix", Name: path})
	if err != nil {
		return nil, fmt.Errorf("making the control socket: %w", err)
	}
	return listener, os.Chmod(path, 0o600)
}

// change ends the present session and starts another.
func (st *standing) change(ctx context.Context, play Play, report func(Update)) (s *session, err error) {
	st.changing.Lock()
	defer st.changing.Unlock()
	if st.current != nil {
		err = st.current.close()
	}
	s, failure := st.prepare(ctx, play, report)
	if st.current = s; failure == nil {
		failure = s.begin()
	}
	return s, errors.Join(err, failure)
}

func (st *standing) serve(conn *control.Conn) {
	defer closeAll(conn)
	if peer, err := conn.Peer(); err != nil || int(peer.Uid) != os.Geteuid() {
		return
	}
	request, files, err := conn.ReceiveRequest()
	defer closeAll(files...)
	switch {
	case err != nil || request.Node < 0 || request.Node >= len(st.names):
	case request.Verb == control.Run:
		st.run(conn)
	case request.Verb == control.Exec:
		code, err := st.exec(conn, request, files)
		_ = conn.Send(control.Reply{ExitCode: code, Err: control.Text(err)})
	default:
		_ = conn.Send(st.answer(request))
	}
}

func (st *standing) answer(request control.Request) control.Reply {
	st.changing.RLock()
	s := st.current
	failure := context.Cause(s.ctx)
	st.changing.RUnlock()
	if request.Verb == control.Health {
		return control.Reply{Err: control.Text(failure)}
	}
	return s.routes(request.Node)
}

// run plays a trial with fresh agents, and then goes back to rest.
func (st *standing) run(conn *control.Conn) {
	var play Play
	if conn.Receive(&play) != nil {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	go func() {
		_ = conn.Receive(new(bool)) // nothing more is sent: this waits for the client to go
		cancel()
	}()
	st.turn.Lock()
	defer st.turn.Unlock()
	if ctx.Err() != nil {
		return
	}
	report := reporter(conn)
	s, err := st.change(ctx, play, report)
	if err == nil {
		err = s.await()
	}
	if err != nil { // the client need not wait, nor hear any more
		report(Update{Done: true, Err: err.Error()})
		closeAll(conn)
	}
	_, err = st.change(context.Background(), st.resting, func(Update) {})
	report(Update{Done: true, Err: control.Text(err)})
}

// exec runs a command until it ends, and kills it if its client goes first.
func (st *standing) exec(conn *control.Conn, request control.Request, files []*os.File) (int, error) {
	child, err := st.startCommand(request, files)
	if closeAll(files...); err != nil {
		return 0, err
	}
	go func() {
		for gone := false; !gone; {
			var next syscall.Signal
			if gone = conn.Receive(&next) != nil; gone {
				next = syscall.SIGKILL
			}
			select {
			case <-child.ended: // what it has left in the background stays
				return
			default:
				child.signal(next)
			}
		}
	}()
	<-child.ended
	return child.exitCode(), nil
}

// startCommand shares the daemon's room if there is one, so that its tools find its socket.
func (st *standing) startCommand(request control.Request, files []*os.File) (*process, error) {
	st.changing.RLock()
	defer st.changing.RUnlock()
	room := st.current.members[request.Node].room
	if room == nil {
		var err error
		if room, err = st.furnish(request.Node, false); err != nil {
			return nil, err
		}
		defer room.Close()
	}
	return st.processes.start(room, request.Command, files...)
}
