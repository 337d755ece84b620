package merge

import (
	"cmp"
	"context"
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A resolver is one worker's state while references become citations.
type resolver struct {
	notebook
	rule.Linker
	citations  pile[snapshot.Citation]
	retracted  []int // papers
	near       []uint32
	words      []uint32
	prefetched int32 // what owners.prefetch returns

	// number is that of the record at hand, and record is nil until that has had to be read.
	number uint32
	record *record.Record
}

// resolve returns the citations among papers, and notes which papers are retracted. What
// it cannot resolve stays in staging, for a later build.
func (b *build) resolve(ctx context.Context, x *index, p *rule.Papers) ([]snapshot.Citation, error) {
	owners, err := b.owners(ctx, &x.claims, p)
	if err != nil {
		return nil, err
	}
	redirects, err := b.redirects(owners.of)
	if err != nil {
		return nil, err
	}
	var redirect func(id uint64) (int, bool)
	if len(redirects) > 0 {
		redirect = func(id uint64) (int, bool) {
			paper, found := redirects[id]
			return paper, found
		}
	}
	parts, err := parallel(ctx, b, "resolving references", b.records.Len(), chunkSize, func(w *resolver, i int) error {
		if w.Owner == nil {
			w.Linker = rule.Linker{
				Owner:    owners.of,
				Redirect: redirect,
				Prefetch: func(ids []uint64) { w.prefetched += owners.prefetch(ids) },
				Cite:     func(citing, cited int) { w.citations.add(snapshot.Cite(citing, cited)) },
				Retract:  func(paper int) { w.retracted = append(w.retracted, paper) },
			}
		}
		w.number, w.record = uint32(i), nil
		search := func(citing, reference int) error { return w.search(b, x, p, citing, reference) }
		if i < b.records.Publications() {
			return w.LinkListed(b.links(w.number), int(p.Of[i]), search)
		}
		if err := w.read(b); err != nil || w.record.Kind == record.Deletion {
			return err
		}
		return w.LinkListed(rule.AppendLinks(nil, w.record), 0, search)
	})
	var citations [][]snapshot.Citation
	var counts rule.LinkCounts
	b.retracted = map[int]bool{}
	for _, w := range parts {
		for _, paper := range w.retracted {
			b.retracted[paper] = true
		}
		citations = append(citations, w.citations.take()...)
		counts.Add(w.Counts)
		err = cmp.Or(err, b.keep(&w.notebook))
	}
	b.summary.References = References(counts)
	return slices.Concat(citations...), err
}

// read sets w.record, unless it is set.
func (w *resolver) read(b *build) (err error) {
	if w.record == nil {
		w.record, err = b.records.Get(int(w.number))
	}
	return err
}

// search resolves the description in a reference of the record at hand, through the same index
// and rules as a merge.
func (w *resolver) search(b *build, x *index, p *rule.Papers, citing, reference int) error {
	// These two are made only if the memo lacks something.
	var description *record.Record
	var citation *match.Profile
	parse := func() error {
		err := w.read(b)
		if err == nil && citation == nil {
			description = rule.Description(&w.record.References[reference])
			citation = match.NewProfile(description)
		}
		return err
	}
	hash := hashNumbers(ofDescription, b.recordHash(w.number), uint64(reference))
	digest, err := w.result(&b.memo, hash, func(dst []byte) ([]byte, error) {
		if err := parse(); err != nil {
			return nil, err
		}
		return rule.AppendDigestOfProfile(dst, description, citation), nil
	})
	if err != nil {
		return err
	}
	w.words, _ = rule.Digest(digest).Words(w.words[:0])
	w.near = x.near(digest, w.near[:0])

	var candidates []match.Candidate
	for _, r := range w.near {
		known := func() uint64 { return hashNumbers(b.matcher.Known.Fingerprint(w.words), b.knownWords(r)) }
		outcome, err := w.weigh(b, hashNumbers(ofCitation, hash, b.fingerprint(r)), known, func(m match.Matcher) (match.Verdict, error) {
			work, err := b.profile(r)
			if err := cmp.Or(err, parse()); err != nil {
				return match.Verdict{}, err
			}
			return m.Cites(citation, work), nil
		})
		if err != nil {
			return err
		}
		candidates = append(candidates, match.Candidate{Work: int(p.Of[r]), Score: int(outcome.Score)})
	}
	w.Choose(citing, candidates)
	return nil
}

// near appends the records that are worth comparing with a citation, and sorts the list.
func (x *index) near(citation rule.Digest, records []uint32) []uint32 {
	sketch := citation.Sketch()
	for key := range citation.Keys() {
		block := x.block(key)
		match.Near(key, len(block), func(i int) *match.Sketch { return x.sketch(block[i]) }, &sketch, func(i int) {
			records = append(records, uint32(block[i]))
		})
	}
	return rule.Distinct(records)
}

// redirects returns, by hash, the papers of the ids that their source merged into
// another record, and makes those ids aliases of the papers.
func (b *build) redirects(owner func(id uint64) int) (map[uint64]int, error) {
	mergedInto := map[string]string{}
	for i := b.records.Publications(); i < b.records.Len(); i++ {
		r, err := b.records.Get(i)
		if err != nil {
			return nil, err
		}
		if r.Kind != record.Deletion {
			break
		}
		if target := rule.MergedInto(r); target != "" {
			mergedInto[r.ID()] = target
		}
	}
	redirects := map[uint64]int{}
	b.aliases = map[int][]string{}
	for id, target := range rule.Follow(mergedInto) {
		if paper := owner(target); paper >= 0 {
			redirects[rule.HashID(id)] = paper
			b.aliases[paper] = append(b.aliases[paper], id)
		}
	}
	return redirects, nil
}
