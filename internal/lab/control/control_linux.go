// Package control starts a lab's supervisor, and holds what is said to it.
//
// The supervisor is this same binary, as the first process of new PID, mount and network
// namespaces. When it ends, however it ends, the kernel ends all that the lab has started.
package control

import (
	"encoding/gob"
	"errors"
	"fmt"
	"net"
	"os"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"meshlab/protocols"
)

// The files that a supervisor or an agent inherits.
const (
	ParentFD = 3 // a socket, whose closing ends the process
	FolderFD = 4 // a standing lab's state folder, locked
)

// SocketPath is a standing lab's control socket. Reached through its open folder, it escapes the
// limit on the length of a socket's path.
func SocketPath(folder uintptr) string { return fmt.Sprintf("/proc/self/fd/%d/control", folder) }

// Build is the first message to a supervisor, which answers Built.
type Build struct {
	Names    []string
	Standing bool
	// Probe asks only what the machine can do.
	Probe bool
}

// Built describes the empty lab. Each text is an error, or empty.
type Built struct {
	Err        string
	Namespaces []int // by node: the supervisor's file descriptor of it

	NoNetem, NoMounts, NoSysctl string
}

// Request opens a connection to a standing lab.
type Request struct {
	Verb    Verb
	Node    int
	Command Command
}

// Verb is what a Request asks for.
type Verb uint8

// The verbs.
const (
	Health Verb = iota // the Reply's error is why the nodes have stopped working
	Routes             // of Node
	Exec               // Command in Node
	Run                // a trial follows
)

// Command runs with the three files that came with the request. Signals for it may follow.
type Command struct {
	Path, Dir string
	Args, Env []string
	Terminal  bool // the first file is to be its controlling terminal
}

// Reply answers a Request.
type Reply struct {
	Err      string
	Routes   []protocols.Route
	Now      time.Duration // on the clock of Routes
	ExitCode int
}

// Text is an error as it is sent.
func Text(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}

// Error undoes Text.
func Error(text string) error {
	if text == "" {
		return nil
	}
	return errors.New(text)
}

// Conn carries values between two processes of the same binary.
type Conn struct {
	*net.UnixConn
	sending sync.Mutex
	encoder *gob.Encoder
	decoder *gob.Decoder
}

// NewConn takes over a socket.
func NewConn(socket *net.UnixConn) *Conn {
	return &Conn{UnixConn: socket, encoder: gob.NewEncoder(socket), decoder: gob.NewDecoder(socket)}
}

// FileConn takes over a socket's file descriptor.
func FileConn(fd int) (*Conn, error) {
	file := os.NewFile(uintptr(fd), "control socket")
	socket, err := net.FileConn(file)
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	return NewConn(socket.(*net.UnixConn)), nil
}

// Pair makes a connection, and its other end for a child process.
func Pair() (*Conn, *os.File, error) {
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, nil, fmt.Errorf("making a socket pair: %w", err)
	}
	far := os.NewFile(uintptr(fds[1]), "control socket")
	near, err := FileConn(fds[0])
	if err != nil {
		return nil, nil, errors.Join(err, far.Close())
	}
	return near, far, nil
}

// Send may be called from several goroutines.
func (c *Conn) Send(value any) error {
	c.sending.Lock()
	defer c.sending.Unlock()
	return c.encoder.Encode(value)
}

// Receive reads into a pointer to a zero value.
func (c *Conn) Receive(value any) error { return c.decoder.Decode(value) }

// SendRequest opens a connection.
func (c *Conn) SendRequest(request Request, files ...*os.File) error {
	var rights []byte
	if len(files) > 0 {
		fds := make([]int, len(files))
		for i, file := range files {
			fds[i] = int(file.Fd())
		}
		rights = unix.UnixRights(fds...)
	}
	if _, _, err := c.WriteMsgUnix([]byte{0}, rights, nil); err != nil {
		return err
	}
	return c.Send(request)
}

// ReceiveRequest undoes SendRequest. The caller closes the files, even after an error.
func (c *Conn) ReceiveRequest() (request Request, files []*os.File, err error) {
	const streams = 3
	rights := make([]byte, unix.CmsgSpace(4*streams))
	_, n, _, _, err := c.ReadMsgUnix(make([]byte, 1), rights)
	if err != nil {
		return request, nil, err
	}
	if messages, _ := unix.ParseSocketControlMessage(rights[:n]); len(messages) > 0 {
		fds, _ := unix.ParseUnixRights(&messages[0])
		for _, fd := range fds {
			files = append(files, os.NewFile(uintptr(fd), "stream"))
		}
	}
	err = c.Receive(&request)
	return request, files, err
}

// Peer names the process at the other end, as this process's namespaces see it.
func (c *Conn) Peer() (peer *unix.Ucred, err error) {
	raw, err := c.SyscallConn()
	if err != nil {
		return nil, err
	}
	closed := raw.Control(func(fd uintptr) { peer, err = unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED) })
	return peer, errors.Join(closed, err)
}
