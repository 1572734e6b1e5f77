// Package recent remembers things for a fixed time, without timers and in bounded memory.
package recent

import (
	"time"

	"meshlab/internal/flatmap"
)

// Map forgets each entry a lifetime after it was last put.
type Map[K comparable, V any] struct {
	now      func() time.Duration
	lifetime time.Duration
	// An entry has expired by the time that two turnovers have discarded it.
	young, old flatmap.Map[K, entry[V]]
	turnover   time.Duration
}

type entry[V any] struct {
	value   V
	expires time.Duration
}

// NewMap makes a map on a clock.
func NewMap[K comparable, V any](now func() time.Duration, lifetime time.Duration) *Map[K, V] {
	return &Map[K, V]{now: now, lifetime: lifetime}
}

// Put stores a value for a lifetime from now.
func (m *Map[K, V]) Put(key K, value V) {
	now := m.now()
	if now >= m.turnover {
		m.old.Clear()
		m.young, m.old, m.turnover = m.old, m.young, now+m.lifetime
	}
	m.young.Put(key, entry[V]{value, now + m.lifetime})
}

// Get finds a value that has not expired.
func (m *Map[K, V]) Get(key K) (value V, ok bool) {
	e, ok := m.young.Get(key)
	if !ok {
		e, ok = m.old.Get(key)
	}
	if !ok || e.expires <= m.now() {
		return value, false
	}
	return e.value, true
}

// Delete forgets a key.
func (m *Map[K, V]) Delete(key K) {
	if _, ok := m.Get(key); ok {
		m.young.Put(key, entry[V]{}) // which has expired, and hides any in old
	}
}

// Set forgets each member a lifetime after it was added.
type Set[K comparable] struct{ members Map[K, struct{}] }

// NewSet makes a set on a clock.
func NewSet[K comparable](now func() time.Duration, lifetime time.Duration) *Set[K] {
	return &Set[K]{Map[K, struct{}]{now: now, lifetime: lifetime}}
}

// Has reports whether key is a member.
func (s *Set[K]) Has(key K) bool {
	_, ok := s.members.Get(key)
	return ok
}

// Add reports whether key was new. A member's lifetime is not extended.
func (s *Set[K]) Add(key K) bool {
	if s.Has(key) {
		return false
	}
	s.members.Put(key, struct{}{})
	return true
}
