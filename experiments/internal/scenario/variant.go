package scenario

import (
	"fmt"
	"time"

	"meshlab/experiments/internal/trial"
	"meshlab/linkemu"
)

const (
	defaultDuration = 60 * time.Second
	defaultSeed     = 1
)

// variant is a scenario with one value for each varied path. Only the seed's draws are missing.
type variant struct {
	duration  time.Duration
	firstSeed int64
	network   *network
	radio     linkemu.Config
	protocols []trial.Protocol
	cases     []attackCase
	traffic   *traffic
}

func (l *loader) variant(root *value, names labels) (v *variant, err error) {
	v = &variant{duration: defaultDuration, firstSeed: defaultSeed}
	s := open(root, "a scenario", scenarioKeys)
	s.require("topology")
	read(s, "duration", &v.duration, parseDuration)
	read(s, "seed", &v.firstSeed, parseSeed)
	if s.err != nil {
		return nil, s.err
	}
	if v.network, err = l.network(root.Get("topology")); err != nil {
		return nil, err
	}
	if v.radio, err = l.radio(root.Get("radio"), v.network); err != nil {
		return nil, err
	}
	for i, entry := range root.Get("protocols").Items {
		protocol, err := readProtocol(entry, names.protocols[i])
		if err != nil {
			return nil, err
		}
		v.protocols = append(v.protocols, protocol)
	}
	for i, entry := range root.Get("attacks").Items {
		c, err := readCase(entry, names.attacks[i], v.network, v.protocols)
		if err != nil {
			return nil, err
		}
		v.cases = append(v.cases, c)
	}
	v.traffic, err = l.traffic(root.Get("flows"), v.network, v.duration)
	return v, err
}

// checkAttackers makes sure that each case can draw its attackers for each seed.
func (v *variant) checkAttackers(runs int) error {
	nodes := len(v.network.names)
	for _, c := range v.cases {
		if err := c.fits(nodes, v.traffic.listed); err != nil {
			return err
		}
		if _, free := c.spared(nodes, nil); v.traffic.random == 0 || c.drawn() <= max(0, free-2*v.traffic.random) {
			continue
		}
		for seed := v.firstSeed; seed < v.firstSeed+int64(runs); seed++ {
			if err := c.fits(nodes, v.traffic.forSeed(seed, nodes)); err != nil {
				return fmt.Errorf("%w (with the flows of seed %d)", err, seed)
			}
		}
	}
	return nil
}
