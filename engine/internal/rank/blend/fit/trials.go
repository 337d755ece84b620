package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/holdout"
	"github.com/citewalk/citewalk/engine/internal/rank/blend"
	"github.com/citewalk/citewalk/engine/internal/walk"
	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A trial is one form of hide and recover on one cut of a graph.
type trial struct {
	name   string
	cut    holdout.Cut
	hiding holdout.Hiding
	// least is how many references a paper must have to be measured on.
	least int
	// seeds, unless zero, is how many are kept.
	seeds int
	// percent is its part of the examples.
	percent int

	graph *graph.Pool
	base  *snapshot.Graph
}

// newTrials writes the cuts to files that start with prefix. They stay open.
func newTrials(ctx context.Context, dir, prefix string) ([]*trial, error) {
	generation, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	defer generation.Close()
	g := generation.Snapshot().Graph()
	if g.Len() == 0 {
		return nil, fmt.Errorf("%s has no citations", dir)
	}
	years := make([]int, g.Len())
	for v := range years {
		years[v] = g.Year(uint32(v))
	}
	slices.Sort(years)
	early := years[len(years)/3]
	least := holdout.MinReferences
	if g.Edges() < 10*g.Len() {
		least = 15
	}
	trials := []*trial{
		{name: "whole", least: least, percent: 44},
		{name: "whole", least: least, hiding: holdout.Newest, percent: 8},
		{name: "whole", least: least, hiding: holdout.Oldest, percent: 8},
		{name: "half the edges", cut: holdout.Cut{Drop: 0.5}, least: 8, percent: 10},
		{name: "a quarter", cut: holdout.Cut{Drop: 0.75}, least: 5, percent: 8},
		{name: fmt.Sprint("until ", early), cut: holdout.Cut{Until: early}, least: 6, percent: 4},
		{name: "no years", cut: holdout.Cut{NoYears: true}, least: least, percent: 4},
		{name: "no text", cut: holdout.Cut{NoText: true}, least: least, percent: 6},
		{name: "3 seeds", least: least, seeds: 3, percent: 4},
		{name: "1 seed", least: least, seeds: 1, percent: 4},
	}
	for i, t := range trials {
		s, err := t.cut.Write(ctx, generation.Snapshot(), fmt.Sprint(prefix, "-", i))
		if err != nil {
			return nil, err
		}
		t.graph, t.base = graph.NewPool(s.Graph()), s.Graph()
	}
	return trials, nil
}

// papers returns those to measure on, or those to fit to. A paper is on the same side
// in every trial.
func (t *trial) papers(measured bool, least int, seed uint64) []uint32 {
	return slices.DeleteFunc(holdout.Papers(t.graph, least, holdout.MaxReferences, seed), func(v uint32) bool {
		return holdout.Reserved(t.graph, v) != measured
	})
}

// each runs n queries on all cores. It goes round the papers, hiding anew each time.
func (t *trial) each(ctx context.Context, papers []uint32, n int, seed uint64, do func(int, *holdout.Query, []blend.Candidate) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := 0; i < n && len(papers) > 0; i++ {
		group.Go(func() error {
			q := holdout.New(t.graph, papers[i%len(papers)], t.hiding, seed+uint64(i/len(papers)))
			if q == nil {
				return nil
			}
			defer q.Release()
			for random := rand.New(rand.NewPCG(seed, uint64(i))); t.seeds != 0 && len(q.Seeds) > t.seeds; {
				k := random.IntN(len(q.Seeds))
				q.Seeds = slices.Delete(q.Seeds, k, k+1)
			}
			candidates, err := blend.Gather(ctx, q.Graph, t.base, q.Seeds, nil)
			if err != nil {
				return err
			}
			return do(i, q, candidates)
		})
	}
	return group.Wait()
}

// collect returns the examples to fit to.
func collect(ctx context.Context, trials []*trial) (all []example, err error) {
	for k, t := range trials {
		examples, seed := make([]example, *lessons*t.percent/100), uint64(1000*(k+1))
		// Shorter bibliographies teach as well, and there are more of them.
		err := t.each(ctx, t.papers(false, max(4, t.least/2), seed), len(examples), seed, func(i int, q *holdout.Query, candidates []blend.Candidate) error {
			e := &examples[i]
			e.features = make([]blend.Features, len(candidates))
			for j, c := range candidates {
				if e.features[j] = c.Features; q.Hides(c.Vertex) {
					e.features[j], e.features[e.hidden] = e.features[e.hidden], e.features[j]
					e.hidden++
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		all = append(all, slices.DeleteFunc(examples, func(e example) bool { return e.hidden == 0 })...)
	}
	if len(all) == 0 {
		return nil, errors.New("too few references to fit to")
	}
	return all, nil
}

// report prints the trial's row of the table. foreign may be nil.
func (t *trial) report(ctx context.Context, name string, network, foreign *blend.Network) error {
	papers := t.papers(true, t.least, 1)
	n := *queries
	if t.cut != (holdout.Cut{}) || t.seeds != 0 {
		n /= 2
	}
	if t.hiding != holdout.Random {
		n = min(n, len(papers))
	}
	scores := make([][]float64, n)
	err := t.each(ctx, papers, n, 1, func(i int, q *holdout.Query, candidates []blend.Candidate) error {
		paperrank := walk.NewSolver(walk.Walk{Graph: q.Graph, Damping: 0.8, Even: true}, false)
		defer paperrank.Release()
		for _, v := range q.Seeds {
			paperrank.SetRestart(v, 1/float64(len(q.Seeds)))
		}
		best, err := paperrank.Top(ctx, holdout.Depth, q.Admit)
		scores[i] = []float64{q.Score(best).Precision, q.Score(network.Rank(t.graph, candidates)).Precision, 0}
		if foreign != nil {
			scores[i][2] = q.Score(foreign.Rank(t.graph, candidates)).Precision
		}
		return err
	})
	if scores = slices.DeleteFunc(scores, func(s []float64) bool { return s == nil }); err != nil || len(scores) == 0 {
		return err
	}
	var mean [3]float64
	for _, s := range scores {
		for k := range mean {
			mean[k] += 100 * s[k] / float64(len(scores))
		}
	}
	elsewhere := ""
	if foreign != nil {
		elsewhere = fmt.Sprintf("%.1f", mean[2])
	}
	fmt.Printf("| %s | %s | %s | %d (%d) | %.1f | %.1f | %.2f | %s |\n",
		name, t.name, t.hiding, len(scores), min(n, len(papers)), mean[0], mean[1], mean[1]/max(mean[0], 1e-9), elsewhere)
	return nil
}
