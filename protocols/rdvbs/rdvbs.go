// Package rdvbs is section 6 of Khurana and Gupta, "Reliable Distance Vector routing protocol to
// handle Blackhole and Selfish (RDVBS) nodes in Ad hoc Networks": RDVB, and a third phase in which
// periodic probes compare what each node on the path was given with what it forwarded.
package rdvbs

import (
	"time"

	"meshlab/internal/recent"
	"meshlab/protocols"
	"meshlab/protocols/aodv"
	"meshlab/protocols/internal/audit"
	"meshlab/protocols/rdvb"
)

func init() {
	protocols.Register(protocols.Protocol{
		Name:      "rdvbs",
		Summary:   "rdvb, and periodic counts that name a dropping node; reroutes and resends (Khurana and Gupta)",
		Configure: configure,
	})
}

type config struct {
	*aodv.Config
	probeInterval time.Duration
	probeTimeout  time.Duration
	tolerance     float64
	resends       int
}

func configure(p *protocols.Params) protocols.Factory {
	c := &config{
		probeInterval: p.Period("probe_interval", time.Second, "time between probes of a path in use"),
		probeTimeout:  p.Period("probe_timeout", 2800*time.Millisecond, "the wait for a periodic probe's answer"),
		tolerance:     p.Share("tolerance", 0, "share of its packets that a neighbour may fail to forward"),
		resends:       p.Int("resends", 3, 0, 100, "how often a packet is sent again after a path failed"),
		Config:        aodv.ReadConfig(p),
	}
	return func(host protocols.Host) protocols.Router { return newRouter(host, c) }
}

type router struct {
	*rdvb.Router
	host   protocols.Host
	config *config

	ledger  *audit.Ledger // RL
	streams map[protocols.Addr]*stream
	probeID map[protocols.Addr]uint32 // by destination, so that a node can tell when it missed one
	resent  *recent.Map[*protocols.Datagram, int]
}

// resendMemory outlasts the longest discovery that a resent packet can wait for.
const resendMemory = time.Minute

func newRouter(host protocols.Host, c *config) *router {
	r := &router{
		host: host, config: c,
		ledger:  audit.NewLedger(host.Now, c.probeInterval, c.probeTimeout),
		streams: map[protocols.Addr]*stream{},
		probeID: map[protocols.Addr]uint32{},
		resent:  recent.NewMap[*protocols.Datagram, int](host.Now, resendMemory),
	}
	r.Router = rdvb.New(host, c.Config, rdvb.Hooks{Forwarded: r.forwarded, Confirmed: r.ledger.Reset, Opened: r.resend})
	return r
}

func (r *router) HandleMessage(m protocols.Incoming) {
	r.Router.HandleMessage(m)
	if probe, ok := rdvb.ParseProbe(m.Body); ok && probe.Periodic {
		r.handleProbe(m.From, probe)
	} else if confirmation, ok := rdvb.ParseConfirmation(m.Body); ok && confirmation.Periodic {
		r.handleConfirmation(m.From, confirmation)
	}
}

func (r *router) HandlePacket(from protocols.Addr, p protocols.Packet) {
	if p.Dst == r.host.Addr() {
		r.ledger.Count(p, p.Dst)
	}
	r.Router.HandlePacket(from, p)
}

func (r *router) forwarded(to protocols.Addr, p protocols.Packet) {
	r.ledger.Count(p, to)
	if p.Src == r.host.Addr() {
		r.retain(p)
	}
}

func (r *router) PacketFailed(to protocols.Addr, p protocols.Packet) {
	r.ledger.Excuse(p, to)
	if p.Src == r.host.Addr() {
		r.release(p) // AODV itself sends it again
	}
	r.Router.PacketFailed(to, p)
}
