// Extend is meshlab with one more defence and one more attack.
package main

import "meshlab/cmd/meshlab/command"

func main() { command.Main() }
