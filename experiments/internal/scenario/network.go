package scenario

import (
	"io"
	"strconv"
	"time"

	"meshlab/experiments/internal/yamltree"
	"meshlab/internal/suggest"
	"meshlab/topology"
)

var topologyKeys = []string{"links", "line"}

// network is a scenario's topology.
type network struct {
	origin     yamltree.Origin
	names      []string
	listed     bool
	linkTiming *yamltree.Origin
	fixed      *topology.Topology
}

func fixedNetwork(t *topology.Topology) *network {
	return &network{names: t.Names(), listed: true, fixed: t}
}

func (n *network) find(name string) (int, error) {
	if i, ok := n.fixed.Index(name); ok {
		return i, nil
	}
	return 0, suggest.Unknown("node", name, n.names)
}

func (l *loader) network(v *value) (*network, error) {
	s := open(v, "topology", topologyKeys)
	nodes := 0
	read(s, "line", &nodes, whole(2, maxNodes))
	if key := s.oneOf(topologyKeys); s.err != nil {
		return nil, s.err
	} else if key == "links" {
		return readLinks(v.Get(key))
	}
	var links []topology.Link
	for i := 1; i < nodes; i++ {
		links = append(links, topology.Link{From: strconv.Itoa(i - 1), To: strconv.Itoa(i)})
	}
	t, err := topology.FromLinks(links)
	return fixedNetwork(t), err
}

type topologyCache struct{}

func (topologyCache) of(n *network, _ int64, _ time.Duration, _ float64) (*topology.Topology, error) {
	return n.fixed, nil
}

var readTopology func(string, io.Reader) (*topology.Topology, error)
