// Package blend estimates which papers belong with a bibliography. Gather picks a few
// hundred candidates and measures their Features, and a Network turns those into a score.
//
// Everything is read through the query's view, and no feature depends on the size of the
// graph. A change to any feature calls for a new fit: docs/blend.md says how.
package blend

import (
	"context"
	"math"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/walk"
)

// The candidates are the union of the best by each of three cheap scores.
const byWalk, byVotes, byOverlap = 100, 200, 80

// A Candidate is a paper that is no seed, and the evidence for it.
type Candidate struct {
	Vertex   uint32
	Features Features
}

// Options change what Gather does. The zero value will do.
type Options struct {
	// Exact is from NewSolver, and takes the place of a rough walk.
	Exact *walk.Solver
	// Wanted adds the best of the papers that it accepts to the candidates, so that a
	// narrow filter is left with enough of them.
	Wanted func(uint32) bool
}

// A survey is the work of one Gather.
type survey struct {
	graph *graph.View
	seeds []seed
	// years are those of the seeds that have one, in order.
	years []int
	lists []list
	// likest are the few lists with the greatest vote.
	likest []*list
	// now is about the latest year around the seeds, or zero.
	now        int
	candidates []Candidate
	// places holds −1−i at the i-th seed and 1+i at the i-th candidate.
	places *graph.Vector
	// cited is, by paper, how many seeds cite it. citedBy has a bit for each of them.
	cited   *graph.Vector
	citedBy map[uint32]uint64
	// votes is, by paper, the sum of the votes of the lists that name it.
	votes     *graph.Vector
	mostVotes float64
	links     []uint32
}

// Gather returns the candidates for seeds, which are distinct and linked in g.
func Gather(ctx context.Context, g *graph.View, seeds []uint32, o Options) ([]Candidate, error) {
	s := &survey{graph: g, places: g.NewVector(), cited: g.NewVector(), votes: g.NewVector(), citedBy: map[uint32]uint64{}}
	defer s.places.Release()
	defer s.cited.Release()
	defer s.votes.Release()
	s.candidates = make([]Candidate, 0, byWalk+byVotes+byOverlap)
	for i, v := range seeds {
		s.places.Add(v, float64(-1-i))
	}
	walked, overlaps := g.NewVector(), g.NewVector()
	defer walked.Release()
	defer overlaps.Release()
	if err := s.walk(ctx, seeds, o.Exact, walked); err != nil {
		return nil, err
	}
	s.readLists(seeds)
	s.likest = s.likestLists()
	for i := range s.lists {
		l := &s.lists[i]
		s.votes.Spread(l.references, l.vote())
		overlaps.Add(l.paper, l.cosine*math.Sqrt(l.fresh))
	}
	s.mostVotes = math.SmallestNonzeroFloat64
	for v := range s.votes.Support() {
		s.mostVotes = max(s.mostVotes, s.votes.At(v))
	}
	admitBest := func(among func(uint32) bool) {
		s.admit(s.best(byWalk, walked, walked.At, among))
		s.admit(s.best(byVotes, s.votes, s.votes.At, among))
		s.admit(s.best(byOverlap, overlaps, overlaps.At, among))
	}
	admitBest(s.noSeed)
	if o.Wanted != nil {
		admitBest(func(v uint32) bool { return s.noSeed(v) && o.Wanted(v) })
	}
	s.measure(walked)
	return s.candidates, ctx.Err()
}

// walk fills scores as RoughWalk does, or for the best papers by an exact solver.
func (s *survey) walk(ctx context.Context, seeds []uint32, exact *walk.Solver, scores *graph.Vector) error {
	n := float64(len(seeds))
	if exact == nil {
		return RoughWalk(ctx, s.graph, seeds, 1e-4*math.Sqrt(n), scores)
	}
	// A paper further down has next to nothing on the features' scale.
	const depth = 5000
	best, err := exact.Top(ctx, depth, s.noSeed)
	for _, p := range best {
		scores.Add(p.Vertex, p.Score*n/(1-exact.Damping))
	}
	return err
}

func (s *survey) noSeed(v uint32) bool { return s.places.At(v) >= 0 }

// best returns the first n of a vector's support that admit accepts.
func (s *survey) best(n int, among *graph.Vector, score func(uint32) float64, admit func(uint32) bool) []graph.Scored {
	drawn := func(v uint32) float64 { return score(v) * graph.Lot(v) }
	return s.graph.Best(n, among.Support(), drawn, admit)
}

func (s *survey) admit(papers []graph.Scored) {
	for _, p := range papers {
		if s.places.At(p.Vertex) == 0 {
			s.candidates = append(s.candidates, Candidate{Vertex: p.Vertex})
			s.places.Add(p.Vertex, float64(len(s.candidates)))
		}
	}
}
