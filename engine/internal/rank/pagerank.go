package rank

import (
	"context"

	"github.com/citewalk/citewalk/engine/internal/walk"
)

// pagerank is paperrank restarting anywhere, section 2.4.1: a baseline that
// ignores the seeds.
func pagerank(_ context.Context, q *Query) (Ranking, error) {
	s := walk.NewSolver(walk.Walk{Graph: q.Graph, Damping: q.Damping, Even: true}, q.Exact)
	s.RestartAnywhere()
	return s, nil
}
