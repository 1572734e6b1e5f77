package lab

// Engine runs trials in namespaces. It may run several at once.
type Engine struct {
	// Backend is netem or user. Anything else takes netem where it can.
	Backend string
	// Standing names the standing lab that runs the trials in turn. Without it each gets its own.
	Standing string
}
