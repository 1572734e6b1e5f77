package scenario

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"meshlab/experiments/internal/yamltree"
	"meshlab/internal/fault"
	"meshlab/internal/suggest"
	"meshlab/internal/textfile"
)

// openSource reads a scenario file or, where there is no such file, a built-in scenario.
func openSource(source string) (*files, *value, error) {
	if info, err := os.Stat(source); err != nil || info.IsDir() {
		var names []string
		for _, builtin := range Builtins() {
			if builtin.Name == fold(source) {
				root, err := yamltree.Parse(builtin.Text, yamltree.Origin{File: builtin.Name})
				return newFiles(builtin.Name, embeddedFile), root, err
			}
			names = append(names, builtin.Name)
		}
		if err != nil && !strings.ContainsAny(source, `./\`) {
			return nil, nil, fault.Usage(fmt.Errorf("no such file, and %w", suggest.Unknown("built-in scenario", source, names)))
		}
	}
	text, err := textfile.ReadAll(source, yamltree.MaxBytes)
	if err != nil {
		return nil, nil, err
	}
	folder, base := filepath.Split(source)
	root, err := yamltree.Parse(string(text), yamltree.Origin{File: source})
	return newFiles(strings.TrimSuffix(base, filepath.Ext(base)), inFolder(folder)), root, err
}
