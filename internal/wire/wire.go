// Package wire helps to lay messages out as RFC 3561 does: four bytes of type, flags and counts,
// then 32-bit words in network order.
//
// The message types in use are 1 to 4 (aodv), 32 to 39 (rdvb, rdvbs, raodv, deng), 40 to 47 (bhr),
// 48 to 63 (bulwark, fcs, phs) and 64 to 71 (aomdv, brrp). Extension types follow the same ranges.
package wire

import (
	"encoding/binary"
	"math"
	"time"
)

// Append adds words to a message.
func Append(body []byte, words ...uint32) []byte {
	for _, word := range words {
		body = binary.BigEndian.AppendUint32(body, word)
	}
	return body
}

// Word reads word i of a message, counting from 0. The caller has checked the length.
func Word(body []byte, i int) uint32 { return binary.BigEndian.Uint32(body[4*i:]) }

// Flag is bit if set, and otherwise 0.
func Flag(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}

// Millis is a lifetime as a word, rounded down.
func Millis(d time.Duration) uint32 { return uint32(min(max(d.Milliseconds(), 0), math.MaxUint32)) }

// Duration undoes Millis.
func Duration(millis uint32) time.Duration { return time.Duration(millis) * time.Millisecond }

// NextHop adds a hop to a count, which stays at its maximum rather than wrap to 0.
func NextHop(hops uint8) uint8 { return max(hops, hops+1) }
