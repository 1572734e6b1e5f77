package scenario

import (
	"embed"
	"io"
	"io/fs"
	"strings"
)

// Example is the built-in scenario that runs when none is named.
const Example = "example"

// Each YAML file in the folder is a built-in scenario, and its first line a comment that sums it
// up. The other files are their traces and flows.
//
//go:embed builtin
var embedded embed.FS

const (
	builtinFolder = "builtin/"
	builtinSuffix = ".yaml"
)

// Builtin is a scenario that comes with the program.
type Builtin struct {
	Name, Summary, Text string
}

// Builtins lists the built-in scenarios by name.
func Builtins() []Builtin {
	// Neither a fixed pattern nor reading an embedded file can fail.
	paths, _ := fs.Glob(embedded, builtinFolder+"*"+builtinSuffix)
	var all []Builtin
	for _, path := range paths {
		text, _ := embedded.ReadFile(path)
		first, _, _ := strings.Cut(string(text), "\n")
		all = append(all, Builtin{
			Name:    strings.TrimSuffix(strings.TrimPrefix(path, builtinFolder), builtinSuffix),
			Summary: strings.TrimSpace(strings.TrimPrefix(first, "#")),
			Text:    string(text),
		})
	}
	return all
}

func embeddedFile(name string) location {
	return location{path: name, open: func() (io.ReadCloser, error) { return embedded.Open(builtinFolder + name) }}
}
