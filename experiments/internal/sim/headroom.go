package sim

import "sync"

// headroom makes the garbage collector run less often once called. A run of 50 nodes keeps about
// 2 MB alive, so the collector would start a cycle for every 2 MB of frames, and take a core from
// the other runs each time. The block is never touched, so it counts as live without being resident.
// Unlike a higher GOGC, it does not multiply the memory of a large run.
var headroom = sync.OnceValue(func() []byte { return make([]byte, 8<<20) })
