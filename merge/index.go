package merge

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"sort"

	"github.com/citewalk/citewalk/merge/match"
)

// The inverted index is cut into shards by the top bits of the key, so that each
// can be sorted alone and a posting fits 64 bits: the rest of the key, then a
// record's number.
const (
	shardBits = match.KeyBits - 32
	shards    = 1 << shardBits
)

// An index finds the records that share a blocking key, and those that have an id.
type index struct {
	sketches []match.Sketch // by record
	// postings are sorted by key, and within a key as match.Pairs wants its blocks.
	postings [shards][]uint64
	claims   claims
}

func (b *build) index(ctx context.Context) (*index, error) {
	n := b.records.Publications()
	x := &index{sketches: make([]match.Sketch, n)}
	b.namesakes, b.ranks = make([]uint16, n), make([]rank, n)

	type gathered struct {
		postings [shards][]uint64
		claims   claims
		keys     []match.Key
	}
	parts, err := parallel(ctx, b, "indexing records", n, chunkSize, func(g *gathered, i int) error {
		r, err := b.records.Get(i)
		if err != nil {
			return err
		}
		p := match.NewProfile(r)
		p.Curated = b.curated[r.Source]
		x.sketches[i], b.ranks[i] = p.Sketch(), rankOf(r, p)
		g.keys = p.Keys(g.keys[:0])
		for _, key := range g.keys {
			g.postings[key>>32] = append(g.postings[key>>32], uint64(key)<<32|uint64(i))
		}
		g.claims.add(r, uint32(i), b.ranks[i])
		return nil
	})
	if err != nil {
		return nil, err
	}
	_, err = parallel(ctx, b, "sorting the index", shards, 1, func(_ *struct{}, shard int) error {
		var postings [][]uint64
		var claims [][]claim
		for _, g := range parts {
			postings, g.postings[shard] = append(postings, g.postings[shard]), nil
			claims, g.claims[shard] = append(claims, g.claims[shard]), nil
		}
		x.postings[shard], x.claims[shard] = slices.Concat(postings...), slices.Concat(claims...)
		slices.Sort(x.postings[shard])
		slices.SortFunc(x.claims[shard], compareClaims)
		for key, block := range x.blocks(shard) {
			x.order(block)
			b.countNamesakes(x, key, block)
		}
		return nil
	})
	return x, err
}

// blocks yields the keys of a shard that several records have, with their postings.
func (x *index) blocks(shard int) iter.Seq2[match.Key, []uint64] {
	return func(yield func(match.Key, []uint64) bool) {
		for rest := x.postings[shard]; len(rest) > 0; {
			n := 1
			for n < len(rest) && rest[n]>>32 == rest[0]>>32 {
				n++
			}
			if n > 1 && !yield(match.Key(shard)<<32|match.Key(rest[0]>>32), rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// block returns the postings of a key.
func (x *index) block(key match.Key) []uint64 {
	shard, want := x.postings[key>>32], uint64(uint32(key))
	from := sort.Search(len(shard), func(i int) bool { return shard[i]>>32 >= want })
	shard = shard[from:]
	return shard[:sort.Search(len(shard), func(i int) bool { return shard[i]>>32 > want })]
}

func (x *index) sketch(posting uint64) *match.Sketch { return &x.sketches[uint32(posting)] }

func (x *index) order(block []uint64) {
	if len(block) > match.MaxBlock {
		slices.SortFunc(block, func(p, q uint64) int { return cmp.Or(x.sketch(p).Order(x.sketch(q)), cmp.Compare(p, q)) })
	}
}

// countNamesakes counts for the records of a block whose whole title is its key.
func (b *build) countNamesakes(x *index, key match.Key, block []uint64) {
	if !key.IsTitle() {
		return
	}
	sketches := make([]match.Sketch, len(block))
	for i, posting := range block {
		sketches[i] = *x.sketch(posting)
	}
	n := uint16(min(match.Namesakes(sketches), math.MaxUint16))
	for _, posting := range block {
		b.namesakes[uint32(posting)] = n
	}
}
