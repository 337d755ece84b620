// Package merge builds a generation from the staged records: it finds those that
// describe one work, fuses them into papers, and resolves their references.
//
// The stages, one file each, are: index, pairs, cluster, fuse, references. Records
// are numbered in the order of their ids and every tie is broken by that number,
// so the result depends neither on the order of ingest nor on the number of cores.
package merge

import (
	"cmp"
	"context"
	"sync"

	"github.com/citewalk/citewalk/merge/match"
	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/snapshot"
)

// rulesVersion changes whenever the same records would give other papers or other
// terms, so that the next build starts afresh.
const rulesVersion = 1

// keepGenerations is the current generation and those that a rollback can reach.
const keepGenerations = 3

// Options adjust Build.
type Options struct {
	// Full builds even if nothing changed, and reuses nothing. The snapshot is the same.
	Full bool
	// AllowShrink lets the graph be over a tenth smaller than the current one.
	AllowShrink bool
	// Verify checks the new generation before it is published.
	Verify bool
	// Keep is how many generations stay after a build, the new one included. Zero is three.
	Keep int

	// Warn, if set, is told of each correction that names no record.
	Warn     func(error)
	Progress store.Progress
}

// A Summary describes a build.
type Summary struct {
	Generation int `json:"generation"`
	// UpToDate says that nothing had changed. The figures are then the last build's.
	UpToDate bool `json:"up_to_date"`

	Records   int `json:"records"`
	Papers    int `json:"papers"`
	Linked    int `json:"linked"`
	Citations int `json:"citations"`

	// Joins counts by "identifier", "title", "preprint", "location" and
	// "correction". They sum to Records less Papers.
	Joins map[string]int `json:"joins"`
	// Compared is the number of pairs weighed, not counting those whose verdict the
	// last build left.
	Compared int `json:"compared"`

	References References `json:"references"`
	Largest    []Cluster  `json:"largest_clusters"`
}

// References counts the references and citers that the records list.
type References struct {
	ByID       int `json:"by_id"`
	ByTitle    int `json:"by_title"`
	Unresolved int `json:"unresolved"`
}

// A Cluster is a paper that has several members.
type Cluster struct {
	ID      string `json:"id"`
	Title   string `json:"title"`
	Members int    `json:"members"`
}

// Build merges the records staged in w, and publishes the result as its current
// generation. It obeys the folder's corrections.txt. It returns
// store.ErrNoRecords if nothing was ever staged.
func Build(ctx context.Context, w *store.Writer, opts Options) (Summary, error) {
	staged, err := w.Staged()
	if err != nil {
		return Summary{}, err
	}
	corrections, err := readCorrections(correctionsPath(w.Dir()))
	if err != nil {
		return Summary{}, err
	}
	b := &build{opts: opts, curated: map[string]bool{}, corrections: corrections}
	for _, source := range staged.Sources {
		if b.curated[source.Name] = source.Curated; source.Curated {
			b.salt += hashID(source.Name)
		}
	}
	draft := store.Draft{
		Revision: staged.Revision, Rules: corrections.rules(),
		Summary: &b.summary, Full: opts.Full, AllowShrink: opts.AllowShrink, Verify: opts.Verify, Progress: opts.Progress,
	}
	// A current generation that is missing or damaged merely saves no work.
	var recalling sync.WaitGroup
	if !opts.Full {
		if last, err := store.Open(w.Dir()); err == nil {
			if summary, ok := upToDate(ctx, last, draft); ok {
				return summary, last.Close()
			}
			recalling.Go(func() {
				defer last.Close()
				b.memo.recall(ctx, last)
			})
		}
	}
	b.records, err = w.Records(ctx, opts.Progress)
	recalling.Wait()
	defer b.memo.forgetDigests() //nolint:errcheck // it only unmaps
	if err != nil {
		return Summary{}, err
	}
	defer b.records.Close()
	if b.memo.file, err = w.NewMemo(); err != nil {
		return Summary{}, err
	}
	defer b.memo.file.Close()
	if draft.Contents, err = b.merge(ctx); err != nil {
		return Summary{}, err
	}
	draft.Memo = b.memo.file
	draft.Written = func() { _ = b.records.Close() } // only to free its memory early
	manifest, err := w.Publish(ctx, draft)
	if err != nil {
		return Summary{}, err
	}
	_, err = w.Prune(cmp.Or(opts.Keep, keepGenerations))
	return b.summary.of(manifest), err
}

func (s Summary) of(m store.Manifest) Summary {
	s.Generation, s.Papers, s.Linked, s.Citations = m.Generation, m.Papers, m.Linked, m.Citations
	return s
}

// A build is the state that the stages share.
type build struct {
	opts        Options
	curated     map[string]bool
	corrections corrections
	records     *store.Records
	memo        memo
	summary     Summary

	// By record:
	namesakes []uint16
	ranks     []rank
	hashes    []uint64 // of its content and salt
	salt      uint64   // stands for which sources are curated
}

// upToDate returns the summary of g, if g is sound and is what the draft would become.
func upToDate(ctx context.Context, g *store.Generation, draft store.Draft) (last Summary, ok bool) {
	m := g.Manifest()
	ok = m.Revision == draft.Revision && m.Rules == draft.Rules && g.Summary(&last) == nil && g.VerifyChecksums(ctx) == nil
	last.UpToDate = ok
	return last.of(m), ok
}

func (b *build) merge(ctx context.Context) (snapshot.Contents, error) {
	var none snapshot.Contents
	index, err := b.index(ctx)
	if err != nil {
		return none, err
	}
	joins, err := b.joins(ctx, index)
	if err != nil {
		return none, err
	}
	papers, err := b.cluster(ctx, index, joins)
	if err != nil {
		return none, err
	}
	citations, err := b.resolve(ctx, index, papers)
	if err != nil {
		return none, err
	}
	b.summary.Records = b.records.Publications()
	if b.summary.Largest, err = b.largest(papers); err != nil {
		return none, err
	}
	return snapshot.Contents{
		Papers: papers.len(), Citations: citations,
		Paper: func(number int) (*snapshot.Paper, []uint32, error) {
			if number%chunkSize == 0 {
				b.opts.Progress.Report("writing papers", number, papers.len())
			}
			p, err := b.paper(papers, number)
			return p, b.terms(papers.membersOf(number)), err
		},
		Sketch: func(number int) snapshot.Sketch { return b.gist(papers.membersOf(number)) },
	}, b.memo.finish()
}

// profile returns the profile of a record, with what the build knows about it.
func (b *build) profile(i uint32) (*match.Profile, error) {
	r, err := b.records.Get(int(i))
	if err != nil {
		return nil, err
	}
	p := match.NewProfile(r)
	p.Curated, p.Namesakes = b.curated[r.Source], int(b.namesakes[i])
	return p, nil
}
