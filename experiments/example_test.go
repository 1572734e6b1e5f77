package experiments_test

import (
	"context"
	"fmt"
	"log"

	"meshlab/experiments"
	"meshlab/results"
)

func ExampleRun() {
	scenario, err := experiments.Load("figure1", experiments.Overrides{
		Engine: "sim", Protocols: []string{"aodv", "rdvbs"}, Attacks: []string{"blackhole@bh"},
	})
	if err != nil {
		log.Fatal(err)
	}
	err = experiments.Run(context.Background(), scenario, experiments.Options{}, func(run *results.Run) error {
		fmt.Printf("%s delivers %d of %d\n", run.Protocol, run.Delivered, run.Sent)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// aodv delivers 0 of 140
	// rdvbs delivers 140 of 140
}
