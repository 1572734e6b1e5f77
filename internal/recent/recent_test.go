package recent

import (
	"flag"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestAnEntryLivesExactlyItsLifetime(t *testing.T) {
	const lifetime = 10
	if err := flag.Set("rapid.seed", "1"); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		var now time.Duration
		m := NewMap[int, time.Duration](func() time.Duration { return now }, lifetime)
		putAt := map[int]time.Duration{}
		key := rapid.IntRange(0, 5)
		t.Repeat(map[string]func(*rapid.T){
			"wait":   func(t *rapid.T) { now += time.Duration(rapid.IntRange(0, 12).Draw(t, "wait")) },
			"put":    func(t *rapid.T) { k := key.Draw(t, "key"); m.Put(k, now); putAt[k] = now },
			"delete": func(t *rapid.T) { k := key.Draw(t, "key"); m.Delete(k); delete(putAt, k) },
			"": func(t *rapid.T) {
				for k := range 6 {
					at, put := putAt[k]
					if got, ok := m.Get(k); ok != (put && now < at+lifetime) || ok && got != at {
						t.Fatalf("key %d, put at %v, is %v, %v at %v", k, at, got, ok, now)
					}
				}
			},
		})
	})
}

func TestExpiredEntriesAreFreed(t *testing.T) {
	var now time.Duration
	s := NewSet[time.Duration](func() time.Duration { return now }, 10)
	for ; now < 1000; now++ {
		s.Add(now)
	}
	if held := s.members.young.Len() + s.members.old.Len(); held > 20 {
		t.Errorf("%d entries are held", held)
	}
}
