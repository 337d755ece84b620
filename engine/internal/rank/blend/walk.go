package blend

import (
	"context"
	"math"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/walk"
)

func paperRank(g *graph.View) walk.Walk { return walk.Walk{Graph: g, Damping: 0.75, Even: true} }

// NewSolver returns a solver of blend's walk, which the caller releases.
func NewSolver(g *graph.View, seeds []uint32, exact bool) *walk.Solver {
	solver := walk.NewSolver(paperRank(g), exact)
	for _, v := range seeds {
		solver.SetRestart(v, 1/float64(len(seeds)))
	}
	return solver
}

// roughWalk adds to scores a multiple of the walk's, leaving out what would pass an edge
// in amounts under a fixed grain.
//
// A Solver works until its top is in order, which takes several times as long and gains
// the network nothing. Here the work is bounded on any graph, and since all papers move
// at once, the result does not depend on how they are numbered.
func roughWalk(ctx context.Context, g *graph.View, seeds []uint32, scores *graph.Vector) error {
	const rounds = 8
	// In units of what one seed starts with.
	grain := 1e-4 * math.Sqrt(float64(len(seeds)))
	held, degrees := g.NewVector(), g.NewVector()
	defer held.Release()
	defer degrees.Release()
	held.Spread(seeds, 1)
	var (
		w      = paperRank(g)
		step   walk.Step
		links  []uint32
		moving []graph.Scored
	)
	degree := func(v uint32) float64 {
		if g.Whole() {
			references, citers := g.FullDegree(v)
			return float64(references + citers)
		}
		if degrees.At(v) == 0 {
			links, _ = g.Links(v, links)
			degrees.Add(v, float64(len(links)))
		}
		return degrees.At(v)
	}
	// Reaching a paper's links costs about as much as following this many.
	const overhead = 6
	for round := 0; round < rounds && ctx.Err() == nil; round++ {
		moving = moving[:0]
		for v := range held.Above(grain*overhead, false) {
			if round == 0 || held.At(v) > grain*(overhead+degree(v)) {
				moving = append(moving, graph.Scored{Vertex: v, Score: held.At(v)})
			}
		}
		for _, m := range moving {
			held.Add(m.Vertex, -m.Score)
			scores.Add(m.Vertex, m.Score)
			w.Step(m.Vertex, &step)
			step.Spread(held, w.Damping*m.Score)
		}
	}
	scores.AddAll(held)
	return ctx.Err()
}
