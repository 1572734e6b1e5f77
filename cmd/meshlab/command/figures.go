package command

import (
	"strings"

	"github.com/urfave/cli/v2"

	"meshlab/internal/fault"
	"meshlab/results"
	reports "meshlab/results/report"
)

// figureFlags ask report for more than its table.
func figureFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "plots", Usage: "write the figures into `DIR`, as SVG and PDF"},
	}
}

// figures gathers the runs for the figureFlags.
type figures struct {
	report *reports.Report // nil if none of them is given
}

func newFigures(c *cli.Context) (*figures, error) {
	if !c.IsSet("plots") {
		return &figures{}, nil
	}
	var metrics []string
	if c.IsSet("metrics") {
		metrics = strings.Split(c.String("metrics"), ",")
	}
	report, err := reports.New(metrics...)
	if err != nil {
		return nil, fault.Usage(err)
	}
	return &figures{report: report}, nil
}

func (f *figures) add(run *results.Run) {
	if f.report != nil {
		f.report.Add(run)
	}
}

func (f *figures) write(c *cli.Context) error {
	if f.report == nil {
		return nil
	}
	notices, err := f.report.WritePlots(c.Context, c.String("plots"))
	for _, text := range notices {
		notice(c, "%s", text)
	}
	return err
}
