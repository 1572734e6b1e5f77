// Meshlab measures ad hoc routing protocols under attack, in network namespaces or in a simulator.
package main

import "meshlab/cmd/meshlab/command"

func main() { command.Main() }
