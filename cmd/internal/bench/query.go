package main

import (
	"bufio"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/citewalk/citewalk/engine"
)

// usualSeeds is the size of query for which there are goals.
const usualSeeds = 25

func (b *bench) query() error {
	return b.onCorpus(b.compareQueries)
}

func (b *bench) compareQueries(g *graph) error {
	for _, size := range []int{usualSeeds, 1, 500} {
		queries := g.bibliographies(b.queries, size)
		shared := queries[:b.solved]
		ours := map[string]*solverRun{}
		for setting, asked := range map[string][][]uint32{"default": queries, "missing": queries, "top": shared, "exact": shared} {
			s, err := b.solve(g, setting, asked)
			if err != nil {
				return err
			}
			ours[setting] = &s
		}
		scipy, err := b.solveWith(g, "with_scipy.py", shared)
		if err != nil {
			return err
		}

		goal := func(figure float64) float64 {
			if size != usualSeeds {
				return 0
			}
			return figure
		}
		times, missing := ours["default"].Seconds, ours["missing"].Seconds
		ourMean, ourLeast, _ := ours["top"].agreement(*ours["exact"])
		theirMean, theirLeast, _ := scipy.agreement(*ours["exact"])
		b.table(fmt.Sprintf("Queries on %s, seeds: %d", g.name, size), "citewalk", scipy.Tool+", 20 iterations")
		b.faster(fmt.Sprint("Median of the same ", len(shared)), median(times[:len(shared)]), median(scipy.Seconds), goal(1))
		b.row("Of the exact top 100", percent(ourMean), percent(theirMean), "", atLeast(100*ourMean, goal(99), "%"))
		b.row("In the worst query", percent(ourLeast), percent(theirLeast), "", "")
		b.faster(fmt.Sprint("Median of ", len(queries)), median(times), median(scipy.Seconds), 0)
		b.faster("p99", quantile(times, 0.99), quantile(scipy.Seconds, 0.99), 0)
		b.memory(ours["default"].usage, scipy.usage)
		ratio := median(missing) / median(times)
		b.row("`missing`, median", duration(median(missing)), "", fmt.Sprintf("%.2f× the default", ratio), atMost(ratio, goal(3), "×"))
		b.row("`missing`, p99", duration(quantile(missing, 0.99)), "", "", "")
	}
	return nil
}

// explore times Explore on a large real graph, beside one walk by SciPy.
func (b *bench) explore() error {
	return b.onRealGraph("archaeology-wide", func(g *graph) error {
		for _, c := range []struct {
			seeds, queries   int
			goalMilliseconds float64
		}{{usualSeeds, b.queries, 50}, {500, b.solved, 1000}} {
			queries := g.bibliographies(c.queries, c.seeds)
			ours, err := b.solve(g, "explore", queries)
			if err != nil {
				return err
			}
			scipy, err := b.solveWith(g, "with_scipy.py", queries[:b.solved])
			if err != nil {
				return err
			}
			b.table(fmt.Sprintf("`explore` on %s, seeds: %d", g.name, c.seeds), "citewalk", scipy.Tool+", 20 iterations")
			b.faster(fmt.Sprint("Median of the same ", b.solved), median(ours.Seconds[:b.solved]), median(scipy.Seconds), 0)
			all := median(ours.Seconds)
			b.row(fmt.Sprint("Median of ", len(queries)), duration(all), "", "", atMost(1000*all, c.goalMilliseconds, " ms"))
			b.row("The slowest", duration(quantile(ours.Seconds, 1)), "", "", "")
			b.memory(ours.usage, scipy.usage)
		}
		return nil
	})
}

// slowQueries is how many are timed where each takes seconds.
const slowQueries = 5

func (b *bench) exact() error {
	return b.onCorpus(func(g *graph) error {
		queries := g.bibliographies(slowQueries, usualSeeds)
		ours, err := b.solve(g, "exact", queries)
		if err != nil {
			return err
		}
		igraph, err := b.solveWith(g, "with_igraph.py", queries)
		if err != nil {
			return err
		}
		share, _, difference := igraph.agreement(ours)
		b.table("Solving exactly", "citewalk", igraph.Tool)
		b.faster(fmt.Sprint("Median of ", len(queries)), median(ours.Seconds), median(igraph.Seconds), 2)
		b.memory(ours.usage, igraph.usage)
		b.row("Top 100 in common", percent(share), "", "", "")
		b.row("Greatest difference of scores", fmt.Sprintf("%.1e", difference), "", "", "")
		// igraph stops at an error of 1e-10, and a tie may fall either way at the cut.
		if share < 0.99 || difference > 1e-9 {
			return fmt.Errorf("citewalk and %s disagree", igraph.Tool)
		}
		return nil
	})
}

