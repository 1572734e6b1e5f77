package agent

import (
	"bytes"
	"fmt"
	"slices"

	"golang.org/x/sys/unix"

	"meshlab/internal/ether"
	"meshlab/internal/event"
	"meshlab/internal/rawsock"
	"meshlab/node"
	"meshlab/protocols"
)

// hosted forwards in user space: it is the node.Port of a station, between mesh0 and radio0.
type hosted struct {
	*Agent
	station *node.Station
	// kinds are what messages have that is not on the wire. A message is tagged with its index
	// here, so that it can be made whole when the radio returns it.
	kinds   []messageKind
	in, out []byte
}

type messageKind struct {
	kind      protocols.Kind
	forOthers bool
}

func newHosted(a *Agent) (*hosted, error) {
	h := &hosted{Agent: a, in: make([]byte, rawsock.MTU)}
	var err error
	if a.radio, err = rawsock.OpenPacket(h.config.Devices.Radio, unix.ETH_P_IP); err != nil {
		return nil, err
	}
	if h.station, err = node.NewStation(a.config.Spec, &a.loop.Clock, h, a.journal.Add); err != nil {
		return nil, err
	}
	return h, a.loop.Watch(h.config.Devices.Mesh, h.readApplications)
}

// Transmit implements node.Port.
func (h *hosted) Transmit(f *node.Frame) {
	if f.Size() > rawsock.MTU {
		h.fail(fmt.Errorf("a frame of %d bytes is past the links' limit of %d", f.Size(), rawsock.MTU))
		return
	}
	frame := ether.Append(h.radio.Buffer(f.Size()), f, h.tag(f))
	h.capture.Add(h.loop.Clock.Now(), frame)
	h.radio.Send(h.config.Devices.Radio, frame)
}

func (h *hosted) tag(f *node.Frame) uint16 {
	if f.IsData() || !h.config.Spec.LinkFeedback {
		return 0
	}
	kind := messageKind{f.Message.Kind, f.Message.ForOthers}
	index := slices.Index(h.kinds, kind)
	if index < 0 {
		index, h.kinds = len(h.kinds), append(h.kinds, kind)
	}
	return uint16(index)
}

// Deliver implements node.Port.
func (h *hosted) Deliver(p protocols.Packet) {
	if p.Dst != h.addr {
		return
	}
	if h.out = ether.AppendPacket(h.out[:0], p); !rawsock.Write(h.config.Devices.Mesh, h.out) {
		h.dropped(event.PacketID(p.Datagram.ID), event.Unknown)
	}
}

func (h *hosted) frame(raw rawsock.Frame) {
	data := bytes.Clone(raw.Data)
	from, to := ether.Ends(data)
	if from == h.addr {
		last := len(data) - 1
		h.returned(data[:last], event.Cause(data[last]))
		return
	}
	f, _, ok := ether.Decode(data)
	if !ok || to != h.addr && to != protocols.Broadcast {
		return
	}
	id := ether.FlowPacket(data)
	h.arrived(id, from)
	if h.loop.Over() {
		h.dropped(id, event.Unfinished)
		return
	}
	h.capture.Add(h.loop.Clock.Now(), data)
	h.station.Receive(&f)
}

// returned takes a frame of our own that the radio gave up on.
func (h *hosted) returned(data []byte, why event.Cause) {
	f, tag, ok := ether.Decode(data)
	switch {
	case !ok:
		return
	case h.loop.Over():
		h.dropped(ether.FlowPacket(data), event.Unfinished)
		return
	case !f.IsData() && int(tag) < len(h.kinds):
		f.Message.Kind, f.Message.ForOthers = h.kinds[tag].kind, h.kinds[tag].forOthers
	}
	h.station.Failed(&f, why)
}

// sent fetches the packet at once, so that a burst cannot overflow the queue of mesh0.
func (h *hosted) sent() { h.originate() }

func (h *hosted) readApplications() bool {
	const fairShare = 32
	h.loop.Advance(h.loop.Now())
	for range fairShare {
		if !h.originate() {
			return false
		}
	}
	return true
}

// originate routes the next packet from mesh0, and reports whether there was one.
func (h *hosted) originate() bool {
	data, found := rawsock.Read(h.config.Devices.Mesh, h.in)
	if !found {
		return false
	}
	p, ok := ether.ParsePacket(bytes.Clone(data))
	switch to := node.Index(p.Dst); {
	case !ok || p.Src != h.addr || to < 0 || to >= h.config.Nodes:
	case h.loop.Over():
		h.dropped(event.PacketID(p.Datagram.ID), event.Unfinished)
	default:
		h.station.Originate(p)
	}
	return true
}

func (h *hosted) routes() ([]protocols.Route, error) { return h.station.Routes(), nil }

func (h *hosted) stop() {
	h.readApplications()
	h.station.Stop()
}
