package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/citewalk/citewalk/engine/internal/diversify"
	"github.com/citewalk/citewalk/engine/internal/explain"
	"github.com/citewalk/citewalk/engine/internal/graph"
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
	Score  float64 `json:"score"`
	Reason Reason  `json:"reason"`
}

// Recommend answers a query.
func (e *Engine) Recommend(ctx context.Context, q Query) (*Answer, error) {
	ranker, method, err := q.methods()
	if err != nil {
		return nil, err
	}
	r, err := e.rank(ctx, &q, ranker)
	defer r.release()
	a := &Answer{Seeds: r.seeds, Results: []Result{}, Notes: r.notes}
	if errors.Is(err, ErrNoSeeds) {
		return a, err
	} else if err != nil {
		return nil, err
	}
	picks, err := method.Pick(ctx, &diversify.Problem{
		Query: &r.Query, Ranking: r.ranking, Admit: r.admit, K: q.K, Gamma: min(cmp.Or(q.Gamma, q.K), r.Graph.Len()),
	})
	if err != nil {
		return nil, err
	}
	if a.Results, err = e.results(ctx, picks); err != nil {
		return nil, err
	}
	if len(picks) < q.K {
		a.Notes = append(a.Notes, fewer(&q, len(picks)))
	}
	return a, e.explain(ctx, r, picks, a.Results)
}

func (e *Engine) results(ctx context.Context, picks []graph.Scored) ([]Result, error) {
	results := make([]Result, len(picks))
	for i, pick := range picks {
		p, err := e.paper(e.graph.Paper(pick.Vertex))
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		results[i] = Result{Paper: p, Score: pick.Score}
	}
	return results, nil
}

func (e *Engine) explain(ctx context.Context, r *ranked, picks []graph.Scored, results []Result) (err error) {
	seeds := make(map[uint32]*Paper, len(r.Seeds))
	for _, s := range r.seeds {
		if s.Status == Matched {
			seeds[s.vertex] = s.Paper
		}
	}
	explainer := explain.New(r.Graph, r.Seeds)
	defer explainer.Release()
	for i := 0; i < len(picks) && err == nil && ctx.Err() == nil; i++ {
		results[i].Reason, err = e.reason(explainer.Leads(picks[i].Vertex), seeds)
	}
	return cmp.Or(err, ctx.Err())
}

// fewer says why there are only n results.
func fewer(q *Query, n int) string {
	why := "can be reached from the seeds"
	if q.Since != 0 || q.Until != 0 || len(q.Known) > 0 {
		why += " and pass the filters"
	}
	if q.Diversify != "none" && q.Diversify != "rlm" {
		why += " under the rule of " + q.Diversify
	}
	return fmt.Sprintf("only %d of the %d papers asked for %s", n, q.K, why)
}