// process times the command as a user runs it: from ids on every graph, and on the made-up corpus
// from files that name no identifiers.
func (b *bench) process() error {
	for _, name := range []string{"hepth", "hepph", "aan", "vis", "archaeology", "ml", "archaeology-wide", "ecology"} {
		if err := b.onRealGraph(name, b.compareProcesses); err != nil {
			return err
		}
	}
	return b.onCorpus(func(g *graph) error {
		if err := b.compareProcesses(g); err != nil {
			return err
		}
		const entries = 100
		queries := g.bibliographies(slowQueries, entries)
		path := filepath.Join(b.work, "reading.bib")
		var times []float64
		var most usage
		found := 0
		for _, seeds := range queries {
			if err := create(path, func(out *bufio.Writer) error { return writeBibTeX(out, g, seeds) }); err != nil {
				return err
			}
			if _, err := b.citewalk(nil, g.data, "recommend", path); err != nil { // warms the page cache
				return err
			}
			var answer engine.Answer
			u, err := b.citewalk(&answer, g.data, "recommend", path)
			if err != nil {
				return err
			}
			times = append(times, u.seconds)
			most = most.then(u)
			found += matched(&answer)
		}
		scipy, err := b.solveWith(g, "with_scipy.py", queries)
		if err != nil {
			return err
		}
		b.table("A whole process on 100 BibTeX entries without identifiers", "citewalk recommend", scipy.Tool+", one solve")
		b.faster(fmt.Sprint("Median of ", len(queries)), median(times), median(scipy.Seconds), 1)
		b.row("Entries matched", percent(float64(found)/entries/slowQueries), "", "", "")
		b.memory(most, scipy.usage)
		b.row("Without mapped files", megabytes(most.anonymous), megabytes(scipy.anonymous), "", atMost(most.anonymous/1e6, 300, " MB"))
		return nil
	})
}

// compareProcesses times whole processes of recommend, from seeds that are given by id.
func (b *bench) compareProcesses(g *graph) error {
	queries := g.bibliographies(b.solved, usualSeeds)
	var times []float64
	for _, seeds := range queries {
		ids, err := g.ids(seeds)
		if err != nil {
			return err
		}
		args := []string{"--data", g.data, "recommend", "--format", "json"}
		for _, id := range ids {
			args = append(args, "--seed", id)
		}
		// The first run warms the page cache. Neither has its memory sampled, which would slow it.
		var seconds float64
		for range 2 {
			start := time.Now()
			if out, err := exec.CommandContext(b.ctx, b.binary, args...).CombinedOutput(); err != nil {
				return fmt.Errorf("recommend on %s: %w\n%s", g.name, err, out)
			}
			seconds = time.Since(start).Seconds()
		}
		times = append(times, seconds)
	}
	scipy, err := b.solveWith(g, "with_scipy.py", queries[:min(len(queries), slowQueries)])
	if err != nil {
		return err
	}
	goal := 0.0
	if g.Snapshot().Graph().Edges() > 750_000 { // on a smaller graph, SciPy's solve is about as long as starting a process
		goal = 3
	}
	b.table(fmt.Sprintf("A whole process on %s, from %d seeds by id", g.name, usualSeeds), "citewalk recommend", scipy.Tool+", one solve")
	b.faster(fmt.Sprint("Median of ", len(queries)), median(times), median(scipy.Seconds), goal)
	b.faster("The slowest", slices.Max(times), median(scipy.Seconds), 0)
	return nil
}

// writeBibTeX escapes nothing, which made-up text does not need.
func writeBibTeX(out *bufio.Writer, g *graph, papers []uint32) error {
	for i, number := range papers {
		p, err := g.paper(number)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "@article{entry%d,\n  title = {%s},\n  author = {%s},\n  journal = {%s},\n", i, p.Title, strings.Join(p.Authors, " and "), p.Venue)
		if p.Year != 0 {
			fmt.Fprintf(out, "  year = {%d},\n", p.Year)
		}
		fmt.Fprintln(out, "}")
	}
	return nil
}
