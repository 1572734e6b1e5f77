package ondemand

import (
	"slices"

	"meshlab/protocols"
)

// Buffer holds packets while their routes are sought, first in, first out (section 6.3).
type Buffer struct {
	host    protocols.Host
	limit   int
	packets []protocols.Packet
}

// NewBuffer makes a buffer for all of a node's destinations together.
func NewBuffer(host protocols.Host, limit int) *Buffer { return &Buffer{host: host, limit: limit} }

// Hold keeps a packet. In a full buffer the oldest makes way, lost for want of a route.
func (b *Buffer) Hold(p protocols.Packet) {
	if len(b.packets) == b.limit {
		b.host.Drop(b.packets[0], protocols.NoRoute)
		b.packets = b.packets[1:]
	}
	b.packets = append(b.packets, p)
}

// Take removes the packets for a destination.
func (b *Buffer) Take(dst protocols.Addr) []protocols.Packet {
	var taken []protocols.Packet
	b.packets = slices.DeleteFunc(b.packets, func(p protocols.Packet) bool {
		if p.Dst == dst {
			taken = append(taken, p)
		}
		return p.Dst == dst
	})
	return taken
}

// Stop drops everything as unfinished.
func (b *Buffer) Stop() {
	for _, p := range b.packets {
		b.host.Drop(p, protocols.Unfinished)
	}
	b.packets = nil
}
