package phs

import (
	"slices"
	"time"

	"meshlab/protocols"
	"meshlab/protocols/bulwark"
)

// sender is the source's process (section 7.1, Algorithm 1).
type sender struct {
	host    protocols.Host
	config  *config
	discard func(bulwark.Path)
	wake    func()

	acknowledged bool
	served       []protocols.Addr // the next hops that have had their turn in this round
	nextRound    time.Duration
	firstTimeout time.Duration // since the last ACK; 0 if there was none
}

// optimal is line 4: the first x paths, whose hop count is below twice the least.
func (s *sender) optimal(valid []bulwark.Path) []bulwark.Path {
	x := 1
	for x < len(valid) && float64(valid[x].Hops) < s.config.stretch*float64(valid[0].Hops) {
		x++
	}
	return valid[:x]
}

// Pick is lines 5 to 9.
func (s *sender) Pick(valid []bulwark.Path, unacked int) ([]bulwark.Path, int) {
	paths := s.optimal(valid)
	if len(paths) == 1 {
		return paths, 0
	}
	if unacked >= window(len(paths), s.acknowledged) || s.host.Now() < s.nextRound {
		return nil, 0
	}
	rank := slices.IndexFunc(paths, func(p bulwark.Path) bool { return !slices.Contains(s.served, p.NextHop) })
	if rank < 0 { // the rest of the round was discarded
		s.served, rank = nil, 0
	}
	s.served = append(s.served, paths[rank].NextHop)
	if rank == len(paths)-1 {
		s.endRound(paths)
	}
	return paths, rank
}

// endRound holds the next round back by t_d, so that it does not overtake this one (equation 3).
func (s *sender) endRound(paths []bulwark.Path) {
	s.served = nil
	if delay := (paths[len(paths)-1].RoundTrip - paths[0].RoundTrip) / 2; delay > 0 {
		s.nextRound = s.host.Now() + delay
		s.host.After(delay, s.wake)
	}
}

// Acknowledged opens the window.
func (s *sender) Acknowledged() { s.acknowledged, s.firstTimeout = true, 0 }

// Missing is line 22. A path that a RERR has named is gone already.
func (s *sender) Missing(path bulwark.Path) { s.discard(path) }

// Overdue is lines 28 to 33: the source goes on with the paths that it has. Dead paths that nobody
// reports would keep it there for ever, so a path is discarded if the second try also meets silence.
func (s *sender) Overdue(path bulwark.Path, sent time.Duration) {
	switch {
	case s.firstTimeout == 0:
		s.firstTimeout = s.host.Now()
	case sent >= s.firstTimeout:
		s.discard(path)
	}
}
