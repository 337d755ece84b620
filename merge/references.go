package merge

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/match"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A resolver is one worker's state while references become citations.
type resolver struct {
	judge
	citations []snapshot.Citation
	counts    References
	keys      []match.Key
	near      []uint32
}

// resolve returns the citations among papers. What it cannot resolve stays in
// staging, for a later build.
func (b *build) resolve(ctx context.Context, x *index, p *papers) ([]snapshot.Citation, error) {
	redirects, err := b.redirects(x, p)
	if err != nil {
		return nil, err
	}
	find := func(source, id string) (int, bool) {
		if paper, ok := p.claimedBy(x.claims.named(source, id)); ok || len(redirects) == 0 {
			return paper, ok
		}
		for _, full := range [...]string{source + ":" + id, record.ParseID(id)} {
			if paper, ok := redirects[full]; ok {
				return paper, true
			}
		}
		return 0, false
	}
	parts, err := parallel(ctx, b, "resolving references", b.records.Len(), chunkSize, func(w *resolver, i int) error {
		if i < b.records.Publications() && !b.memo.digest(uint32(i)).linked() {
			return nil
		}
		r, err := b.records.Get(i)
		if err != nil || r.Kind == record.Deletion {
			return err
		}
		var self int
		if r.Kind == record.Link {
			var found bool
			if self, found = find(r.Source, r.Key); !found {
				w.counts.Unresolved++
				return nil
			}
		} else {
			self = int(p.of[i])
		}
		for _, id := range r.Citers {
			citer, found := find(r.Source, id)
			w.add(&w.counts.ByID, found, citer, self)
		}
		for k := range r.References {
			ref := &r.References[k]
			if ref.ID != "" {
				if cited, found := find(r.Source, ref.ID); found {
					w.add(&w.counts.ByID, true, self, cited)
					continue
				}
			}
			cited, found, err := w.byDescription(b, x, p, ref)
			if err != nil {
				return err
			}
			w.add(&w.counts.ByTitle, found, self, cited)
		}
		return nil
	})
	var citations [][]snapshot.Citation
	for _, w := range parts {
		citations = append(citations, w.citations)
		b.summary.References.ByID += w.counts.ByID
		b.summary.References.ByTitle += w.counts.ByTitle
		b.summary.References.Unresolved += w.counts.Unresolved
		b.keep(&w.judge)
	}
	return slices.Concat(citations...), err
}

func (w *resolver) add(count *int, found bool, citing, cited int) {
	if !found {
		w.counts.Unresolved++
		return
	}
	*count++
	w.citations = append(w.citations, snapshot.Cite(citing, cited))
}

// claimedBy returns the paper that all claims are for, if there is one.
func (p *papers) claimedBy(claims []claim) (int, bool) {
	if len(claims) == 0 {
		return 0, false
	}
	paper := p.of[claims[0].record]
	return int(paper), !slices.ContainsFunc(claims, func(c claim) bool { return p.of[c.record] != paper })
}

// byDescription resolves a reference through the same index and rules as a merge.
func (w *resolver) byDescription(b *build, x *index, p *papers, ref *record.Reference) (paper int, found bool, err error) {
	if ref.Title == "" && ref.Text == "" && ref.Pages == "" {
		return 0, false, nil
	}
	citation := match.NewProfile(&record.Record{
		Title: ref.Title, Authors: ref.Authors, Year: ref.Year, Venue: ref.Venue, Volume: ref.Volume, Pages: ref.Pages, Text: ref.Text,
	})
	sketch := citation.Sketch()
	w.keys, w.near = citation.Keys(w.keys[:0]), w.near[:0]
	for _, key := range w.keys {
		block := x.block(key)
		match.Near(key, len(block), func(i int) *match.Sketch { return x.sketch(block[i]) }, &sketch, func(i int) {
			w.near = append(w.near, uint32(block[i]))
		})
	}
	var candidates []match.Candidate
	fingerprint := hashReference(ref)
	for _, r := range distinct(w.near) {
		v, err := w.verdict(&b.memo, fingerprint, b.fingerprint(r), func() (match.Verdict, error) {
			work, err := b.profile(r)
			if err != nil {
				return match.Verdict{}, err
			}
			return match.Cites(citation, work), nil
		})
		if err != nil {
			return 0, false, err
		}
		candidates = append(candidates, match.Candidate{Work: int(p.of[r]), Score: int(v.score)})
	}
	if chosen := match.Choose(candidates); len(chosen) == 1 {
		return chosen[0].Work, true, nil
	}
	return 0, false, nil
}

func hashReference(ref *record.Reference) uint64 {
	fields := append([]string{ref.Title, strconv.Itoa(ref.Year), ref.Venue, ref.Volume, ref.Pages, ref.Text}, ref.Authors...)
	return hashID(strings.Join(fields, "\x00"))
}

// redirects returns the papers of the ids that their source merged into another
// record, and makes those ids aliases of the papers.
func (b *build) redirects(x *index, p *papers) (map[string]int, error) {
	const maxHops = 8 // a merged record may have been merged in turn
	targets := map[string]string{}
	for i := b.records.Publications(); i < b.records.Len(); i++ {
		r, err := b.records.Get(i)
		if err != nil {
			return nil, err
		}
		if r.Kind != record.Deletion {
			break
		}
		if len(r.SameAs) > 0 {
			targets[r.ID()] = r.SameAs[0]
		}
	}
	redirects := map[string]int{}
	for id, target := range targets {
		for hop := 0; hop < maxHops && targets[target] != ""; hop++ {
			target = targets[target]
		}
		if paper, ok := p.claimedBy(x.claims.strongest(hashID(target))); ok {
			redirects[id] = paper
			p.aliases[uint32(paper)] = append(p.aliases[uint32(paper)], id)
		}
	}
	return redirects, nil
}
