// Package space makes the namespaces of a node, for the netns engine.
//
// Threads are found through /proc/thread-self. The helpers of netns and of plugins/pkg/ns look for
// them by process ID, which fails in a PID namespace that cannot mount a /proc of its own.
package space

import (
	"errors"
	"fmt"
	"net"
	"runtime"
	"strconv"

	"github.com/containernetworking/plugins/pkg/ns"
	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netns"
	"golang.org/x/sys/unix"

	"meshlab/internal/rawsock"
)

// Radio is a node's end of its link to the hub.
const Radio = "radio0"

const thisThread = "/proc/thread-self/ns/"

// Namespace is a node's network namespace. It lasts as long as this process, or one inside it.
type Namespace struct {
	// Port is the index of the hub's end of the node's link.
	Port int
	net  ns.NetNS
}

// New makes a namespace with a loopback device, and a veth pair that joins it to the caller's.
func New(index int) (*Namespace, error) {
	n := &Namespace{}
	if err := visit(n.create); err != nil {
		return nil, fmt.Errorf("making a network namespace: %w", err)
	}
	port := netlink.NewLinkAttrs()
	port.Name, port.MTU, port.Flags = "port"+strconv.Itoa(index), rawsock.MTU, net.FlagUp
	// One queue keeps frames in order, and saves the memory of one for each processor.
	port.NumRxQueues, port.NumTxQueues = 1, 1
	pair := &netlink.Veth{LinkAttrs: port, PeerName: Radio, PeerNamespace: netlink.NsFd(n.FD()), PeerTxQLen: -1}
	if err := netlink.LinkAdd(pair); err != nil {
		return nil, errors.Join(fmt.Errorf("making a veth pair: %w", err), n.net.Close())
	}
	n.Port = pair.Index
	return n, nil
}

func (n *Namespace) create() (err error) {
	if err := unix.Unshare(unix.CLONE_NEWNET); errors.Is(err, unix.ENOSPC) {
		return errors.New("the limit user.max_net_namespaces is reached")
	} else if err != nil {
		return err
	}
	if n.net, err = ns.GetNS(thisThread + "net"); err != nil {
		return err
	}
	const loopback = 1
	return netlink.LinkSetUp(&netlink.Device{LinkAttrs: netlink.LinkAttrs{Index: loopback}})
}

// FD is the file descriptor that holds the namespace.
func (n *Namespace) FD() int { return int(n.net.Fd()) }

// Do runs fn inside the namespace. A process that it starts stays there; a goroutine does not.
func (n *Namespace) Do(fn func() error) error {
	return visit(func() error {
		if err := n.net.Set(); err != nil {
			return err
		}
		return fn()
	})
}

// visit runs fn on a thread that may leave its network namespace. No other goroutine gets the
// thread unless it has found its way back.
func visit(fn func() error) error {
	return onOwnThread(func() error {
		home, err := netns.GetFromPath(thisThread + "net")
		if err != nil {
			return err
		}
		err = fn()
		if netns.Set(home) == nil {
			runtime.UnlockOSThread()
		}
		return errors.Join(err, home.Close())
	})
}

// onOwnThread runs fn on a thread that ends with it, unless fn unlocks it.
func onOwnThread(fn func() error) error {
	done := make(chan error)
	go func() {
		runtime.LockOSThread()
		done <- fn()
	}()
	return <-done
}
