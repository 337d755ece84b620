package walk

import (
	"context"
	"errors"
	"math"

	"github.com/citewalk/citewalk/engine/internal/graph"
)

// A Solver computes π for one query.
type Solver struct {
	Walk
	exact bool

	x, r      *graph.Vector
	threshold float64 // no residual is above this much per edge
	step      Step
}

// NewSolver returns a solver with p* zero, which the caller releases. An exact
// one has an L1 error under 1e-12. Another works only until its best are settled.
func NewSolver(w Walk, exact bool) *Solver {
	return &Solver{Walk: w, exact: exact, x: w.Graph.NewVector(), r: w.Graph.NewVector(), threshold: 1}
}

// Release gives the solver's memory back to the graph's pool.
func (s *Solver) Release() {
	s.x.Release()
	s.r.Release()
}

// Restart adds to p* at v.
func (s *Solver) Restart(v uint32, weight float64) {
	s.r.Add(v, (1-s.Damping)*weight)
	s.threshold = 1
}

// Score returns the estimate of π at v, as of the last call of Top.
func (s *Solver) Score(v uint32) float64 { return s.x.At(v) + s.r.At(v) }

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
	depth := max(n, minDepth)
	for !s.exact {
		best := s.Graph.Best(depth, s.r.Support(), s.Score, admit)
		wanted := 0.0
		if len(best) == depth {
			wanted = precision * best[depth-1].Score
		}
		if s.threshold <= wanted {
			return best[:n], nil
		}
		if s.threshold < exactError {
			break
		}
		s.threshold = max(min(s.threshold/8, 1e-3), wanted*0.9)
		if err := s.push(ctx); err != nil {
			return nil, err
		}
	}
	if err := s.converge(ctx); err != nil {
		return nil, err
	}
	return s.Graph.Best(n, s.r.Support(), s.Score, admit), nil
}

// push sweeps the vertices in order until no residual is above the threshold.
func (s *Solver) push(ctx context.Context) error {
	for pushed := true; pushed; {
		pushed = false
		for v := range s.r.Support() {
			if r := math.Abs(s.r.At(v)); r > s.threshold {
				if references, citers := s.Graph.FullDegree(v); r > s.threshold*float64(references+citers) {
					s.pushVertex(v)
					pushed = true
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
	s.Step(v, &s.step)
	s.step.Spread(s.r, s.Damping*amount)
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
		for v := range s.r.Support() {
			if s.r.At(v) != 0 {
				s.pushVertex(v)
			}
		}
	}
	return errors.New("the walk does not converge")
}
