// Package blend estimates which papers a bibliography lacks. Gather picks a few hundred
// candidates and measures their Features, and a Network turns those into a score.
//
// Everything is read through the query's view, and no feature depends on the size of the
// graph. A change to any feature calls for a new fit: docs/blend.md says how.
package blend

import (
	"context"
	"math"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/walk"
	"github.com/citewalk/citewalk/store/snapshot"
)

const (
	// The pool is the union of the best by each of three cheap scores.
	byWalk, byVotes, byOverlap = 150, 200, 60

	damping = 0.75
	// The walk is one feature of many, so it may be this much rougher than on its own.
	roughness = 30
)

// A Pool is the candidates of one query.
type Pool struct {
	Candidates []Candidate
	// Walk is PaperRank from the seeds. The caller releases it.
	Walk *walk.Solver
}

// A Candidate is a paper that is no seed, and the evidence for it.
type Candidate struct {
	Vertex   uint32
	Features Features
}

// A survey is the work of one Gather.
type survey struct {
	graph *graph.View
	// base is for the sketches alone: its links may be outside the view.
	base  *snapshot.Graph
	seeds []seed
	lists []list
	// likest are the few lists with the greatest vote.
	likest []*list
	// now is about the latest year around the seeds, or zero.
	now        int
	candidates []Candidate
	// places holds −1−i at the i-th seed and 1+i at the i-th candidate.
	places *graph.Vector
	// cited is, by paper, how many seeds cite it.
	cited *graph.Vector
	links []uint32
}

// Gather returns the candidates for seeds, which are distinct and linked in g, a view of base.
func Gather(ctx context.Context, g *graph.View, base *snapshot.Graph, seeds []uint32, exact bool) (*Pool, error) {
	s := &survey{graph: g, base: base, places: g.NewVector(), cited: g.NewVector()}
	defer s.places.Release()
	defer s.cited.Release()
	solver := walk.NewSolver(walk.Walk{Graph: g, Damping: damping, Even: true}, exact)
	solver.Loosen(roughness)
	for i, v := range seeds {
		solver.SetRestart(v, 1/float64(len(seeds)))
		s.places.Add(v, float64(-1-i))
	}
	nearest, err := solver.Top(ctx, byWalk, s.noSeed)
	if err != nil {
		solver.Release()
		return nil, err
	}
	s.admit(nearest)
	s.readLists(seeds)
	s.likest = s.likestLists()
	s.admitVoted()
	for i := range s.candidates {
		c := &s.candidates[i]
		c.Features[walked] = float32(max(0, solver.Score(c.Vertex)))
	}
	s.measure()
	return &Pool{s.candidates, solver}, nil
}

func (s *survey) noSeed(v uint32) bool { return s.places.At(v) >= 0 }

func (s *survey) admit(papers []graph.Scored) {
	if s.candidates == nil {
		s.candidates = make([]Candidate, 0, byWalk+byVotes+byOverlap)
	}
	for _, p := range papers {
		if s.places.At(p.Vertex) == 0 {
			s.candidates = append(s.candidates, Candidate{Vertex: p.Vertex})
			s.places.Add(p.Vertex, float64(len(s.candidates)))
		}
	}
}

// admitVoted admits the papers that the likest lists name, and those whose lists they are.
func (s *survey) admitVoted() {
	votes, own := s.graph.NewVector(), s.graph.NewVector()
	defer votes.Release()
	defer own.Release()
	for i := range s.lists {
		l := &s.lists[i]
		votes.Spread(l.references, l.vote())
		own.Add(l.paper, l.cosine*math.Sqrt(l.fresh))
	}
	s.admit(s.graph.Best(byVotes, votes.Support(), votes.At, s.noSeed))
	s.admit(s.graph.Best(byOverlap, own.Support(), own.At, s.noSeed))
}
