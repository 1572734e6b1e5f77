package fcs

import (
	"testing"

	"meshlab/internal/seeded"
)

func TestAlgorithm2(t *testing.T) {
	const x = 1<<32 - 12 // so that the sums wrap
	source := Nonces{First: x}
	for _, step := range []struct {
		offset uint32
		skip   int
		valid  bool
	}{
		{0, 0, false}, {1, 0, false}, {9, 0, false}, // the first must be prime
		{11, 0, true}, {11, 0, false}, // and is good once
		{17, 0, false}, {13, 0, true}, // then only the next will do
		{23, 1, false}, {21, 1, false}, {19, 1, true}, {17, 1, false},
	} {
		if source.accept(x+step.offset, step.skip) != step.valid {
			t.Fatalf("%+v was judged wrongly", step)
		}
	}
}

func TestAlgorithm2AcceptsWhatAlgorithm4Makes(t *testing.T) {
	random := seeded.New(1, "nonces", 0)
	source, destination := Nonces{First: 77}, Nonces{First: 77}
	for k := range 1000 {
		if !source.accept(destination.Next(random), 0) {
			t.Fatalf("nonce %d was refused", k)
		}
	}
}
