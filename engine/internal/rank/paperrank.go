package rank

import (
	"context"

	"github.com/citewalk/citewalk/engine/internal/walk"
)

// paperrank is personalized PageRank on the undirected graph, section 2.4.2. It is
// not darwr with κ = 0.5, which is even between the two groups and not between papers.
func paperrank(_ context.Context, q *Query) (Ranking, error) {
	return fromSeeds(walk.Walk{Graph: q.Graph, Damping: q.Damping, Even: true}, q), nil
}
