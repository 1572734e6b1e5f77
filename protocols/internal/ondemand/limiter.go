package ondemand

import "time"

// Limiter allows a number of actions in any one second.
type Limiter struct {
	PerSecond int
	taken     []time.Duration // the last PerSecond actions, oldest first
}

// Take allows an action and returns 0, or says how long it has to wait.
func (l *Limiter) Take(now time.Duration) (wait time.Duration) {
	if len(l.taken) == l.PerSecond {
		if wait := l.taken[0] + time.Second - now; wait > 0 {
			return wait
		}
		l.taken = l.taken[:copy(l.taken, l.taken[1:])]
	}
	l.taken = append(l.taken, now)
	return 0
}
