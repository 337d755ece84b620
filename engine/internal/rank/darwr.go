package rank

import (
	"context"

	"github.com/citewalk/citewalk/engine/internal/walk"
)

// darwr is the direction-aware random walk with restart, equations 5 to 7.
func darwr(_ context.Context, q *Query) (Ranking, error) {
	return fromSeeds(walk.Walk{Graph: q.Graph, Damping: q.Damping, Kappa: q.Kappa}, q), nil
}
