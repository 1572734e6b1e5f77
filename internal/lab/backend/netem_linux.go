package backend

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vishvananda/netlink"

	"meshlab/internal/realtime"
	"meshlab/linkemu"
	"meshlab/topology"
)

// netem leaves the frames to the kernel, and only adds and removes links.
type netem struct {
	config Config
	loop   *realtime.Loop
	tc     trafficControl
	links  *topology.Player
	wired  [][]int32 // by sender: the receivers that the kernel knows of
	err    error
}

// Netem starts the back end that runs the ideal radio in the kernel's queues.
func Netem(config Config, loop *realtime.Loop) (Backend, error) {
	if len(config.Ports) > maxPorts {
		return nil, fmt.Errorf("netem carries at most %d nodes", maxPorts)
	}
	tc, err := openTrafficControl()
	if err != nil {
		return nil, err
	}
	n := &netem{config: config, loop: loop, tc: tc, links: config.Topology.Play(config.Radio.Range), wired: make([][]int32, len(config.Ports))}
	for _, port := range config.Ports {
		if n.err == nil {
			n.err = tc.preparePort(port)
		}
	}
	if n.follow(); n.err != nil {
		_, err := n.Close()
		return nil, err
	}
	return n, nil
}

// follow brings the kernel's links up to date, now and at each change.
func (n *netem) follow() {
	n.links.Advance(n.loop.Clock.Now())
	for from := 0; from < len(n.wired) && n.err == nil; from++ {
		if wanted := n.links.Neighbours(from); !slices.Equal(wanted, n.wired[from]) {
			n.err = n.rewire(from, wanted)
		}
	}
	if n.err != nil {
		n.loop.Stop()
	} else if next, changes := n.links.Next(); changes {
		n.loop.Clock.At(next, n.follow)
	}
}

func (n *netem) rewire(from int, wanted []int32) error {
	for _, to := range n.wired[from] {
		if _, stays := slices.BinarySearch(wanted, to); !stays {
			if err := n.tc.remove(n.link(from, int(to))); err != nil {
				return fmt.Errorf("removing a netem link: %w", err)
			}
		}
	}
	for _, to := range wanted {
		if _, exists := slices.BinarySearch(n.wired[from], to); !exists {
			if err := n.tc.add(n.link(from, int(to)), n.config.Radio.ForLink(n.config.Topology, from, int(to))); err != nil {
				return fmt.Errorf("adding a netem link: %w", err)
			}
		}
	}
	n.wired[from] = append(n.wired[from][:0], wanted...)
	return nil
}

func (n *netem) link(from, to int) link {
	return link{from: n.config.Ports[from], to: n.config.Ports[to], fromID: uint16(from + 1), toID: uint16(to + 1)}
}

func (n *netem) Close() (int, error) {
	defer n.tc.Close()
	var err error
	for _, port := range n.config.Ports {
		err = errors.Join(err, n.tc.clearPort(port))
	}
	if n.err != nil {
		return 0, n.err
	}
	return 0, err
}

// CheckNetem tries all that Netem needs of the kernel, on the hub's unused loopback device.
func CheckNetem() error {
	tc, err := openTrafficControl()
	if err != nil {
		return err
	}
	defer tc.Close()
	loopback, err := netlink.LinkByName("lo")
	if err != nil {
		return err
	}
	port := Port{Device: loopback.Attrs().Index, MAC: make([]byte, 6)}
	if err = tc.preparePort(port); err == nil {
		err = tc.add(link{from: port, to: port, fromID: 1, toID: 1}, linkemu.DefaultConfig())
	}
	_ = tc.clearPort(port) // what stays on a device that is down does no harm
	return err
}
