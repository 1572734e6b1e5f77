package ondemand

// Newer reports whether sequence number a is later than b, allowing for wrap-around (section 6.1).
func Newer(a, b uint32) bool { return int32(a-b) > 0 }

// Newest is the later of two sequence numbers.
func Newest(a, b uint32) uint32 {
	if Newer(b, a) {
		return b
	}
	return a
}
