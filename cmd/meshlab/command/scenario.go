package command

import "github.com/urfave/cli/v2"

// scenarioFlags are the flags that change a scenario as it is loaded.
func scenarioFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{Name: "protocol", Usage: "the protocols to compare, as `aodv,rdvbs`"},
		&cli.StringSliceFlag{
			Name:  "attack",
			Usage: "one attack `CASE`, repeatable: none, blackhole, blackhole:3, selfish-data:30%, blackhole@7,12",
		},
		&cli.StringFlag{Name: "seed", Usage: "the first `SEED`"},
		&cli.StringFlag{Name: "runs", Usage: "run `N` seeds"},
		&cli.StringFlag{Name: "duration", Usage: "send for this `TIME`, as 90s or 5m"},
		&cli.StringSliceFlag{Name: "set", Usage: "change any scenario value, as `radio.loss=5%`; repeatable"},
	}
}
