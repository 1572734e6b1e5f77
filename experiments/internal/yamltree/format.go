package yamltree

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// String writes the value as one line of YAML, which reads back the same.
func (v *Value) String() string {
	var parts []string
	switch v.Kind {
	case List:
		for _, item := range v.Items {
			parts = append(parts, item.String())
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case Map:
		for _, pair := range v.Pairs {
			parts = append(parts, quote(cmp.Or(pair.Typed, pair.Key))+": "+pair.Value.String())
		}
		return "{" + strings.Join(parts, ", ") + "}"
	default:
		return quote(v.Text)
	}
}

// Plain is a scalar's text without quotes, and otherwise String.
func (v *Value) Plain() string {
	if v.Kind == Scalar {
		return v.Text
	}
	return v.String()
}

// Sorted returns a copy in which the keys of every map are in order and in lower case.
func (v *Value) Sorted() *Value {
	sorted := &Value{Origin: v.Origin, Kind: v.Kind, Text: v.Text}
	for _, item := range v.Items {
		sorted.Items = append(sorted.Items, item.Sorted())
	}
	for _, pair := range v.Pairs {
		pair.Typed, pair.Value = "", pair.Value.Sorted()
		sorted.Pairs = append(sorted.Pairs, pair)
	}
	slices.SortFunc(sorted.Pairs, func(a, b Pair) int { return strings.Compare(a.Key, b.Key) })
	return sorted
}

func quote(text string) string {
	for i, r := range text {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && (i == 0 || !strings.ContainsRune("_-.%/+", r)) {
			return strconv.Quote(text)
		}
	}
	if text == "" {
		return `""`
	}
	return text
}
