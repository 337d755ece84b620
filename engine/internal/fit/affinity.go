package main

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/citewalk/citewalk/engine/internal/explore"
	"github.com/citewalk/citewalk/engine/internal/holdout"
)

// A pair is two papers, from the references of one source or of two unrelated ones.
type pair struct {
	evidence   explore.Evidence
	sameSource bool
}

func (c *corpus) collectPairs(ctx context.Context) error {
	for k, l := range []lesson{
		{graph: c.whole}, {graph: c.whole}, {graph: c.whole}, {graph: c.whole}, {graph: c.half}, {graph: c.noText},
		{graph: c.whole, muted: 0.33}, {graph: c.whole, muted: 1},
	} {
		p := l.graph
		seed := uint64(10_000_000 * (k + 1))
		sources := papers(p, fittedTo, c.least/2, seed)
		if len(sources) == 0 {
			continue
		}
		pairs := make([][]pair, *lessons/100)
		err := parallel(len(pairs), func(i int) (err error) {
			random := rand.New(rand.NewPCG(seed, uint64(i)))
			r := holdout.DrawReading(p, sources[i%len(sources)], sources, []int{6, 6}, random)
			if r == nil {
				return nil
			}
			defer r.Release()
			if len(holdout.Mute(r.Graph, r.Seeds, l.muted, random)) < len(r.Seeds) {
				return nil
			}
			pairs[i], err = pairsOf(ctx, r)
			return err
		})
		if err != nil {
			return err
		}
		c.pairs = append(c.pairs, slices.Concat(pairs...)...)
	}
	return nil
}

// pairsOf returns every pair of the seeds of a reading that has two sources.
func pairsOf(ctx context.Context, r *holdout.Reading) (pairs []pair, err error) {
	first := len(r.Sources[0].Seeds)
	profiles, err := explore.Profiles(ctx, r.Graph, slices.Concat(r.Sources[0].Seeds, r.Sources[1].Seeds))
	explore.Compare(profiles, profiles, func(i int, evidence []explore.Evidence) {
		for j := range i {
			pairs = append(pairs, pair{evidence[j], i < first == (j < first)})
		}
	})
	return pairs, err
}

// regress fits a logistic regression, by stochastic gradient descent.
func regress(pairs []pair) (w explore.Weights) {
	const passes, rate = 30, 0.02
	random := rand.New(rand.NewPCG(1, 1))
	for pass := range passes {
		step := rate * float32(passes-pass) * float32(passes-pass) / (passes * passes)
		for _, i := range random.Perm(len(pairs)) {
			p := &pairs[i]
			slope := w.Affinity(&p.evidence)
			if p.sameSource {
				slope--
			}
			for k, x := range p.evidence {
				w[k] -= step * slope * x
			}
			w.Constrain()
		}
	}
	return w
}
