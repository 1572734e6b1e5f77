package results

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// Vary is a run's place in a sweep, in the order of the scenario's vary block. In JSON it is an
// object that keeps this order.
type Vary []Setting

// Setting is one varied value, as the scenario writes it.
type Setting struct{ Path, Value string }

func (v Vary) String() string {
	parts := make([]string, len(v))
	for i, setting := range v {
		parts[i] = setting.Path + "=" + setting.Value
	}
	return strings.Join(parts, ", ")
}

// MarshalJSON writes numbers and booleans as such, and all else, such as 5%, as text.
func (v Vary) MarshalJSON() ([]byte, error) {
	members := make([]string, len(v))
	for i, setting := range v {
		value := setting.Value
		if !isLiteral(value) {
			value = quote(value)
		}
		members[i] = quote(setting.Path) + ":" + value
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

// UnmarshalJSON undoes MarshalJSON.
func (v *Vary) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if open, err := decoder.Token(); err != nil || open != json.Delim('{') {
		return errors.New("vary is not an object")
	}
	*v = nil
	for decoder.More() {
		path, pathErr := decoder.Token()
		value, valueErr := decoder.Token()
		if _, nested := value.(json.Delim); nested || pathErr != nil || valueErr != nil {
			return errors.New("vary holds something other than plain values")
		}
		*v = append(*v, Setting{Path: fmt.Sprint(path), Value: fmt.Sprint(value)})
	}
	return nil
}

func isLiteral(text string) bool {
	number := strings.Trim(text, "0123456789-.") == "" && json.Valid([]byte(text))
	return number || text == "true" || text == "false"
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}
