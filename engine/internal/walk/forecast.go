package walk

import (
	"slices"

	"github.com/citewalk/citewalk/engine/internal/graph"
)

// leaders returns the best n vertices, by their estimates and by a forecast of what each
// has yet to get. That orders them as well as pushing four times as many edges would.
//
// About half of the walk's mass is still in the residual when the pushes stop. The part
// next to a vertex is pulled in. The rest ends up all over the graph, where it matters
// only to vertices of a high degree.
//
// foreseen is false if the forecast was left out for its cost: while that is more than
// the pushes', or so much of the graph that sweeps will take over.
func (s *Solver) leaders(n int, admit func(uint32) bool) (best []graph.Scored, foreseen bool) {
	s.forecast.Clear()
	if s.swept { // the mass has reached the whole graph already
		return s.Graph.Best(n, s.x.Support(), s.estimate, admit), true
	}
	best = s.Graph.Best(n+n/3, s.x.Support(), s.estimate, admit)
	cost := 0
	for _, c := range best {
		cost += s.Graph.Cost(c.Vertex)
	}
	if cost > 2*min(s.work, s.Graph.Edges()/16) {
		return best[:min(n, len(best))], false
	}

	perEdge := max(0, s.restart.Sum()-s.x.Sum()) / float64(s.Graph.Edges())
	forward := s.Kappa
	if s.Even {
		forward = 0.5
	}
	// Longer ways add about half as much as one step does.
	again := 1 + s.Damping/2
	for i := range best {
		c := &best[i]
		pulled := s.pull(c.Vertex)
		scattered := perEdge * (forward*float64(len(s.step.References())) + (1-forward)*float64(len(s.step.Citers())))
		// Overshoot leaves residuals below zero, but no leader may lose its score to them.
		s.forecast.Add(c.Vertex, max(s.Damping*(again*pulled+scattered), -c.Score/2))
		c.Score = s.Score(c.Vertex)
	}
	slices.SortFunc(best, s.Graph.Compare)
	return best[:min(n, len(best))], true
}

// pull returns the residual that would reach v in one step, and leaves its row in s.step.
// It takes the neighbours' degrees in the whole graph, which cost the least to read.
func (s *Solver) pull(v uint32) (sum float64) {
	s.Step(v, &s.step)
	for k, u := range s.step.links {
		r := s.r.At(u)
		if r == 0 || slices.Contains(s.absorbing, u) {
			continue
		}
		toReference, toCiter := s.shares(s.Graph.FullDegree(u))
		if k < s.step.references {
			sum += r * toCiter
		} else {
			sum += r * toReference
		}
	}
	return sum
}
