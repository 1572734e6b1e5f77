package command

import (
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

func TestArrange(t *testing.T) {
	flags := []cli.Flag{&cli.StringFlag{Name: "seed"}, &cli.BoolFlag{Name: "play"}}
	commands := []*cli.Command{
		{Name: "run", Flags: flags},
		{Name: "exec", ArgsUsage: "NODE -- CMD…", Flags: flags},
		{Name: "show", Subcommands: []*cli.Command{{Name: "links", Flags: flags}}},
	}
	for typed, want := range map[string]string{
		"run a --seed -3 --play b":        "run --seed -3 --play -- a b",
		"run --seed=3 a":                  "run --seed=3 -- a",
		"run a --help":                    "run --help",
		"run -- --seed":                   "run -- --seed",
		"help show links":                 "show links --help",
		"show links a --play":             "show links --play -- a",
		"exec a --play -- ls --seed -- x": "exec --play -- a ls --seed -- x",
		"exec a ping -h":                  "exec -- a ping -h",
		"run a --seed":                    "--seed needs a value",
		"run --seed --play":               "--seed needs a value",
		"run a --sed 3":                   `run: unknown flag "--sed"; the nearest is "--seed"`,
		"rum":                             `unknown command "rum"; the nearest is "run"`,
		"show":                            `"meshlab show" must be followed, before any flag, by one of: links`,
	} {
		args, err := arrange(commands, strings.Fields(typed))
		got := strings.Join(args, " ")
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", typed, got, want)
		}
	}
}
