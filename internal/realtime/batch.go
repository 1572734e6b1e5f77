package realtime

import (
	"time"

	"meshlab/internal/event"
)

// Forever is the end of a run that has none.
const Forever = time.Duration(1 << 62)

// Arrived is an event that only a lab knows: Node got Packet from Peer. Where frames cross kernel
// queues, a loss shows only as a Forwarded event without it.
const Arrived event.Kind = 255

// Batch is what one loop has to report.
type Batch struct {
	Events  []event.Event // in order of time
	Through time.Duration // no later batch has an earlier event
	Summary *Summary      // set in the last batch alone
}

// Summary says how well a loop kept up.
type Summary struct {
	Late Lateness
	// Overflows counts the frames that the kernel dropped because a socket was full.
	Overflows int
}
