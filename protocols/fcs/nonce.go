package fcs

import "math/rand/v2"

// firstPrimeBelow bounds the random start, so that trial division stays cheap.
const firstPrimeBelow = 1 << 16

// Nonces is one session's series of nonces: X plus each prime in turn, from a random one.
type Nonces struct {
	First uint32 // X
	Prime uint32 // PN: the last one used, or 0 before the first ACK
}

// Next is Algorithm 4.
func (n *Nonces) Next(random *rand.Rand) uint32 {
	if n.Prime == 0 {
		n.Prime = random.Uint32N(firstPrimeBelow)
	}
	n.Prime = nextPrime(n.Prime)
	return n.First + n.Prime
}

// accept is Algorithm 2, which passes over no prime. Here skip may be, since ACKs get lost.
func (n *Nonces) accept(nonce uint32, skip int) bool {
	offered := nonce - n.First
	valid := n.Prime == 0 && isPrime(offered)
	for prime := n.Prime; n.Prime != 0 && !valid && skip >= 0; skip-- {
		prime = nextPrime(prime)
		valid = prime == offered
	}
	if valid {
		n.Prime = offered
	}
	return valid
}

func nextPrime(n uint32) uint32 {
	n++
	for !isPrime(n) {
		n++
	}
	return n
}

func isPrime(n uint32) bool {
	for divisor := uint32(2); uint64(divisor)*uint64(divisor) <= uint64(n); divisor++ {
		if n%divisor == 0 {
			return false
		}
	}
	return n > 1
}
