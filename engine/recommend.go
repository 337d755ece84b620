package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/citewalk/citewalk/engine/internal/diversify"
	"github.com/citewalk/citewalk/engine/internal/rank"
)

// ErrNoSeeds is returned, with an Answer that says what became of each entry, when
// none is in the graph.
var ErrNoSeeds = errors.New("none of the given papers is in the citation graph")

// An Answer is what a query found. Its lists are never nil.
type Answer struct {
	// Seeds has an item for each of the query's, in order.
	Seeds []Seed `json:"seeds"`
	// Results are in the order picked.
	Results []Result `json:"results"`
	// Notes say what else a user should know, such as why results are few.
	Notes []string `json:"notes"`
}

// A Result is a recommended paper.
type Result struct {
	Paper
	// Score is the ranker's.
	Score float64 `json:"score"`
}

// Recommend answers a query.
func (e *Engine) Recommend(ctx context.Context, q Query) (*Answer, error) {
	ranker, method, err := q.methods()
	if err != nil {
		return nil, err
	}
	a := &Answer{Results: []Result{}, Notes: []string{}}
	if a.Seeds, err = e.Resolve(ctx, q.Seeds); err != nil {
		return nil, err
	}
	view := e.graph.NewView(0)
	defer view.Release()
	seeds := view.NewSet()
	defer seeds.Release()
	for _, s := range a.Seeds {
		if s.Status == Matched {
			seeds.Add(s.vertex)
		}
	}
	query := &rank.Query{Graph: view, Seeds: slices.Collect(seeds.All()), Kappa: q.Kappa, Damping: q.Damping, Exact: q.Exact}
	if len(query.Seeds) == 0 {
		return a, ErrNoSeeds
	}
	ranking, err := ranker.Rank(ctx, query)
	if err != nil {
		return nil, err
	}
	defer ranking.Release()
	picks, err := method.Pick(ctx, &diversify.Problem{
		Query: query, Ranking: ranking, Admit: func(v uint32) bool { return !seeds.Has(v) },
		K: q.K, Gamma: min(cmp.Or(q.Gamma, q.K), view.Len()),
	})
	if err != nil {
		return nil, err
	}
	for _, pick := range picks {
		p, err := e.paper(view.Paper(pick.Vertex))
		if err != nil {
			return nil, err
		}
		a.Results = append(a.Results, Result{p, pick.Score})
	}
	if len(picks) < q.K {
		a.Notes = append(a.Notes, fmt.Sprintf("only %d of the %d papers asked for can be reached from the seeds", len(picks), q.K))
	}
	return a, nil
}
