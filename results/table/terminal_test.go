package table

import (
	"strings"
	"testing"
)

func TestFoldBreaksBetweenWordsWhereItCan(t *testing.T) {
	for text, want := range map[string]string{
		"short":                  "short",
		"rdvbs tolerance=5%":     "rdvbs\ntolerance=5%",
		"selfish-data+blackhole": "selfish-\ndata+\nblackhole",
		"twelve chars and more":  "twelve chars\nand more",
		"abcdefghijklmnop":       "abcdefghijkl\nmnop",
		"a日本語日本語日本語":             "a日本語日本\n語日本語",
	} {
		if got := fold(text, 12); got != want {
			t.Errorf("fold(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestALongTitleStaysWithinThePage(t *testing.T) {
	var text strings.Builder
	long := sheet{title: strings.Repeat("radio.loss=5%, ", 20), head: []string{"protocol"}, labels: 1}
	if err := (terminal{}).draw(&text, long); err != nil {
		t.Fatal(err)
	}
	for line := range strings.SplitSeq(text.String(), "\n") {
		if len(line) > pageWidth {
			t.Errorf("%d columns: %s", len(line), line)
		}
	}
	if got := strings.Count(text.String(), "radio.loss=5%"); got != 20 {
		t.Errorf("%d of the title's 20 parts are whole", got)
	}
}
