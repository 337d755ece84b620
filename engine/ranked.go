package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/rank"
)

// A ranked is a query with its entries found and its ranking under way.
type ranked struct {
	rank.Query
	ranking rank.Ranking // nil without seeds
	seeds   []Seed
	known   []Seed
	notes   []string

	excluded     *graph.Set // seeds and known papers
	since, until int
	// filtered says that admit refuses more than the seeds.
	filtered bool
}

// rank returns ErrNoSeeds with a ranked that has none. The caller releases any
// that it is given.
func (e *Engine) rank(ctx context.Context, q *Query, ranker rank.Ranker) (*ranked, error) {
	r, err := e.prepare(ctx, q)
	if err != nil {
		return r, err
	}
	r.ranking, err = ranker.Rank(ctx, &r.Query)
	return r, err
}

// prepare is rank without the ranking.
func (e *Engine) prepare(ctx context.Context, q *Query) (*ranked, error) {
	view := e.graph.NewView(q.AsOf)
	r := &ranked{
		Query:    rank.Query{Graph: view, Snapshot: e.snapshot, Kappa: q.Kappa, Damping: q.Damping, Exact: q.Exact},
		excluded: view.NewSet(), since: q.Since, until: q.Until, notes: []string{},
		filtered: q.Since != 0 || q.Until != 0 || len(q.Known) > 0,
	}
	_, err := r.each(ctx, e, q.Dislike, "disliked", view.Remove)
	if err == nil {
		r.seeds, err = e.Resolve(ctx, append(q.Seeds[:len(q.Seeds):len(q.Seeds)], q.Like...))
	}
	if err != nil {
		return r, err
	}
	for i := range r.seeds {
		r.admitSeed(&r.seeds[i], q.AsOf)
	}
	slices.Sort(r.Seeds)
	if r.known, err = r.each(ctx, e, q.Known, "known", r.excluded.Add); err != nil {
		return r, err
	}
	if len(r.Seeds) == 0 {
		return r, ErrNoSeeds
	}
	return r, nil
}

// each calls do with the vertex of each entry that has one, and notes those not found.
// It returns what became of each entry.
func (r *ranked) each(ctx context.Context, e *Engine, entries []Entry, what string, do func(uint32)) ([]Seed, error) {
	found, err := e.Resolve(ctx, entries)
	if err != nil {
		return nil, err
	}
	var lost []string
	for _, s := range found {
		if s.Status == Matched {
			do(s.vertex)
		} else if s.Status != Unlinked {
			lost = append(lost, s.Input)
		}
	}
	if len(lost) > 0 {
		r.notes = append(r.notes, fmt.Sprintf("%d of the %d %s papers could not be identified, such as %q", len(lost), len(found), what, lost[0]))
	}
	return found, nil
}

// admitSeed makes s a seed of the walk, unless the query has taken it or its links
// out of the graph.
func (r *ranked) admitSeed(s *Seed, asOf int) {
	switch {
	case s.Status != Matched || r.excluded.Has(s.vertex):
	case asOf != 0 && r.Graph.Year(s.vertex) > asOf:
		s.Status, s.Reason = Unlinked, fmt.Sprintf("found, but it is later than %d", asOf)
	case !r.Graph.Has(s.vertex):
		s.Status, s.Reason = Unlinked, "found, but it is disliked"
	case !r.Graph.IsLinked(s.vertex):
		s.Status, s.Reason = Unlinked, "found, but all its citation links are left out of this query"
	default:
		r.excluded.Add(s.vertex)
		r.Seeds = append(r.Seeds, s.vertex)
	}
}

// seedPapers returns the papers of the seeds, by vertex.
func (r *ranked) seedPapers() map[uint32]*Paper {
	papers := make(map[uint32]*Paper, len(r.Seeds))
	for _, s := range r.seeds {
		if s.Status == Matched {
			papers[s.vertex] = s.Paper
		}
	}
	return papers
}

// admit reports whether a paper with a positive score is a candidate.
func (r *ranked) admit(v uint32) bool {
	if r.since != 0 || r.until != 0 {
		if year := r.Graph.Year(v); year == 0 || year < r.since || r.until != 0 && year > r.until {
			return false
		}
	}
	return !r.excluded.Has(v)
}

func (r *ranked) release() {
	if r.ranking != nil {
		r.ranking.Release()
	}
	r.excluded.Release()
	r.Graph.Release()
}
