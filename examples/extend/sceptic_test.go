package main

import (
	"testing"

	"meshlab/experiments/protocoltest"
)

func TestSceptic(t *testing.T) { protocoltest.Run(t, "sceptic", nil) }
