package command

import (
	"github.com/urfave/cli/v2"

	"meshlab/experiments"
)

func reportVerb() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "print tables from stored runs",
		ArgsUsage: "DIR…",
		Description: examples("Each DIR was given to --out for the same scenario. Runs that are missing are named in a notice.",
			"meshlab report results",
			"meshlab report shard1 shard2 shard3 --format csv",
			"meshlab report results --format latex --metrics pdr,detection_s"),
		Flags:  tableFlags(),
		Action: report,
	}
}

func report(c *cli.Context) error {
	if err := wantArgs(c, 1, unlimited); err != nil {
		return err
	}
	writer, err := newTable(c, c.App.Writer)
	if err != nil {
		return err
	}
	archive, err := experiments.Open(c.Args().Slice()...)
	if err != nil {
		return err
	}
	notices, err := archive.Read(c.Context, writer.Add)
	if err != nil {
		return err
	}
	err = writer.Close()
	for _, text := range notices {
		notice(c, "%s", text)
	}
	return err
}
