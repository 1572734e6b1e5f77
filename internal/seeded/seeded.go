// Package seeded derives independent random streams from a run's seed, so that a draw made for one
// purpose never shifts the draws made for another.
package seeded

import (
	"encoding/binary"
	"hash/fnv"
	"math/rand/v2"
)

// New returns the stream for one purpose, such as "router", and one of its users, such as a node.
func New(seed int64, purpose string, index int) *rand.Rand {
	hash := fnv.New64a()
	hash.Write(binary.BigEndian.AppendUint64([]byte(purpose), uint64(index)))
	// Neighbouring seeds are common, so the generator's state is drawn rather than set.
	mixer := rand.NewPCG(uint64(seed), hash.Sum64())
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}
