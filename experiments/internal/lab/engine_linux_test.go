package lab

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"

	"meshlab/linkemu"
)

func TestChooseBackend(t *testing.T) {
	absent := errors.New("no netem")
	for _, test := range []struct {
		wanted, radio string
		noNetem       error
		want          string // empty for an error
	}{
		{"auto", linkemu.Ideal, nil, "netem"},
		{"", linkemu.Ideal, absent, "user"},
		{"auto", linkemu.CSMA, nil, "user"},
		{"user", linkemu.Ideal, nil, "user"},
		{"netem", linkemu.Ideal, nil, "netem"},
		{"netem", linkemu.Ideal, absent, ""},
		{"netem", linkemu.CSMA, nil, ""},
	} {
		if got, err := chooseBackend(test.wanted, linkemu.Config{Model: test.radio}, test.noNetem); got != test.want || (err == nil) == (got == "") {
			t.Errorf("%+v: got %q, %v", test, got, err)
		}
	}
}

func TestReadyLabWaitsForThoseBeingBuilt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var site worksite
		first, second := site.enter(), site.enter()
		started := false
		go func() {
			first()
			first()
			site.await(context.Background())
			started = true
		}()
		if synctest.Wait(); started {
			t.Fatal("the first lab started while the second was being built")
		}
		second()
		if synctest.Wait(); !started {
			t.Fatal("the first lab did not start")
		}
	})
}
