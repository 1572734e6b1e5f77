package flowfile

import (
	"errors"
	"fmt"

	"meshlab/internal/fault"
	"meshlab/internal/textfile"
)

// File is what a flow file holds.
type File struct {
	Format string
	Flows  []Flow
	Notes  []string // what was understood but is not used
}

// Detect reports whether a text looks like a flow file. It consumes nothing.
func Detect(text *textfile.File) bool { return isScript(text.Head()) || text.HasTable(columns) }

// Read tells the format from the content.
func Read(text *textfile.File) (*File, error) {
	read := readTable
	if isScript(text.Head()) {
		read = readScript
	}
	file, err := read(text)
	if err == nil && len(file.Flows) == 0 {
		return nil, fault.At(text.Name(), text.Line(), errors.New("the file ends before its first flow"))
	}
	return file, err
}

func (f *File) add(flow Flow) error {
	if len(f.Flows) == MaxFlows {
		return fmt.Errorf("the flows are past the limit of %d", MaxFlows)
	}
	f.Flows = append(f.Flows, flow)
	return flow.Check()
}
