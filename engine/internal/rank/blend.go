package rank

import (
	"context"

	"github.com/citewalk/citewalk/engine/internal/fitted"
	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/rank/blend"
	"github.com/citewalk/citewalk/engine/internal/walk"
)

// blended finds what a bibliography lacks: a fitted network orders the papers that
// are nearest to the seeds, and a walk orders the rest. The network was fitted to one
// walk, so the query's κ and d do not apply.
func blended(ctx context.Context, q *Query) (Ranking, error) {
	tail := blend.NewSolver(q.Graph, q.Seeds, q.Exact)
	var exact *walk.Solver
	if q.Exact {
		exact = tail
	}
	candidates, err := blend.Gather(ctx, q.Graph, q.Seeds, blend.Options{Exact: exact})
	if err != nil {
		tail.Release()
		return nil, err
	}
	r := &reranked{tail: tail, head: fitted.Shipped().Missing.Rank(q.Graph.Pool, candidates), floor: 1}
	r.scores = make(map[uint32]float64, len(r.head))
	for _, s := range r.head {
		r.scores[s.Vertex], r.floor = s.Score, min(r.floor, s.Score)
	}
	return r, nil
}

// reranked is a walk's ranking under a head that has scores of its own.
type reranked struct {
	// tail is solved only if the head runs out.
	tail   *walk.Solver
	head   []graph.Scored
	scores map[uint32]float64
	// floor is the least score of the head. The walk's, which are under 1, are scaled by it.
	floor float64
}

func (r *reranked) Score(v uint32) float64 {
	if score, ok := r.scores[v]; ok {
		return score
	}
	return r.floor * r.tail.Score(v)
}

func (r *reranked) Top(ctx context.Context, n int, admit func(uint32) bool) (best []graph.Scored, err error) {
	for _, s := range r.head {
		if len(best) < n && admit(s.Vertex) {
			best = append(best, s)
		}
	}
	if len(best) == n {
		return best, nil
	}
	tail, err := r.tail.Top(ctx, n-len(best), func(v uint32) bool { return r.scores[v] == 0 && admit(v) })
	for _, s := range tail {
		best = append(best, graph.Scored{Vertex: s.Vertex, Score: r.floor * s.Score})
	}
	return best, err
}

func (r *reranked) Release() { r.tail.Release() }
