package merge

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"sort"

	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/merge/internal/rule"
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
	// postings are sorted by key. candidates then orders each block as match.Pairs wants it.
	postings [shards][]uint64
	claims   claims
}

func (b *build) index(ctx context.Context) (*index, error) {
	n := b.records.Publications()
	x := &index{sketches: make([]match.Sketch, n)}
	b.ranks = make([]rule.Rank, n)
	b.places = make([]place, n)

	type gathered struct {
		notebook
		postings [shards]pile[uint64]
		claims   [shards]pile[rule.Claim]
	}
	chunks := (n + chunkSize - 1) / chunkSize
	parts, err := parallel(ctx, b, "indexing records", chunks, 1, func(g *gathered, chunk int) error {
		from, to := uint32(chunk*chunkSize), uint32(min(n, (chunk+1)*chunkSize))
		for i := from; i < to; i++ {
			result, p, err := g.note(&b.memo, b.recordHash(i), func(dst []byte) ([]byte, error) { return b.appendDigest(dst, i) })
			if err != nil {
				return err
			}
			d := rule.Digest(result)
			b.places[i] = p
			b.ranks[i] = d.Rank()
			x.sketches[i] = d.Sketch()
			for key := range d.Keys() {
				g.postings[key>>32].add(uint64(key)<<32 | uint64(i))
			}
			for claim := range d.Claims(i) {
				g.claims[shardOf(claim.ID)].add(claim)
			}
		}
		start, err := g.flush(&b.memo)
		for i := from; i < to; i++ {
			if b.places[i].layer() == ownLayer {
				b.places[i] += start
			}
		}
		return err
	})
	for _, g := range parts {
		err = cmp.Or(err, b.keep(&g.notebook))
	}
	if err != nil {
		return nil, err
	}
	if b.memo.layers[ownLayer], err = b.memo.file.Bytes(); err != nil {
		return nil, err
	}
	_, err = parallel(ctx, b, "sorting the index", shards, 1, func(_ *struct{}, shard int) error {
		var postings [][]uint64
		var claims [][]rule.Claim
		for _, g := range parts {
			postings = append(postings, g.postings[shard].take()...)
			claims = append(claims, g.claims[shard].take()...)
		}
		x.postings[shard] = sortHashes(postings, func(p uint64) uint64 { return p }, slices.Sort)
		x.claims[shard] = sortHashes(claims, func(c rule.Claim) uint64 { return c.ID << shardBits }, func(list []rule.Claim) {
			slices.SortFunc(list, rule.CompareClaims)
		})
		return nil
	})
	return x, err
}

// appendDigest appends the digest of a record, and then its links.
func (b *build) appendDigest(dst []byte, i uint32) ([]byte, error) {
	r, err := b.records.Get(int(i))
	if err != nil {
		return nil, err
	}
	return rule.AppendLinks(rule.AppendDigest(dst, r, b.curated[r.Source]), r), nil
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
	from, _ := searchHashes(len(shard), want<<32, func(i int) uint64 { return shard[i] >> 32 << 32 })
	shard = shard[from:]
	return shard[:sort.Search(len(shard), func(i int) bool { return shard[i]>>32 > want })]
}

func (x *index) sketch(posting uint64) *match.Sketch { return &x.sketches[uint32(posting)] }
