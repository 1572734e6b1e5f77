package command

import (
	"errors"

	"github.com/urfave/cli/v2"

	"meshlab/experiments"
	"meshlab/results"
)

func reportVerb() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "print tables from stored runs, and draw their figures",
		ArgsUsage: "DIR…",
		Description: examples("Each DIR was given to --out for the same scenario. Runs that are missing are named in a notice.",
			"meshlab report results",
			"meshlab report shard1 shard2 shard3 --format csv",
			"meshlab report results --format latex --metrics pdr,detection_s",
			"meshlab report results --plots figures",
			"meshlab report results --html report.html --replay protocol=rdvbs,seed=2"),
		Flags:  append(tableFlags(), figureFlags()...),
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
	figures, err := newFigures(c)
	if err != nil {
		return err
	}
	archive, err := experiments.Open(c.Args().Slice()...)
	if err != nil {
		return err
	}
	notices, err := archive.Read(c.Context, func(run *results.Run) error {
		return errors.Join(figures.add(run), writer.Add(run))
	})
	if err != nil {
		return err
	}
	err = writer.Close()
	for _, text := range notices {
		notice(c, "%s", text)
	}
	if err != nil {
		return err
	}
	return figures.write(c, archive, notices)
}
