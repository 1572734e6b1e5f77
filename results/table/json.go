package table

import (
	"encoding/json"
	"fmt"
	"io"

	"meshlab/results"
)

// jsonWriter prints {"format": 1, "runs": [...]}, with a run on each line.
type jsonWriter struct {
	out   io.Writer
	begun bool
}

func (w *jsonWriter) Add(run *results.Run) error {
	text, err := json.Marshal(run)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w.out, "%s\n%s", w.before(","), text)
	return err
}

func (w *jsonWriter) Close() error {
	_, err := fmt.Fprintf(w.out, "%s]}\n", w.before("\n"))
	return err
}

// before is the document's opening the first time, and after that the separator.
func (w *jsonWriter) before(separator string) string {
	if w.begun {
		return separator
	}
	w.begun = true
	return fmt.Sprintf(`{"format": %d, "runs": [`, results.Format)
}
