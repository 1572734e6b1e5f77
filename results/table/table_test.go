package table

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"meshlab/results"
)

var update = flag.Bool("update", false, "rewrite the tables in testdata")

// sweep makes up runs whose figures differ by protocol, attack and seed.
func sweep(protocols, attacks string, seeds int, vary ...results.Setting) []*results.Run {
	var runs []*results.Run
	for seed := range seeds {
		for a, attack := range strings.Split(attacks, ",") {
			for p, protocol := range strings.Split(protocols, ",") {
				lost := a * (200 + 10*seed) / (1 + p)
				runs = append(runs, &results.Run{
					Engine: "sim", Radio: "ideal", Protocol: protocol, Attack: attack, Seed: int64(seed), Nodes: 50,
					DurationS: 300, Vary: vary, Sent: 1000, Delivered: 1000 - lost, PDR: new(1 - float64(lost)/1000),
					Reachable: new(0.98), Lost: results.Losses{Attacker: lost}, NRL: new(0.5 + float64(p)),
					DelayMS: &results.Spread{Mean: float64(20 + 100*p + seed)}, Attackers: []string{"007"},
				})
			}
		}
	}
	return runs
}

func printed(t *testing.T, o Options, runs []*results.Run) string {
	t.Helper()
	var out strings.Builder
	w, err := New(&out, o)
	if err != nil {
		t.Fatal(err)
	}
	for _, run := range runs {
		if err := w.Add(run); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestTables(t *testing.T) {
	const eleven = "aodv,aomdv,bhr,brrp,bulwark,deng,fcs,phs,raodv,rdvb,rdvbs"
	const awkward = "a|b<i>,[x]_&%\\input{y}\x1b[2J"
	speed := func(value string) results.Setting {
		return results.Setting{Path: "topology.waypoint.speed", Value: value}
	}
	spoilt := sweep("aodv,rdvbs", "none,blackhole", 1)
	spoilt[2].Overloaded, spoilt[2].DelayMS = true, nil
	for name, c := range map[string]struct {
		options Options
		runs    []*results.Run
	}{
		"overloaded.txt": {Options{}, spoilt},
		"seeds.txt":      {Options{}, sweep("aodv,rdvbs", "none,selfish-withdrawn", 3)},
		"vary.txt":       {Options{}, slices.Concat(sweep("aodv", "none", 1, speed("5")), sweep("aodv", "none", 1, speed("20")))},
		"long-names.txt": {Options{}, sweep(strings.Repeat("protocol", 9), "none,"+strings.Repeat("attack", 9), 2, speed("5"))},
		"matrix.txt":     {Options{}, sweep(eleven, "none,blackhole,forger,selfish-withdrawn", 3)},
		"metrics.txt":    {Options{Metrics: []string{"attackers", "delay_ms"}, Layout: "matrix"}, sweep("aodv,rdvbs", "none", 1)},
		"awkward.txt":    {Options{}, sweep(awkward, "none", 1)},
		"awkward.md":     {Options{Format: "markdown"}, sweep(awkward, "none,blackhole", 2)},
		"awkward.tex":    {Options{Format: "latex"}, sweep(awkward, "none,blackhole", 2)},
	} {
		got := printed(t, c.options, c.runs)
		if *update {
			if err := os.WriteFile("testdata/"+name, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if want, err := os.ReadFile("testdata/" + name); err != nil || got != string(want) {
			t.Errorf("%s (%v): got\n%s\nwant\n%s", name, err, got, want)
		}
		for line := range strings.SplitSeq(got, "\n") {
			if c.options.Format == "" && utf8.RuneCountInString(line) > pageWidth {
				t.Errorf("%s is too wide: %s", name, line)
			}
		}
	}
}

func TestJSONReadsBack(t *testing.T) {
	for _, runs := range [][]*results.Run{{}, sweep("a,b", "none", 2, results.Setting{Path: "radio.loss", Value: "5%"})} {
		var document struct {
			Format int
			Runs   []*results.Run
		}
		text := printed(t, Options{Format: "json"}, runs)
		if err := json.Unmarshal([]byte(text), &document); err != nil || document.Format != 1 || !reflect.DeepEqual(document.Runs, runs) {
			t.Errorf("%v: %s", err, text)
		}
	}
}

func TestCSVKeepsNamesText(t *testing.T) {
	runs := sweep("=1+1", " @sum(a)", 1, results.Setting{Path: "x", Value: "-5"})
	rows, err := csv.NewReader(strings.NewReader(printed(t, Options{Format: "csv"}, runs))).ReadAll()
	if err != nil || len(rows) != 2 {
		t.Fatal(err, rows)
	}
	for column, want := range map[string]string{
		"protocol": "'=1+1", "attack": "' @sum(a)", "vary.x": "-5", "attackers": `["007"]`,
		"pdr": "1", "hops_mean": "", "overloaded": "false",
	} {
		if got := rows[1][slices.Index(rows[0], column)]; got != want {
			t.Errorf("%s is %q, want %q", column, got, want)
		}
	}
}
