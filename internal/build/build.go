// Package build says which meshlab this is.
package build

import "runtime/debug"

// stamp is set by scripts/release, through the linker.
var stamp string

// Version names the release and the commit, as far as the build recorded them.
func Version() string {
	if stamp != "" {
		return stamp
	}
	info, _ := debug.ReadBuildInfo()
	return describe(info)
}

func describe(info *debug.BuildInfo) string {
	release, commit, modified := "devel", "unknown", ""
	if info == nil {
		info = &debug.BuildInfo{}
	}
	if v := info.Main.Version; v != "" && v != "(devel)" {
		release = v
	}
	for _, setting := range info.Settings {
		switch {
		case setting.Key == "vcs.revision":
			commit = setting.Value[:min(12, len(setting.Value))]
		case setting.Key == "vcs.modified" && setting.Value == "true":
			modified = ", modified"
		}
	}
	return release + " (commit " + commit + modified + ")"
}
