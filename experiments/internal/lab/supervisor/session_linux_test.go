package supervisor

import (
	"context"
	"encoding/binary"
	"os"
	"testing"
	"time"

	"meshlab/internal/lab/control"
	"meshlab/internal/realtime"
)

func TestTimeZeroLeavesRoomForTheSlowestAgentToHearOfIt(t *testing.T) {
	const slow = 100 * time.Millisecond
	loop, err := realtime.NewLoop(0)
	if err != nil {
		t.Fatal(err)
	}
	s := &session{loop: loop, members: make([]member, 2)}
	s.ctx, s.fail = context.WithCancelCause(t.Context())
	agents := make([]*os.File, len(s.members))
	for i := range s.members {
		m := &s.members[i]
		if m.conn, agents[i], err = control.Pair(); err != nil {
			t.Fatal(err)
		}
		defer closeAll(agents[i])
		m.answers = make(chan []byte, 1)
		go s.listen(i)
	}
	begun := make(chan error)
	go func() { begun <- s.begin() }()

	var answered realtime.Instant
	for i, agent := range agents {
		if order, _, err := receive(agent); err != nil || order != rollCall {
			t.Fatalf("agent %d got order %d, error %v", i, order, err)
		}
		time.Sleep(time.Duration(i) * slow)
		answered = realtime.In(0)
		if _, err := agent.Write(message(ready, nil)); err != nil {
			t.Fatal(err)
		}
	}
	for i, agent := range agents {
		order, body, err := receive(agent)
		if err != nil || order != begin {
			t.Fatalf("agent %d got order %d, error %v", i, order, err)
		}
		if lead := time.Duration(realtime.Instant(binary.NativeEndian.Uint64(body)) - answered); lead < slow {
			t.Errorf("time 0 is %v after a roll call that took %v", lead, slow)
		}
	}
	if err := <-begun; err != nil {
		t.Error(err)
	}
	if err := s.close(); err != nil {
		t.Error(err)
	}
}
