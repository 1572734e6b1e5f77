package scenario

import (
	"slices"
	"sync"
	"time"

	"meshlab/topology"
)

// cachedTopologies is small because the trials that share a topology are next to each other.
const cachedTopologies = 8

// topologyCache keeps the topologies that were last asked for, made and checked against a range.
type topologyCache struct {
	mu      sync.Mutex
	entries []cacheEntry
}

type cacheEntry struct {
	key cacheKey
	get func() (*topology.Topology, error)
}

type cacheKey struct {
	fixed  *topology.Topology
	recipe recipe
	seed   int64
	until  time.Duration
	reach  float64
}

func (c *topologyCache) of(net *network, seed int64, until time.Duration, reach float64) (*topology.Topology, error) {
	key := cacheKey{fixed: net.fixed, recipe: net.recipe, reach: reach}
	if net.fixed == nil && !net.listed {
		key.seed, key.until = seed, until
	}
	t, err := c.entry(key).get()
	if err != nil {
		return nil, net.origin.Blame(err)
	}
	return t, nil
}

func (c *topologyCache) entry(key cacheKey) cacheEntry {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := slices.IndexFunc(c.entries, func(e cacheEntry) bool { return e.key == key }); i >= 0 {
		return c.entries[i]
	}
	if len(c.entries) == cachedTopologies {
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	entry := cacheEntry{key: key, get: sync.OnceValues(key.make)}
	c.entries = append(c.entries, entry)
	return entry
}

func (k cacheKey) make() (t *topology.Topology, err error) {
	if t = k.fixed; t == nil {
		if t, err = k.recipe.make(k.seed, k.until); err != nil {
			return nil, err
		}
	}
	return t, t.CheckRange(k.reach)
}
