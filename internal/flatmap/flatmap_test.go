package flatmap_test

import (
	"testing"

	"meshlab/internal/flatmap"
	"meshlab/internal/seeded"
)

func TestAgreesWithABuiltInMap(t *testing.T) {
	var flat flatmap.Map[int, int]
	model, random := map[int]int{}, seeded.New(1, "test", 0)
	for step := range 20_000 {
		key := random.IntN(500)
		got, found := flat.Get(key)
		if want, has := model[key]; got != want || found != has {
			t.Fatalf("step %d: key %d has %d, %t; want %d, %t", step, key, got, found, want, has)
		}
		flat.Put(key, step)
		model[key] = step
		if random.IntN(1000) == 0 {
			flat.Clear()
			clear(model)
		}
	}
}
