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

// The candidates are the union of the best by each of three cheap scores.
const byWalk, byVotes, byOverlap = 100, 200, 60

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

// Gather returns the candidates for seeds, which are distinct and linked in g, a view of
// base. If exact is not nil, it is from NewSolver, and takes the place of a rough walk.
func Gather(ctx context.Context, g *graph.View, base *snapshot.Graph, seeds []uint32, exact *walk.Solver) ([]Candidate, error) {
	s := &survey{graph: g, base: base, places: g.NewVector(), cited: g.NewVector()}
	defer s.places.Release()
	defer s.cited.Release()
	for i, v := range seeds {
		s.places.Add(v, float64(-1-i))
	}
	rough := g.NewVector()
	defer rough.Release()
	var nearest []graph.Scored
	var err error
	score := rough.At
	if exact != nil {
		score = exact.Score
		nearest, err = exact.Top(ctx, byWalk, s.noSeed)
	} else {
		err = roughWalk(ctx, g, seeds, rough)
		nearest = s.best(byWalk, rough, score)
	}
	if err != nil {
		return nil, err
	}
	s.admit(nearest)
	s.readLists(seeds)
	s.likest = s.likestLists()
	s.admitVoted()
	for i := range s.candidates {
		c := &s.candidates[i]
		c.Features[walked] = float32(max(0, score(c.Vertex)))
	}
	s.measure()
	return s.candidates, ctx.Err()
}

func (s *survey) noSeed(v uint32) bool { return s.places.At(v) >= 0 }

// best returns the first n of a vector's support, but for seeds. The citers of a hub tie by
// the thousand, and to draw lots among them is much faster than to order them by id.
func (s *survey) best(n int, among *graph.Vector, score func(uint32) float64) []graph.Scored {
	drawn := func(v uint32) float64 { return score(v) * (1 + float64(v*2654435761)/(1<<42)) }
	return s.graph.Best(n, among.Support(), drawn, s.noSeed)
}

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
	s.admit(s.best(byVotes, votes, votes.At))
	s.admit(s.best(byOverlap, own, own.At))
}
