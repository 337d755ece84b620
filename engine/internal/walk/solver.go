package walk

import (
	"context"
	"math"
	"slices"

	"github.com/citewalk/citewalk/engine/internal/graph"
)

// A Solver computes π for one query.
type Solver struct {
	Walk
	exact     bool
	ownsGraph bool

	restart   *graph.Vector
	anywhere  bool
	absorbing []uint32

	x, r      *graph.Vector
	forecast  *graph.Vector // of the leaders, as of the last call of Top
	threshold float64       // of the last stage of pushes
	work      int           // edges followed in all stages
	swept     bool
	step      Step
}

// NewSolver returns a solver with p* zero, which the caller releases. An exact
// one has an L1 error under 1e-12. Another works only until its best are settled.
func NewSolver(w Walk, exact bool) *Solver {
	g := w.Graph
	return &Solver{Walk: w, exact: exact, restart: g.NewVector(), x: g.NewVector(), r: g.NewVector(), forecast: g.NewVector(), threshold: 1}
}

// Release gives the solver's memory back to the graph's pool.
func (s *Solver) Release() {
	s.restart.Release()
	s.x.Release()
	s.r.Release()
	s.forecast.Release()
	if s.ownsGraph {
		s.Graph.Release()
	}
}

// Score returns the estimate of π at v, as of the last call of Top.
func (s *Solver) Score(v uint32) float64 { return s.estimate(v) + s.forecast.At(v) }

func (s *Solver) estimate(v uint32) float64 { return s.x.At(v) + s.r.At(v) }

// MakeExact has the next call of Top solve exactly.
func (s *Solver) MakeExact() { s.exact = true }

const (
	// exactError is the L1 error of an exact solution, with room for rounding.
	exactError = 5e-13
	// minDepth is how far down the order an approximate solution is always good.
	minDepth = 100
	// faint is the score under which the error of an exact solution could matter.
	faint = 1e3 * exactError
	// A graph with fewer edges than this is solved exactly in no time.
	tinyGraph = 2000
)

// Top returns the best n vertices that admit accepts, in order.
func (s *Solver) Top(ctx context.Context, n int, admit func(uint32) bool) ([]graph.Scored, error) {
	if !s.exact && s.Graph.Edges() >= tinyGraph {
		best, err := s.approximate(ctx, max(n, minDepth), admit)
		if err != nil || len(best) >= n && best[n-1].Score > faint {
			return best[:min(n, len(best))], err
		}
	}
	if err := s.converge(ctx, exactError); err != nil {
		return nil, err
	}
	best := s.Graph.Best(n, s.r.Support(), s.estimate, admit)
	if len(best) == n && best[n-1].Score > faint {
		return best, nil
	}
	// The candidates run out, or nearly, so it matters who has a score at all. A paper
	// far down a chain is one although it scores less than the error, and a paper that
	// was cut off is none although its score has only nearly cancelled.
	reached := s.Reached()
	defer reached.Release()
	score := func(v uint32) float64 { return max(s.Score(v), math.SmallestNonzeroFloat64) }
	return s.Graph.Best(n, reached.All(), score, admit), ctx.Err()
}

// Reached returns the vertices at which π is positive. The caller releases it.
func (s *Solver) Reached() *graph.Set {
	reached, frontier := s.Graph.NewSet(), s.Graph.NewVector()
	defer frontier.Release()
	frontier.AddAll(s.restart)
	for grown := true; grown; {
		grown = false
		for v := range frontier.Above(0, false) {
			if reached.Has(v) {
				continue
			}
			reached.Add(v)
			if grown = true; !slices.Contains(s.absorbing, v) {
				s.Step(v, &s.step)
				s.step.Spread(frontier, 1)
			}
		}
	}
	return reached
}

// push moves an amount of the residual at v into x.
func (s *Solver) push(v uint32, amount float64) {
	s.r.Add(v, -amount)
	s.x.Add(v, amount)
	s.spread(v, amount)
}

// spread adds to the residual what follows from an amount of x at v.
func (s *Solver) spread(v uint32, amount float64) {
	if amount != 0 && !slices.Contains(s.absorbing, v) {
		s.Step(v, &s.step)
		s.step.Spread(s.r, s.Damping*amount)
	}
}

// sweep pushes every residual once.
func (s *Solver) sweep() {
	for v := range s.r.Above(0, true) {
		s.push(v, s.r.At(v))
	}
}
