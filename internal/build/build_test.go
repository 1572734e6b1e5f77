package build

import (
	"runtime/debug"
	"testing"
)

func TestVersionTellsTheCommit(t *testing.T) {
	stamped := &debug.BuildInfo{Main: debug.Module{Version: "v1.2.0"}, Settings: []debug.BuildSetting{
		{Key: "vcs.revision", Value: "0123456789abcdef"}, {Key: "vcs.modified", Value: "true"},
	}}
	for info, want := range map[*debug.BuildInfo]string{
		stamped: "v1.2.0 (commit 0123456789ab, modified)",
		nil:     "devel (commit unknown)",
	} {
		if got := describe(info); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
