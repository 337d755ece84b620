// Bench measures citewalk beside SciPy, igraph, lxml, scikit-learn, Bleve and Splink,
// and prints Markdown tables. Run it with "make bench", which installs the
// peers. Each side runs in a process of its own, one at a time.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
)

// A bench is one run: its settings, and what its parts share.
type bench struct {
	ctx context.Context
	report

	scale           float64
	work            string
	binary          string
	python, peers   string
	queries, solved int
	reuse           bool

	built map[string]bool // the data folders that this run made
}

type part struct {
	name string
	run  func(*bench) error
}

var parts = []part{
	{"reader", (*bench).reader},
	{"build", (*bench).build},
	{"size", (*bench).size},
	{"walk", (*bench).walk},
	{"query", (*bench).query},
	{"exact", (*bench).exact},
	{"process", (*bench).process},
	{"check", (*bench).check},
	{"serve", (*bench).serve},
	{"explore", (*bench).explore},
	{"text", (*bench).text},
	{"bleve", (*bench).bleve},
	{"night", (*bench).night},
	{"match", (*bench).match},
	{"nights", (*bench).nights},
	{"growth", (*bench).growth},
	{"cluster", (*bench).cluster},
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:])
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string) error {
	if len(args) > 0 && workers[args[0]] != nil {
		return runWorker(ctx, workers[args[0]], args[1:])
	}
	var names []string
	for _, p := range parts {
		names = append(names, p.name)
	}
	b := &bench{ctx: ctx, report: report{os.Stdout}, built: map[string]bool{}}
	flags := flag.NewFlagSet("bench [flags] [PART...]", flag.ExitOnError)
	flags.Float64Var(&b.scale, "scale", 1, "size of the corpus; 1 has 3.7 million records")
	flags.StringVar(&b.work, "work", "bin/bench", "`folder` for dumps, which later runs use again, and data")
	flags.StringVar(&b.binary, "citewalk", "bin/citewalk", "the `binary` to measure")
	flags.StringVar(&b.python, "python", "fixtures/peers/.venv/bin/python", "the `interpreter` that has the peers")
	flags.StringVar(&b.peers, "peers", "fixtures/peers", "`folder` of the peers' scripts")
	flags.IntVar(&b.queries, "queries", 200, "queries of each size to time")
	flags.IntVar(&b.solved, "solved", 20, "how many of them SciPy and the exact solver answer too")
	flags.BoolVar(&b.reuse, "reuse", false, "query the data folders of an earlier run")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if b.solved < 1 || b.queries < b.solved {
		return fmt.Errorf("-solved is %d, and must be from 1 to -queries", b.solved)
	}
	chosen := flags.Args()
	if len(chosen) == 0 {
		chosen = names[:len(names)-3] // nights, growth and cluster are benchmarks of their own
	}
	for _, name := range chosen {
		if !slices.Contains(names, name) {
			return fmt.Errorf("no part is named %q; there are %s", name, strings.Join(names, ", "))
		}
	}
	if err := os.MkdirAll(b.work, 0o777); err != nil {
		return err
	}

	fmt.Printf("Scale %v, %s, %d cores of %s.\n", b.scale, runtime.Version(), runtime.NumCPU(), processor())
	for _, p := range parts {
		if !slices.Contains(chosen, p.name) {
			continue
		}
		if err := p.run(b); err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
	}
	return nil
}
