package backend

import (
	"bytes"
	"errors"
	"math"
	"slices"

	"golang.org/x/sys/unix"

	"meshlab/internal/event"
	"meshlab/internal/rawsock"
	"meshlab/internal/realtime"
	"meshlab/linkemu"
)

const (
	ethernetHeader = 14
	// crowd is about 25,000 frames a second, each with its timer.
	crowd = 50_000
)

// user runs the radio model in this process, with one packet socket for all ports.
type user struct {
	config   Config
	loop     *realtime.Loop
	socket   *rawsock.Packet
	radio    linkemu.Radio[[]byte]
	byDevice map[int]int
	byMAC    map[[6]byte]int
}

// User starts the back end that needs nothing of the kernel, and runs every radio model.
func User(config Config, loop *realtime.Loop) (Backend, error) {
	socket, err := rawsock.OpenPacket(rawsock.AllDevices, unix.ETH_P_ALL)
	if err != nil {
		return nil, err
	}
	u := &user{config: config, loop: loop, socket: socket, byDevice: map[int]int{}, byMAC: map[[6]byte]int{}}
	for node, port := range config.Ports {
		u.byDevice[port.Device], u.byMAC[[6]byte(port.MAC)] = node, node
	}
	world := linkemu.World{Topology: config.Topology, Links: config.Topology.Play(config.Radio.Range), Clock: &loop.Clock, Seed: config.Seed}
	u.radio = linkemu.New(config.Radio, world, u)
	loop.Flush, loop.Crowd = socket.Flush, crowd
	// A port's queueing discipline drops all for up to a second after its peer has come up.
	err = errors.Join(unix.SetsockoptInt(socket.FD, unix.SOL_PACKET, unix.PACKET_QDISC_BYPASS, 1), loop.Watch(socket.FD, u.read))
	if err != nil {
		return nil, errors.Join(err, socket.Close())
	}
	return u, nil
}

func (u *user) read() bool { return u.socket.Receive(u.send) }

// send gives a frame to the model at the time when its node sent it, so that the time taken to get
// it here is part of the link's delay rather than added to it.
func (u *user) send(raw rawsock.Frame) {
	from, known := u.byDevice[raw.Device]
	if !known || raw.Outgoing || len(raw.Data) < ethernetHeader {
		return
	}
	u.loop.Arrive(raw.Stamp)
	frame := linkemu.Frame[[]byte]{
		From: from, To: u.receiver(raw.Data), Size: len(raw.Data), Urgent: u.config.Urgent(raw.Data), Payload: bytes.Clone(raw.Data),
	}
	switch {
	case !u.loop.Over():
		u.radio.Send(frame)
	case frame.To != linkemu.Everyone:
		u.Lost(frame, event.Unfinished)
	}
}

func (u *user) receiver(frame []byte) int {
	if frame[0]&1 != 0 {
		return linkemu.Everyone
	}
	if node, known := u.byMAC[[6]byte(frame)]; known {
		return node
	}
	return math.MaxInt32 // in range of nobody
}

// Received implements linkemu.Listener.
func (u *user) Received(node int, f linkemu.Frame[[]byte]) {
	u.socket.Send(u.config.Ports[node].Device, f.Payload)
}

// Lost implements linkemu.Listener.
func (u *user) Lost(f linkemu.Frame[[]byte], why event.Cause) { u.config.Lost(f.From, f.Payload, why) }

// Failed implements linkemu.Listener.
func (u *user) Failed(f linkemu.Frame[[]byte], why event.Cause) {
	if u.config.ReturnFailures {
		u.socket.Send(u.config.Ports[f.From].Device, append(slices.Clip(f.Payload), byte(why)))
	} else {
		u.Lost(f, why)
	}
}

func (u *user) Close() (int, error) {
	for more := true; more; {
		more = u.read()
	}
	u.radio.Stop()
	overflows := u.socket.Overflows()
	return overflows, u.socket.Close()
}
