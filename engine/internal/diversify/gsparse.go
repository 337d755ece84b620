package diversify

import (
	"context"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/walk"
)

// gsparse, algorithm 3, takes each pick out of the graph.
func gsparse(ctx context.Context, p *Problem) ([]graph.Scored, error) {
	return refining(ctx, p, func(s *walk.Solver, pick uint32) error {
		s.Remove(pick)
		return nil
	})
}
