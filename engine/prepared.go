package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/rank"
	"github.com/citewalk/citewalk/engine/internal/version"
)

// A preparedQuery is a query whose entries have been found in the corpus.
type preparedQuery struct {
	rank.Query
	ranking rank.Ranking // set by Engine.rank
	// seeds and known say what became of each entry. Query.Seeds has the nodes that guide the ranking.
	seeds, known []Seed
	drafts       []Draft
	notes        []string
	// readsText says that papers without links, and entries that are not found, take part.
	readsText bool
	// seedPapers describes each of Query.Seeds. An outsider has no id.
	seedPapers map[uint32]*Paper
	// doubtful are the outsiders that may be no titles at all.
	doubtful map[uint32]bool

	excluded     *graph.Set // seeds and known papers
	since, until int
	// filtered says that admit refuses more than the seeds.
	filtered bool
}

// rank prepares a query and ranks for it. The caller releases the result, even after an error.
func (e *Engine) rank(ctx context.Context, q *Query, ranker rank.Ranker) (*preparedQuery, error) {
	r, err := e.prepare(ctx, q, ranker.ReadsText)
	if err != nil {
		return r, err
	}
	if r.readsText {
		if r.filtered {
			r.Wanted = r.admit
		}
		works := r.heldWorks(nil)
		r.IsVersion = func(node uint32) bool {
			p, err := e.paperAt(node)
			return err == nil && works.Has(p.Title, p.Authors) // an error comes again if it is a result
		}
	}
	r.ranking, err = ranker.Rank(ctx, &r.Query)
	return r, err
}

// prepare finds the entries of a query, and returns ErrNoSeeds if none can guide it. The caller
// releases the result, even after an error.
func (e *Engine) prepare(ctx context.Context, q *Query, readsText bool) (*preparedQuery, error) {
	view := e.graph.NewView(q.AsOf)
	if !q.AllWorks {
		view.Hide(e.hiddenWorks())
	}
	r := &preparedQuery{
		Query:      rank.Query{Graph: view, Snapshot: e.snapshot, Kappa: q.Kappa, Damping: q.Damping, Exact: q.Exact},
		notes:      []string{},
		readsText:  readsText && view.Texts() != nil,
		seedPapers: map[uint32]*Paper{},
		doubtful:   map[uint32]bool{},
		excluded:   view.NewSet(),
		since:      q.Since,
		until:      q.Until,
		filtered:   q.Since != 0 || q.Until != 0 || len(q.Known) > 0,
	}
	_, err := r.forEachNode(ctx, e, q.Dislike, "disliked", view.Remove)
	if err != nil {
		return r, err
	}
	entries := slices.Concat(q.Seeds, q.Like)
	if r.seeds, err = e.Resolve(ctx, entries); err != nil {
		return r, err
	}
	doubtful := r.doubtLists(entries)
	for i, entry := range entries {
		s := &r.seeds[i]
		switch {
		case s.Paper != nil:
			r.admitSeed(s, q.AsOf)
		case r.readsText && entry.isDraft: // admitDrafts reads its text
			s.Guides = q.About == ""
		case r.readsText:
			r.admitOutsider(s, entry, doubtful[entry.file])
		}
		if s.Guides {
			s.Reason += "; its own words guide the query"
		}
	}
	if err := r.admitAbout(q.About); err != nil {
		return r, err
	}
	if err := r.admitDrafts(e, q); err != nil {
		return r, err
	}
	slices.Sort(r.Seeds)
	if r.known, err = r.forEachNode(ctx, e, q.Known, "known", r.excluded.Add); err != nil {
		return r, err
	}
	if len(r.Seeds) == 0 {
		return r, ErrNoSeeds
	}
	return r, nil
}

// hiddenWorks returns the test for the papers that only Query.AllWorks lists, or nil if there are none.
func (e *Engine) hiddenWorks() func(paper int) bool {
	// Journals date their issues up to a year ahead.
	horizon := dayNumber(e.Manifest().Built.AddDate(1, 0, 0))
	s := e.snapshot
	switch {
	case s.LatestDate() > horizon:
		return func(paper int) bool {
			date, _ := s.Date(paper) // damage shows when a paper is read
			return date > horizon || s.IsAncillary(paper)
		}
	case s.HasAncillary():
		return s.IsAncillary
	}
	return nil
}

// forEachNode calls do with the node of each entry that takes part, and returns what became of each
// entry. A note tells of those not found, and calls them the "what" papers.
func (r *preparedQuery) forEachNode(ctx context.Context, e *Engine, entries []Entry, what string, do func(uint32)) ([]Seed, error) {
	found, err := e.Resolve(ctx, entries)
	if err != nil {
		return nil, err
	}
	var lost []string
	for _, s := range found {
		if s.Paper == nil {
			lost = append(lost, s.Input)
		} else if s.Status == Matched || r.readsText {
			do(s.node)
		}
	}
	if len(lost) > 0 {
		r.notes = append(r.notes, fmt.Sprintf("%d of the %d %s papers could not be identified, such as %q", len(lost), len(found), what, clip(lost[0])))
	}
	return found, nil
}

// admitSeed makes the paper of s a seed, unless it has nothing to guide the query by, or the
// query has taken that away.
func (r *preparedQuery) admitSeed(s *Seed, asOf int) {
	switch {
	case s.Status == Unlinked && !r.readsText: // it stays as it is
	case asOf != 0 && r.Graph.Year(s.node) > asOf:
		s.Status, s.Reason = Unlinked, fmt.Sprintf("found, but it is later than %d", asOf)
	case !r.Graph.Has(s.node):
		s.Status, s.Reason = Unlinked, "found, but it is disliked"
	case r.Graph.Degree(s.node) > 0 || r.readsText && r.Graph.CanGuide(s.node):
		s.Status, s.Reason = Matched, ""
		if !r.excluded.Has(s.node) {
			r.addSeed(s.node, s.Paper)
		}
	case s.Status == Matched:
		s.Status, s.Reason = Unlinked, "found, but all its citation links are left out of this query"
	}
}

func (r *preparedQuery) addSeed(node uint32, p *Paper) {
	r.excluded.Add(node)
	r.Seeds = append(r.Seeds, node)
	r.seedPapers[node] = p
}

// admit reports whether a paper with a positive score is a candidate.
func (r *preparedQuery) admit(v uint32) bool {
	if r.since != 0 || r.until != 0 {
		year := r.Graph.Year(v)
		tooLate := r.until != 0 && year > r.until
		if year == 0 || year < r.since || tooLate {
			return false
		}
	}
	return !r.excluded.Has(v) && !r.Graph.IsHidden(v)
}

// heldWorks returns the works that the user has: the seeds, their drafts, the known papers, and any more.
func (r *preparedQuery) heldWorks(more []Seed) *version.Set {
	works := new(version.Set)
	for _, node := range r.Seeds {
		if p := r.seedPapers[node]; p.ID == "" && !r.Graph.IsAbout(node) {
			works.Add(p.Title, p.Authors)
		}
	}
	for _, d := range r.drafts {
		works.Add(d.Title, nil)
	}
	for _, s := range slices.Concat(r.seeds, r.known, more) {
		if s.Paper != nil {
			works.Add(s.Paper.Title, s.Paper.Authors)
		}
		// The user has one of the candidates of an ambiguous entry, and they are much alike.
		for _, p := range s.Candidates {
			works.Add(p.Title, p.Authors)
		}
	}
	return works
}

func (r *preparedQuery) release() {
	if r.ranking != nil {
		r.ranking.Release()
	}
	r.excluded.Release()
	r.Graph.Release()
}
