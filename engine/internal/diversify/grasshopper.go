package diversify

import (
	"context"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/walk"
)

// grasshopper, section 3.2.1, makes each pick absorb the walk.
func grasshopper(ctx context.Context, p *Problem) ([]graph.Scored, error) {
	return refining(ctx, p, func(s *walk.Solver, pick uint32) error {
		s.Absorb(pick)
		return nil
	})
}
