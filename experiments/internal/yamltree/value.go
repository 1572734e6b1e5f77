// Package yamltree reads YAML and JSON into values that keep their text as it was typed and know
// where they came from. It guesses no types, so a node called 007 or no keeps its name.
package yamltree

import (
	"fmt"
	"slices"

	"meshlab/internal/fault"
)

// Origin is where something was written: on a line of a file, or in a flag.
type Origin struct {
	File string
	Line int
	Flag string // as typed, with its value
}

// Blame places an error at the origin.
func (o Origin) Blame(err error) error {
	if o.Flag != "" {
		return fault.Usage(fmt.Errorf("%s: %w", o.Flag, err))
	}
	return fault.At(o.File, o.Line, err)
}

// Errorf makes an error at the origin.
func (o Origin) Errorf(format string, args ...any) error {
	return o.Blame(fmt.Errorf(format, args...))
}

// Kind is the shape of a value.
type Kind uint8

// The kinds of value.
const (
	Empty Kind = iota // a key or a dash with nothing after it
	Scalar
	List
	Map
)

// Value is a node of the tree. It never changes, so trees may share it.
type Value struct {
	Origin
	Kind  Kind
	Text  string
	Items []*Value
	Pairs []Pair // in the order written; no key is there twice
}

// Pair is an entry of a map. Its origin is the key's.
type Pair struct {
	Origin
	Key   string // in lower case
	Typed string // the key in the case that it was written in
	Value *Value
}

// NewScalar makes a value of a text.
func NewScalar(o Origin, text string) *Value { return &Value{Origin: o, Kind: Scalar, Text: text} }

// NewList makes a list.
func NewList(o Origin, items ...*Value) *Value { return &Value{Origin: o, Kind: List, Items: items} }

// NewMap makes a map with no entries.
func NewMap(o Origin) *Value { return &Value{Origin: o, Kind: Map} }

// Get finds the value of a key. It is nil if there is none, or if v is nil or no map.
func (v *Value) Get(key string) *Value {
	if v == nil {
		return nil
	}
	if i := v.find(key); i >= 0 {
		return v.Pairs[i].Value
	}
	return nil
}

// TextOf is the text of a key's value, or "".
func (v *Value) TextOf(key string) string {
	if value := v.Get(key); value != nil {
		return value.Text
	}
	return ""
}

// With returns a copy of a map in which a key has a value.
func (v *Value) With(key string, value *Value) *Value {
	changed := *v
	changed.Pairs = slices.Clone(v.Pairs)
	if i := v.find(key); i >= 0 {
		changed.Pairs[i].Value = value
	} else {
		changed.Pairs = append(changed.Pairs, Pair{Origin: value.Origin, Key: key, Value: value})
	}
	return &changed
}

// Without returns a copy of a map that lacks some keys.
func (v *Value) Without(keys ...string) *Value {
	changed := *v
	changed.Pairs = slices.DeleteFunc(slices.Clone(v.Pairs), func(p Pair) bool { return slices.Contains(keys, p.Key) })
	return &changed
}

// Entries lists the items of a list. Any other value stands for a list of itself alone.
func (v *Value) Entries() []*Value {
	switch {
	case v == nil:
		return nil
	case v.Kind == List:
		return v.Items
	}
	return []*Value{v}
}

func (v *Value) find(key string) int {
	return slices.IndexFunc(v.Pairs, func(p Pair) bool { return p.Key == key })
}
