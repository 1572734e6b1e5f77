// Claims writes docs/reproduction.md from stored runs. scripts/reproduce makes those and calls it.
//
// The page is a template for each paper. Its figures and verdicts are computed; its explanations are
// prose, so each claim also says which verdict its explanation was written for.
package main

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"text/template"
)

//go:embed *.md
var pages embed.FS

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: claims RESULTS-FOLDER PAGE")
		os.Exit(2)
	}
	if err := write(os.Args[1], os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, "claims:", err)
		os.Exit(1)
	}
}

// write makes the page even if a verdict has changed, so that the change can be looked at.
func write(folder, path string) error {
	var verdicts judge
	page, err := parse(&verdicts, func(scenario string) (sweep, error) { return readSweep(filepath.Join(folder, scenario)) })
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if err := page.ExecuteTemplate(&text, "page.md", nil); err != nil {
		return err
	}
	return errors.Join(os.WriteFile(path, text.Bytes(), 0o644), errors.Join(verdicts.surprises...))
}

func parse(verdicts *judge, runs func(scenario string) (sweep, error)) (*template.Template, error) {
	return template.New("").Funcs(template.FuncMap{
		"runs":  runs,
		"holds": verdicts.expecting(yes), "fails": verdicts.expecting(no), "unclear": verdicts.expecting(unclear),
		"share": share, "shares": shares, "about": about, "positive": positive,
	}).ParseFS(pages, "*.md")
}
