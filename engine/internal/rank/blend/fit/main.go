// Fit fits the network of the ranker blend to the graphs of some data folders, and
// measures it on papers that it was not fitted to. docs/blend.md has the method.
//
//	go run ./engine/internal/rank/blend/fit [-o weights.go] [-across] DATA...
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"github.com/citewalk/citewalk/engine/internal/rank/blend"
)

var (
	output  = flag.String("o", "", "fit, and write the weights to this Go `file`; otherwise measure those built in")
	across  = flag.Bool("across", false, "also measure each graph with a network fitted to the others alone")
	queries = flag.Int("queries", 500, "queries to measure on a whole graph; a cut gets half")
	lessons = flag.Int("lessons", 8000, "queries to fit to, for each graph")
	epochs  = flag.Int("epochs", 12, "passes over them")
)

func main() {
	flag.Parse()
	if err := run(context.Background(), flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "fit:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, dirs []string) error {
	if len(dirs) == 0 || *across && len(dirs) == 1 {
		return errors.New("name a data folder, or with -across two or more")
	}
	scratch, err := os.MkdirTemp("", "citewalk-fit")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	trials, examples := make([][]*trial, len(dirs)), make([][]example, len(dirs))
	for i, dir := range dirs {
		if trials[i], err = newTrials(ctx, dir, filepath.Join(scratch, fmt.Sprint(i))); err != nil {
			return err
		}
		if *output != "" || *across {
			if examples[i], err = collect(ctx, trials[i]); err != nil {
				return fmt.Errorf("%s: %w", dir, err)
			}
		}
	}
	fitWithout := func(skipped int) *blend.Network {
		var all []example
		for i := range examples {
			if i != skipped {
				all = append(all, examples[i]...)
			}
		}
		return train(all, *epochs)
	}
	network := &blend.Fitted
	if *output != "" {
		network = fitWithout(-1)
		if err := writeWeights(*output, network); err != nil {
			return err
		}
	}
	fmt.Println("| Graph | Cut | Hidden | Queries (papers) | paperrank | blend | Ratio | Fitted elsewhere |\n|---|---|---|--:|--:|--:|--:|--:|")
	for i, dir := range dirs {
		var foreign *blend.Network
		if *across {
			foreign = fitWithout(i)
		}
		for _, t := range trials[i] {
			if err := t.report(ctx, filepath.Base(dir), network, foreign); err != nil {
				return err
			}
		}
	}
	return nil
}
