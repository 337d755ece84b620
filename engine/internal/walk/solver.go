package walk

import (
	"context"
	"errors"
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

	x, r *graph.Vector
	// Once settled, no residual is above threshold per edge.
	threshold float64
	settled   bool
	changed   bool // P has, since x was zero
	step      Step
}

// NewSolver returns a solver with p* zero, which the caller releases. An exact
// one has an L1 error under 1e-12. Another works only until its best are settled.
func NewSolver(w Walk, exact bool) *Solver {
	g := w.Graph
	return &Solver{Walk: w, exact: exact, restart: g.NewVector(), x: g.NewVector(), r: g.NewVector(), threshold: 1}
}

// Release gives the solver's memory back to the graph's pool.
func (s *Solver) Release() {
	s.restart.Release()
	s.x.Release()
	s.r.Release()
	if s.ownsGraph {
		s.Graph.Release()
	}
}

// Score returns the estimate of π at v, as of the last call of Top.
func (s *Solver) Score(v uint32) float64 { return s.x.At(v) + s.r.At(v) }

// MakeExact has the next call of Top solve exactly.
func (s *Solver) MakeExact() { s.exact = true }

const (
	// exactError is the L1 error of an exact solution, with room for rounding.
	exactError = 5e-13
	// minDepth is how far down the order an approximate solution is always good.
	minDepth = 100
	// precision is the residual per edge that may stay, as a share of the last
	// score that must be right.
	precision = 1e-5
)

// Top returns the best n vertices that admit accepts, in order.
func (s *Solver) Top(ctx context.Context, n int, admit func(uint32) bool) ([]graph.Scored, error) {
	best, err := s.top(ctx, n, admit)
	// Where a change has cut papers off, their scores have only nearly cancelled.
	if err == nil && s.changed && len(best) > 0 && best[len(best)-1].Score < 100*exactError {
		s.startOver()
		return s.top(ctx, n, admit)
	}
	return best, err
}

func (s *Solver) top(ctx context.Context, n int, admit func(uint32) bool) ([]graph.Scored, error) {
	depth := max(n, minDepth)
	for !s.exact && s.threshold > exactError {
		if err := s.push(ctx); err != nil {
			return nil, err
		}
		best := s.Graph.Best(depth, s.r.Support(), s.Score, admit)
		wanted := 0.0
		if len(best) == depth {
			wanted = precision * best[depth-1].Score
		}
		if s.threshold <= wanted {
			return best[:n], nil
		}
		s.threshold, s.settled = max(min(s.threshold/8, 1e-3), wanted*0.9), false
	}
	if err := s.converge(ctx); err != nil {
		return nil, err
	}
	// A paper far down a chain scores less than the error, and is still a candidate.
	for reached := 0; ; s.sweep() {
		best := s.Graph.Best(n, s.r.Support(), s.Score, admit)
		before := reached
		if reached = s.r.SupportLen(); len(best) == n || reached == before || ctx.Err() != nil {
			return best, ctx.Err()
		}
	}
}

// push sweeps the vertices in order until no residual is above the threshold.
func (s *Solver) push(ctx context.Context) error {
	for !s.settled {
		s.settled = true
		for v := range s.r.Support() {
			if r := math.Abs(s.r.At(v)); r > s.threshold {
				if references, citers := s.Graph.FullDegree(v); r > s.threshold*float64(references+citers) {
					s.pushVertex(v)
					s.settled = false
				}
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Solver) pushVertex(v uint32) {
	amount := s.r.At(v)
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

func (s *Solver) sweep() {
	for v := range s.r.Support() {
		if s.r.At(v) != 0 {
			s.pushVertex(v)
		}
	}
}

func (s *Solver) converge(ctx context.Context) error {
	for range 100000 {
		left := 0.0
		for v := range s.r.Support() {
			left += math.Abs(s.r.At(v))
		}
		if left <= exactError*(1-s.Damping) || ctx.Err() != nil {
			return ctx.Err()
		}
		s.sweep()
	}
	return errors.New("the walk does not converge")
}
