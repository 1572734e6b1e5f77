package survey

import (
	"time"

	"meshlab/topology/internal/motion"
)

// TopSpeed is that of the fastest leg. Legs too short to time well count as jumps.
func TopSpeed(tracks []motion.Track) float64 {
	top := 0.0
	for _, track := range tracks {
		for i := 1; i < len(track.Fixes); i++ {
			if a, b := track.Fixes[i-1], track.Fixes[i]; b.At-a.At >= time.Millisecond {
				top = max(top, a.Distance(b.Point)/(b.At-a.At).Seconds())
			}
		}
	}
	return top
}

// FirstEntry is when the first node appears.
func FirstEntry(tracks []motion.Track) time.Duration {
	first := motion.Forever
	for _, track := range tracks {
		first = min(first, track.Enter)
	}
	return first
}

// Moves reports whether a node moves, enters or leaves between two times.
func Moves(tracks []motion.Track, from, until time.Duration) bool {
	for _, track := range tracks {
		if from < track.Enter && track.Enter < until || from <= track.Leave && track.Leave < until {
			return true
		}
		for i := max(1, track.After(from)); i < len(track.Fixes) && track.Fixes[i-1].At < until; i++ {
			if track.Fixes[i-1].Point != track.Fixes[i].Point {
				return true
			}
		}
	}
	return false
}
