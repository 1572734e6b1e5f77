// Package agent is the process inside a node of the netns engine. It sends and receives the node's
// flows, and either hosts its router or watches an outside daemon at work.
package agent

import (
	"errors"

	"meshlab/internal/capture"
	"meshlab/internal/ether"
	"meshlab/internal/event"
	"meshlab/internal/rawsock"
	"meshlab/internal/realtime"
	"meshlab/node"
	"meshlab/protocols"
)

// Config says what an agent does. It is plain data, so that it can be sent to another process.
type Config struct {
	Spec    node.Spec
	Nodes   int // in the lab
	Devices Devices
	// Daemon says that an outside program routes, and the kernel forwards.
	Daemon bool
	// Neighbours are the nodes that ever come in range. Only Equip needs them, for a daemon.
	Neighbours []int32
	// Receipts asks for a realtime.Arrived event for each flow's packet that comes in.
	Receipts bool
	Capture  string // a file to write, if set
}

// Agent works on a loop, in the network namespace of its process.
type Agent struct {
	config    Config
	addr      protocols.Addr
	loop      *realtime.Loop
	journal   *realtime.Journal
	capture   *capture.File
	radio     *rawsock.Packet
	flows     *rawsock.UDP
	forwarder forwarder
	err       error
}

// forwarder is what moves the node's packets: a router of ours, or the kernel.
type forwarder interface {
	// frame takes what the packet socket has seen.
	frame(f rawsock.Frame)
	// sent follows each packet that a flow's socket has taken.
	sent()
	routes() ([]protocols.Route, error)
	// stop accounts for the packets that are still in the node.
	stop()
}

// New opens the node's sockets and starts its router. The node works once the loop runs.
func New(config Config, loop *realtime.Loop, journal *realtime.Journal) (*Agent, error) {
	a := &Agent{config: config, addr: node.Address(config.Spec.Index), loop: loop, journal: journal}
	var err error
	if config.Capture != "" {
		if a.capture, err = capture.Create(config.Capture); err != nil {
			return nil, err
		}
	}
	if config.Daemon {
		a.forwarder, err = newWatcher(a)
	} else {
		a.forwarder, err = newHosted(a)
	}
	if err != nil {
		return nil, err
	}
	const crowd = 4000 // eight times what a link of 2 Mb/s carries
	loop.Flush, loop.Crowd = a.radio.Flush, crowd
	return a, errors.Join(loop.Watch(a.radio.FD, a.readRadio), a.openFlows())
}

// Routes lists the node's routing table.
func (a *Agent) Routes() ([]protocols.Route, error) { return a.forwarder.routes() }

// Close follows the loop's end. It accounts for what is left, and returns what stopped the loop if
// that was an error.
func (a *Agent) Close() error {
	if a.err != nil {
		return a.err
	}
	drain(a.readRadio)
	a.loop.Advance(a.loop.Now())
	a.radio.Flush()
	drain(a.readRadio)
	drain(a.readFlows)
	a.forwarder.stop()
	if err := errors.Join(a.err, a.capture.Close()); err != nil {
		return err
	}
	a.journal.Close(a.radio.Overflows())
	return nil
}

func drain(read func() bool) {
	for more := true; more; {
		more = read()
	}
}

func (a *Agent) fail(err error) {
	if a.err == nil {
		a.err = err
		a.loop.Stop()
	}
}

func (a *Agent) readRadio() bool {
	return a.radio.Receive(func(f rawsock.Frame) {
		if len(f.Data) < ether.Header {
			return
		}
		a.loop.Arrive(f.Stamp)
		a.forwarder.frame(f)
	})
}

func (a *Agent) report(e event.Event) {
	e.Node = a.config.Spec.Index
	a.journal.Add(e)
}

func (a *Agent) dropped(id event.PacketID, why event.Cause) {
	if id != 0 {
		a.report(event.Event{Kind: event.Dropped, Packet: id, Cause: why})
	}
}

func (a *Agent) arrived(id event.PacketID, from protocols.Addr) {
	if id != 0 && a.config.Receipts {
		a.report(event.Event{Kind: realtime.Arrived, Packet: id, Peer: node.Index(from)})
	}
}
