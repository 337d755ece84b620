package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/holdout"
	"github.com/citewalk/citewalk/engine/internal/rank/blend"
)

var directions = []string{"", "classic", "recent"}

// A lesson is one kind of reading list to learn from.
type lesson struct {
	graph *graph.Pool
	// citers is how many its source must have.
	citers int
	// years, unless negative, is how long after the source the graph ends. A user's own
	// bibliography is at the end of the graph.
	years int
	// muted and about are as in a trial. Half the lists that have the text have no other seed.
	muted float64
	about bool
	// percent is its part of the examples.
	percent int
}

// topicSizes are the numbers of seeds to learn from, the usual ones more often.
var topicSizes = []int{1, 2, 3, 3, 4, 5, 5, 6, 7, 7, 7, 9, 9, 12, 16, 24, 40}

func (c *corpus) collectExplored(ctx context.Context) error {
	c.explored = map[string][]example{}
	for k, l := range []lesson{
		{graph: c.whole, citers: 3, years: -1, percent: 52},
		{graph: c.whole, percent: 9},
		{graph: c.whole, citers: 1, years: 1, percent: 6},
		{graph: c.half, citers: 2, years: -1, percent: 4},
		{graph: c.noText, citers: 3, years: -1, percent: 4},
		{graph: c.noYears, citers: 3, years: -1, percent: 3},
		{graph: c.whole, citers: 3, years: -1, muted: 0.33, percent: 7},
		{graph: c.whole, citers: 3, years: -1, muted: 1, percent: 6},
		{graph: c.whole, citers: 3, years: -1, about: true, percent: 9},
	} {
		seed := uint64(100_000 * (k + 1))
		sources := holdout.Cited(l.graph, papers(l.graph, fittedTo, c.least/2, seed), l.citers)
		if len(sources) == 0 {
			continue
		}
		examples := make([][]example, *lessons*l.percent/100)
		err := parallel(len(examples), func(i int) (err error) {
			examples[i], err = l.examples(ctx, sources[i%len(sources)], rand.New(rand.NewPCG(seed, uint64(i))))
			return err
		})
		if err != nil {
			return err
		}
		for _, byDirection := range examples {
			for d, e := range byDirection {
				// A list that leads to nothing teaches how small a chance can be. But a source
				// that has no citers in the graph says nothing of what would cite it.
				if directions[d] != "recent" || l.citers > 0 {
					c.explored[directions[d]] = append(c.explored[directions[d]], e)
				}
			}
		}
	}
	return nil
}

// examples returns one for each direction, or none.
func (l *lesson) examples(ctx context.Context, source uint32, random *rand.Rand) ([]example, error) {
	references, _ := l.graph.FullDegree(source)
	size := min(topicSizes[random.IntN(len(topicSizes))], references*2/3)
	asOf := 0
	if year := l.graph.Year(source); l.years >= 0 && year != 0 {
		asOf = year + l.years
	}
	r := holdout.NewReading(l.graph, []uint32{source}, []int{size}, asOf, random)
	if r == nil {
		return nil, nil
	}
	defer r.Release()
	seeds := holdout.Mute(r.Graph, r.Seeds, l.muted, random)
	if l.about {
		if random.IntN(2) == 0 {
			r.Sources[0].References = slices.Concat(r.Sources[0].References, seeds)
			seeds = nil
		}
		seeds = append(seeds, holdout.About(r.Graph, source)...)
	}
	if len(seeds) == 0 {
		return nil, nil
	}
	candidates, err := blend.Gather(ctx, r.Graph, seeds, blend.Options{})
	if err != nil || len(candidates) == 0 {
		return nil, err
	}
	e := newExample(candidates)
	var examples []example
	for _, direction := range directions {
		examples = append(examples, e.seeking(candidates, func(v uint32) bool { return r.Wants(0, direction, v) }))
	}
	return examples, nil
}

// reportExplore prints a table of the hits among ten results, with a row for each graph.
func reportExplore(ctx context.Context, corpora []*corpus) error {
	fmt.Println("| Graph | one | three | topics | classic | recent |\n|---|--:|--:|--:|--:|--:|")
	for _, c := range corpora {
		sources := holdout.Cited(c.whole, papers(c.whole, measured, c.least, 1), 5)
		if len(sources) == 0 {
			continue
		}
		rows := make([][]float64, *queries)
		err := parallel(len(rows), func(i int) (err error) {
			random := rand.New(rand.NewPCG(1, uint64(i)))
			rows[i], err = holdout.Explore(c.whole, sources[i%len(sources)], sources, random, func(r *holdout.Reading, direction string) ([]uint32, error) {
				return c.model.Explore(ctx, r.Graph, r.Seeds, direction, 10)
			})
			return err
		})
		if err != nil {
			return err
		}
		m := means(rows, len(holdout.ExploreMeasures))
		fmt.Printf("| %s | %.2f | %.2f | %.0f | %.2f | %.2f |\n", c.name, m[0], m[1], 100*m[2], m[3], m[4])
	}
	return nil
}
