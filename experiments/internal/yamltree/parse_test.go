package yamltree

import (
	"fmt"
	"strings"
	"testing"

	"meshlab/internal/fault"
)

var origin = Origin{File: "f"}

func TestValuesKeepTheirText(t *testing.T) {
	for text, want := range map[string]string{
		"a: [007, 1.0, no, null, 0x1F, 1e3, 1_000, True, .inf, '~', 12:30]": `{a: [007, 1.0, no, null, 0x1F, 1e3, 1_000, True, ".inf", "~", "12:30"]}`,
		`{"a": [1.50, "é\u00e9"], "b": {}}`:                                 `{a: [1.50, éé], b: {}}`,
		"%YAML 1.2\n---\na: !!str 5\n...\n":                                 `{a: 5}`,
		"a: &x {b: 1, c: 2}\nd: {<<: *x, c: 3}\ne: *x":                      `{a: {b: 1, c: 2}, d: {c: 3, b: 1}, e: {b: 1, c: 2}}`,
		"a: >-\n  two\n  lines\n":                                           `{a: "two lines"}`,
		"Duration:\u00a05S # remark":                                        `{Duration: 5S}`,
	} {
		v, err := Parse(text, origin)
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := v.String(); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestLongListsAreWithinTheLimits(t *testing.T) {
	for _, entry := range []string{"- a: 1\n  b:\n  - 2\n", "  - {a: {}, b: [c: 1],}\n", "-\n  a: 1 # remark\n"} {
		if v, err := Parse("list:\n"+strings.Repeat(entry, 500), origin); err != nil || len(v.Get("list").Items) != 500 {
			t.Errorf("%q: %v", entry, err)
		}
	}
}

func multiplyingAliases() string {
	text := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		text += fmt.Sprintf("a%d: &a%d [%s x]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	return text
}

func TestErrorsNameTheLine(t *testing.T) {
	deepAliases := "a0: &a0 x\n"
	for i := 1; i < 40; i++ {
		deepAliases += fmt.Sprintf("a%d: &a%d [*a%d]\n", i, i, i-1)
	}
	for text, want := range map[string]string{
		"a: 1\nA: 2":                        `f:2: the key "a" is already given on line 1`,
		"a: 1\n---\nb: 2":                   "f:3: a second document",
		"a: 1\nb: [1, 2":                    "f:2: not valid YAML",
		"a: 1\nb: *c":                       `f:2: the alias "*c" follows no anchor`,
		"a: &a [*a]":                        `f:1: the alias "*a" follows no anchor`,
		"a: !include b":                     `f:1: "!include" is read as a YAML tag`,
		"a: {<<: 5}":                        "f:1: << merges only maps",
		multiplyingAliases():                "f:6: with its aliases filled in, the document is past the limit of 500000 values",
		"a:\n\tb: 1":                        "f:2: not valid YAML or JSON: the line is indented with a tab",
		strings.Repeat("a: 1\n", 300):       "f:201: the map is past the limit of 200 keys",
		"{" + strings.Repeat("a: 1, ", 300): "f:1: the map is past the limit of 200 keys",
		"{" + strings.Repeat("a, ", 300):    "f:1: entries with no value are past the limit of 100",
		strings.Repeat("-\n", 300):          "f:101: entries with no value are past the limit of 100",
		strings.Repeat("- a:\n", 300):       "f:101: entries with no value are past the limit of 100",
		strings.Repeat("a", 200) + ": 1":    "f:1: the key is longer than the limit",
		"a: &a " + strings.Repeat("x", 16_000) + "\nb: [" + strings.Repeat("*a, ", 600) + "]": "f:2: with its aliases filled in",
		deepAliases:                           "f:17: values are nested past the limit of 16",
		"a: " + strings.Repeat("[", 10_000):   "f:1: values are nested past the limit of 16",
		strings.Repeat("- ", 10_000) + "a":    "f:1: values are nested past the limit of 16",
		"a: " + strings.Repeat("b", MaxBytes): "f: the text is past the limit of 1 MiB",
	} {
		if _, err := Parse(text, origin); !fault.IsInput(err) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}
