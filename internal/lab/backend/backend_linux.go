// Package backend carries real frames between the ports of a hub namespace, as a radio model says.
package backend

import (
	"net"

	"meshlab/internal/event"
	"meshlab/linkemu"
	"meshlab/topology"
)

// Port is the hub's end of a node's link.
type Port struct {
	Device int
	MAC    net.HardwareAddr // of the node
}

// Config describes the air between the ports. The namespace of the process is the hub.
type Config struct {
	Radio    linkemu.Config
	Topology *topology.Topology
	Seed     int64
	Ports    []Port // by node

	// The rest is for the user back end alone, since netem's frames never leave the kernel.

	// Urgent tells the frames that go ahead of others.
	Urgent func(frame []byte) bool
	// Lost accounts for a unicast frame whose sender is not told.
	Lost func(from int, frame []byte, why event.Cause)
	// ReturnFailures sends a frame that the radio gave up on back to its sender, with the cause
	// as one more byte. Without it, such a frame is lost.
	ReturnFailures bool
}

// Backend works on a loop, which has the links follow the topology.
type Backend interface {
	// Close follows the loop's end. It accounts for the frames still under way where it can,
	// leaves the ports as it found them, and counts the frames that a full socket lost.
	Close() (overflows int, err error)
}
