package diversify

import (
	"context"

	"github.com/citewalk/citewalk/engine/internal/graph"
)

// lm is algorithm 1: the best candidates that outrank all their candidate neighbours.
// Seeds are not compared, or no neighbour of a seed could win.
func lm(ctx context.Context, p *Problem) ([]graph.Scored, error) {
	var links []uint32
	return skipping(ctx, p, func(v uint32, _ bool, barred *graph.Set) {
		links, _ = p.Graph.Links(v, links)
		barred.AddAll(links)
	})
}
