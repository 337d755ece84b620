package merge

import (
	"cmp"
	"context"
	"slices"

	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/merge/internal/rule"
)

// candidates returns the pairs worth comparing, each as two record numbers, sorted. On its way
// through the blocks it puts each in order, and counts the records' namesakes.
func (b *build) candidates(ctx context.Context, x *index) ([]uint64, error) {
	// Duplicates share many keys, so pairs are gathered by their first record, and
	// each part is rid of its repeats whenever it has doubled.
	type gathered struct {
		pairs    [shards][]uint64
		distinct [shards]int
		records  []uint32
		sketches []match.Sketch
	}
	b.namesakes = make([]uint16, len(x.sketches))
	perPart := uint32(len(x.sketches)/shards + 1)
	parts, err := parallel(ctx, b, "finding candidates", shards, 1, func(g *gathered, shard int) error {
		g.records = x.appendBlockRecords(g.records[:0], shard)
		g.sketches = g.sketches[:0]
		// Nearly each sketch misses the cache. In so short a loop the processor waits for many at once.
		for _, r := range g.records {
			g.sketches = append(g.sketches, x.sketches[r])
		}
		rest := g.sketches
		for key, postings := range x.blocks(shard) {
			block := rest[:len(postings)]
			rest = rest[len(postings):]
			arrange(postings, block)
			if key.IsTitle() {
				b.setNamesakes(postings, rule.Namesakes(block))
			}
			match.Pairs(key, block, func(i, j int) {
				p, q := uint32(postings[i]), uint32(postings[j])
				part := min(p, q) / perPart
				g.pairs[part] = append(g.pairs[part], uint64(min(p, q))<<32|uint64(max(p, q)))
				if len(g.pairs[part]) > 2*g.distinct[part]+1<<14 {
					g.pairs[part] = rule.Distinct(g.pairs[part])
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
		merged[part] = rule.Distinct(merged[part])
		return nil
	})
	return slices.Concat(merged...), err
}

// appendBlockRecords appends the records of all the blocks of a shard.
func (x *index) appendBlockRecords(records []uint32, shard int) []uint32 {
	for _, postings := range x.blocks(shard) {
		for _, posting := range postings {
			records = append(records, uint32(posting))
		}
	}
	return records
}

// arrange puts the postings of a block, and their sketches, in the order that match.Pairs wants.
func arrange(postings []uint64, sketches []match.Sketch) {
	if len(postings) <= match.MaxBlock { // any order will do
		return
	}
	order := make([]int, len(postings))
	for i := range order {
		order[i] = i
	}
	rule.Arrange(order, func(i int) *match.Sketch { return &sketches[i] }, cmp.Compare)
	oldPostings, oldSketches := slices.Clone(postings), slices.Clone(sketches)
	for to, from := range order {
		postings[to], sketches[to] = oldPostings[from], oldSketches[from]
	}
}

func (b *build) setNamesakes(postings []uint64, namesakes uint16) {
	for _, posting := range postings {
		b.namesakes[uint32(posting)] = namesakes
	}
}

// joins compares the candidates, and returns those that may join, in no order.
func (b *build) joins(ctx context.Context, x *index) ([]rule.Join, error) {
	pairs, err := b.candidates(ctx, x)
	if err != nil {
		return nil, err
	}
	type gathered struct {
		notebook
		joins []rule.Join
		// Consecutive pairs often have the same first record. This is its profile.
		first   *match.Profile
		ofFirst uint32
	}
	compare := func(g *gathered, m match.Matcher, p, q uint32) (match.Verdict, error) {
		if g.first == nil || g.ofFirst != p {
			first, err := b.profile(p)
			if err != nil {
				return match.Verdict{}, err
			}
			g.first, g.ofFirst = first, p
		}
		second, err := b.profile(q)
		if err != nil {
			return match.Verdict{}, err
		}
		return m.Compare(g.first, second), nil
	}
	parts, err := parallel(ctx, b, "comparing pairs", len(pairs), chunkSize, func(g *gathered, i int) error {
		p, q := uint32(pairs[i]>>32), uint32(pairs[i])
		hash := hashNumbers(ofPair, b.fingerprint(p), b.fingerprint(q))
		known := func() uint64 { return hashNumbers(b.knownWords(p), b.knownWords(q)) }
		outcome, err := g.weigh(b, hash, known, func(m match.Matcher) (match.Verdict, error) { return compare(g, m, p, q) })
		if outcome.MayJoin() {
			g.joins = append(g.joins, rule.Join{A: p, B: q, Outcome: outcome.Ranked(b.ranks[p], b.ranks[q])})
		}
		return err
	})
	var joins []rule.Join
	for _, g := range parts {
		joins = append(joins, g.joins...)
		err = cmp.Or(err, b.keep(&g.notebook))
	}
	return joins, err
}
