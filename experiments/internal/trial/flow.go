package trial

import (
	"math/rand/v2"
	"time"

	"meshlab/internal/event"
	"meshlab/internal/seeded"
)

// MinPayload has room for a packet's ID, which is how its receiver knows it.
const MinPayload = 8

// MaxPayload fits one unfragmented packet at an MTU of 1500.
const MaxPayload = 1472

// Flow is a stream of UDP packets between two different nodes.
type Flow struct {
	From, To    int
	Start, Stop time.Duration
	Rate        float64 // packets a second
	Size        int     // of the UDP payload
	RandomGaps  bool    // each gap is drawn from 0.5 to 1.5 times the mean
	MaxPackets  int     // 0 is no limit
}

// Schedule gives the times at which a flow sends. Both engines follow it.
type Schedule struct {
	flow  Flow
	index int
	end   time.Duration
	rand  *rand.Rand
	seq   int
	gaps  float64 // from the start to the next packet, in mean gaps
}

// Schedule starts the schedule of the flow with an index.
func (t *Trial) Schedule(index int) *Schedule {
	flow := t.Flows[index]
	return &Schedule{flow: flow, index: index, end: min(flow.Stop, t.Duration), rand: seeded.New(t.Seed, "gaps", index)}
}

// Next is the next packet and its time, until there is none.
func (s *Schedule) Next() (id event.PacketID, at time.Duration, ok bool) {
	// Half a nanosecond keeps rounding from letting in a packet that is due exactly at the end.
	offset := s.gaps/s.flow.Rate*float64(time.Second) + 0.5
	if offset >= float64(s.end-s.flow.Start) || s.flow.MaxPackets > 0 && s.seq >= s.flow.MaxPackets {
		return 0, 0, false
	}
	id = event.NewPacketID(s.index, s.seq)
	s.seq++
	s.gaps++
	if s.flow.RandomGaps {
		s.gaps += s.rand.Float64() - 0.5
	}
	return id, s.flow.Start + time.Duration(offset), true
}
