package walk

import "github.com/citewalk/citewalk/engine/internal/graph"

// The methods here change the problem, and correct the residual so that the last
// solution is the start of the next.

// Clone returns a solver, with a view of its own, that can be changed while s keeps
// its scores. The caller releases it.
func (s *Solver) Clone() *Solver {
	w := s.Walk
	w.Graph = w.Graph.Clone()
	c := NewSolver(w, s.exact)
	c.ownsGraph, c.anywhere, c.threshold, c.work, c.swept = true, s.anywhere, s.threshold, s.work, s.swept
	c.x.AddAll(s.x)
	c.r.AddAll(s.r)
	c.restart.AddAll(s.restart)
	return c
}

// RestartAnywhere makes p* even over all linked papers, for good.
func (s *Solver) RestartAnywhere() {
	linked := s.Graph.Linked()
	defer linked.Release()
	weight := 1 / float64(linked.Len())
	for v := range linked.All() {
		s.SetRestart(v, weight)
	}
	s.anywhere = true
}

// SetRestart sets p* at v, unless the walk restarts anywhere.
func (s *Solver) SetRestart(v uint32, weight float64) {
	if change := weight - s.restart.At(v); !s.anywhere {
		s.restart.Add(v, change)
		s.r.Add(v, (1-s.Damping)*change)
	}
}

// Restart returns p*, which the caller must not change.
func (s *Solver) Restart() *graph.Vector { return s.restart }

// Absorb zeroes the row of v, so that the walk ends there.
func (s *Solver) Absorb(v uint32) {
	s.spread(v, -s.x.At(v))
	s.absorbing = append(s.absorbing, v)
}

// Remove takes v out of the graph of a clone. The rows of its neighbours change too.
func (s *Solver) Remove(v uint32) {
	rows := append(s.Graph.Neighbours(v, nil), v)
	for _, u := range rows {
		s.spread(u, -s.x.At(u))
	}
	s.Graph.Remove(v)
	for _, u := range rows {
		s.spread(u, s.x.At(u))
	}
}
