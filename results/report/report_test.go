package report

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"meshlab/internal/need"
	"meshlab/results"
)

var awkward = []string{`</script><img src=x>`, `$x$ (a\`, `../a`, `"it's" &amp;`, "Ωμέγα узел", "节点😀", "网络", "a\x00\uFFFE"}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// awkwardReport has each awkward name as a protocol and as a varied value, and some as attacks.
func awkwardReport(t *testing.T) *Report {
	r, err := New("pdr")
	must(t, err)
	for _, value := range awkward[:2] {
		for _, attack := range awkward[5:7] {
			for i, protocol := range awkward {
				for seed := range 2 {
					must(t, r.Add(&results.Run{
						Protocol: protocol, Attack: attack, Seed: int64(seed), Vary: results.Vary{{Path: "../<b>", Value: value}},
						Sent: 10, PDR: new(float64(i+seed) / 10), Lost: results.Losses{Link: 10 - i - seed},
					}))
				}
			}
		}
	}
	return r
}

func plot(t *testing.T, r *Report) (dir string, files map[string][]byte) {
	dir, files = filepath.Join(t.TempDir(), "figures"), map[string][]byte{}
	if _, err := r.WritePlots(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		files[entry.Name()], _ = os.ReadFile(filepath.Join(dir, entry.Name()))
	}
	return dir, files
}

func TestPlotsAreRepeatableAndSafelyNamed(t *testing.T) {
	dir, files := plot(t, awkwardReport(t))
	if _, again := plot(t, awkwardReport(t)); !maps.EqualFunc(files, again, bytes.Equal) {
		t.Error("the same runs gave other bytes")
	}
	// Two attacks of lines and of losses, and a heat map at each of two points.
	if len(files) != 2*6 {
		t.Errorf("got %v", slices.Sorted(maps.Keys(files)))
	}
	for name := range files {
		if !regexp.MustCompile(`^[a-z][a-z0-9_-]*\.(svg|pdf)$`).MatchString(name) {
			t.Errorf("a file is named %q", name)
		}
	}
	if beside, _ := os.ReadDir(filepath.Dir(dir)); len(beside) != 1 {
		t.Errorf("files were written outside the folder: %v", beside)
	}
}

func TestNamesStayTextInSVG(t *testing.T) {
	_, files := plot(t, awkwardReport(t))
	var texts []string
	for decoder := xml.NewDecoder(bytes.NewReader(files["pdr_by_b.svg"])); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			texts = append(texts, string(token))
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "title", "g", "path", "text"}, token.Name.Local) {
				t.Errorf("there is an element %s", token.Name.Local)
			}
		}
	}
	for _, name := range awkward[:7] {
		if !slices.Contains(texts, name) {
			t.Errorf("%q is not among %q", name, texts)
		}
	}
}

func TestNamesStayTextInPDF(t *testing.T) {
	reader := need.Program(t, "pdftotext")
	dir, _ := plot(t, awkwardReport(t))
	text, err := exec.Command(reader, "-raw", filepath.Join(dir, "pdr_by_b.pdf"), "-").CombinedOutput()
	must(t, err)
	for _, name := range append(awkward[:5:5], "[U+8282][U+70B9][U+1F600]") {
		if !strings.Contains(string(text), name) {
			t.Errorf("%q is not in:\n%s", name, text)
		}
	}
}

func TestThePageOfAHugeSweepIsBoundedAndSaysSo(t *testing.T) {
	r, err := New("pdr")
	must(t, err)
	for i := range 2500 {
		vary := results.Vary{{Path: "a", Value: fmt.Sprint(i / 50)}, {Path: "b", Value: fmt.Sprint(i % 50)}}
		must(t, r.Add(&results.Run{Protocol: "aodv", Attack: "none", Vary: vary, Sent: 2, PDR: new(0.5), Lost: results.Losses{Link: 1}}))
	}
	var page strings.Builder
	must(t, r.WriteHTML(&page, Page{}))
	if page.Len() > 3*sectionBytes {
		t.Errorf("the page has %d bytes", page.Len())
	}
	for _, want := range []string{"2500 runs", "first 500 combinations", "more of these than fit"} {
		if !strings.Contains(page.String(), want) {
			t.Errorf("the page does not say %q", want)
		}
	}
}
