package merge

import (
	"context"
	"slices"

	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store/snapshot"
)

// countWords finds the well-known words of all titles, and sets up the matcher with them.
//
// The words are dealt into shards first. Each shard is then counted alone, within the cache.
func (b *build) countWords(ctx context.Context) error {
	n := b.records.Publications()
	type occurrence struct{ word, title uint32 }
	type gathered struct {
		occurrences [shards]pile[occurrence]
		words       []uint32
	}
	parts, err := parallel(ctx, b, "listing words", n, chunkSize, func(g *gathered, i int) error {
		var title uint32
		g.words, title = b.digest(uint32(i)).Words(g.words[:0])
		for _, word := range g.words {
			g.occurrences[word%shards].add(occurrence{word, title})
		}
		return nil
	})
	if err != nil {
		return err
	}
	wellKnown := make([][]uint32, shards)
	_, err = parallel(ctx, b, "counting words", shards, 1, func(_ *struct{}, shard int) error {
		count := match.NewWordCount(n)
		for _, g := range parts {
			for _, chunk := range g.occurrences[shard].take() {
				for _, o := range chunk {
					count.Add(o.word, o.title)
				}
			}
		}
		wellKnown[shard] = count.WellKnown()
		return nil
	})
	b.matcher.Known = match.NewVocabulary(slices.Concat(wellKnown...))
	return err
}

// A snapshotWords tells from a snapshot which words were well known to its build. It misses
// only the titles of those members that rule.Terms leaves out of the index.
type snapshotWords struct {
	snapshot  *snapshot.Snapshot
	minTitles int
	err       error // the first in reading the snapshot
}

func (w *snapshotWords) isWellKnown(word uint32) bool {
	titles := map[uint32]bool{}
	for _, number := range w.snapshot.Postings(word, nil) {
		paper, err := w.snapshot.Paper(int(number))
		if err != nil {
			w.err = err
			return false
		}
		for i := range paper.Members {
			p := rule.ProfileOf(&paper.Members[i])
			if slices.Contains(p.WordTerms(nil), word) {
				titles[p.TitleTerm()] = true
			}
		}
		if len(titles) >= w.minTitles {
			return true
		}
	}
	return false
}
