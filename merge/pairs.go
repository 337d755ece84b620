package merge

import (
	"cmp"
	"context"
	"slices"

	"github.com/citewalk/citewalk/merge/match"
)

// A join is a pair of records that match, with a below b.
type join struct {
	a, b  uint32
	score int16
	kind  match.Kind
}

func compareJoins(x, y join) int {
	return cmp.Or(cmp.Compare(y.score, x.score), cmp.Compare(x.a, y.a), cmp.Compare(x.b, y.b))
}

// candidates returns the pairs worth comparing, each as two record numbers, sorted.
func (b *build) candidates(ctx context.Context, x *index) ([]uint64, error) {
	// Duplicates share many keys, so pairs are gathered by their first record, and
	// each part is rid of its repeats whenever it has doubled.
	type gathered struct {
		pairs    [shards][]uint64
		distinct [shards]int
		block    []match.Sketch
	}
	perPart := uint32(len(x.sketches)/shards + 1)
	parts, err := parallel(ctx, b, "finding candidates", shards, 1, func(g *gathered, shard int) error {
		for key, postings := range x.blocks(shard) {
			g.block = g.block[:0]
			for _, posting := range postings {
				g.block = append(g.block, *x.sketch(posting))
			}
			match.Pairs(key, g.block, func(i, j int) {
				p, q := uint32(postings[i]), uint32(postings[j])
				part := min(p, q) / perPart
				g.pairs[part] = append(g.pairs[part], uint64(min(p, q))<<32|uint64(max(p, q)))
				if len(g.pairs[part]) > 2*g.distinct[part]+1<<14 {
					g.pairs[part] = distinct(g.pairs[part])
					g.distinct[part] = len(g.pairs[part])
				}
			})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	merged := make([][]uint64, shards)
	_, err = parallel(ctx, b, "sorting candidates", shards, 1, func(_ *struct{}, part int) error {
		for _, g := range parts {
			merged[part], g.pairs[part] = append(merged[part], g.pairs[part]...), nil
		}
		merged[part] = distinct(merged[part])
		return nil
	})
	return slices.Concat(merged...), err
}

func distinct[T cmp.Ordered](list []T) []T {
	slices.Sort(list)
	return slices.Compact(list)
}

// joins compares the candidates, and returns those that match, in no order.
func (b *build) joins(ctx context.Context, x *index) ([]join, error) {
	pairs, err := b.candidates(ctx, x)
	if err != nil {
		return nil, err
	}
	type gathered struct {
		judge
		joins []join
		// first is the profile of a record that consecutive pairs share.
		first   *match.Profile
		ofFirst uint32
	}
	parts, err := parallel(ctx, b, "comparing pairs", len(pairs), chunkSize, func(g *gathered, i int) error {
		p, q := uint32(pairs[i]>>32), uint32(pairs[i])
		v, err := g.verdict(&b.memo, b.fingerprint(p), b.fingerprint(q), func() (_ match.Verdict, err error) {
			if g.first == nil || g.ofFirst != p {
				if g.first, err = b.profile(p); err != nil {
					return match.Verdict{}, err
				}
				g.ofFirst = p
			}
			second, err := b.profile(q)
			if err != nil {
				return match.Verdict{}, err
			}
			return match.Compare(g.first, second), nil
		})
		if v.score >= match.Threshold {
			g.joins = append(g.joins, join{p, q, v.score + b.anchorBonus(p, q), v.kind})
		}
		return err
	})
	var joins []join
	for _, g := range parts {
		joins = append(joins, g.joins...)
		b.keep(&g.judge)
	}
	return joins, err
}

// anchorBonus moves up the joins that have a curated end, so that damaged copies
// gather around the sound record and not around each other.
func (b *build) anchorBonus(p, q uint32) int16 {
	if b.ranks[p].curated() || b.ranks[q].curated() {
		return 30
	}
	return 0
}
