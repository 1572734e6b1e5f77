package scenario

import (
	"meshlab/experiments/internal/yamltree"
	"meshlab/internal/units"
	"meshlab/topology"
)

var linkKeys = []string{"from", "to", "loss", "delay", "jitter", "rate"}

// expandLink writes a pair of nodes as a map.
func expandLink(entry *value) *value {
	if len(entry.Items) != 2 {
		return entry
	}
	return yamltree.NewMap(entry.Origin).With("from", entry.Items[0]).With("to", entry.Items[1])
}

func readLinks(list *value) (*network, error) {
	if len(list.Items) == 0 {
		return nil, list.Errorf("links is a list of one or more pairs, such as [[a, b], [b, c]]")
	}
	var links []topology.Link
	var timing *yamltree.Origin
	given := map[[2]string]*value{}
	for _, entry := range list.Items {
		entry = expandLink(entry)
		link, err := readLink(entry)
		if err != nil {
			return nil, err
		}
		if timing == nil && (link.Forward.Delay != nil || link.Forward.Jitter != nil) {
			timing = &entry.Origin
		}
		ends, quality := [2]string{min(link.From, link.To), max(link.From, link.To)}, entry.Without("from", "to").Sorted()
		if earlier := given[ends]; earlier == nil {
			given[ends], links = quality, append(links, link)
		} else if earlier.String() != quality.String() {
			return nil, entry.Errorf("%q and %q are already linked with other values; a link holds in both directions", link.From, link.To)
		}
	}
	t, err := topology.FromLinks(links)
	if err != nil {
		return nil, list.Blame(err)
	}
	net := fixedNetwork(t)
	net.linkTiming = timing
	return net, nil
}

func readLink(entry *value) (link topology.Link, err error) {
	if entry.Kind != yamltree.Map {
		return link, entry.Errorf("a link is two nodes, as [a, b] or {from: a, to: b, loss: 10%%}")
	}
	s := open(entry, "a link", linkKeys)
	s.require("from", "to")
	read(s, "from", &link.From, name)
	read(s, "to", &link.To, name)
	link.Forward = topology.Quality{
		Loss:   optional(s, "loss", units.Share),
		Delay:  optional(s, "delay", timeUpTo(maxLinkDelay)),
		Jitter: optional(s, "jitter", timeUpTo(maxLinkDelay)),
		Rate:   optional(s, "rate", parseBitRate),
	}
	link.Back = link.Forward
	if link.From == link.To {
		s.fail(entry.Errorf("the link joins node %q to itself", link.From))
	}
	return link, s.err
}
