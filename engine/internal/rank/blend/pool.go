// Package blend estimates which papers belong with a bibliography, by links and by text.
// Gather picks a few hundred candidates and measures their Features, and a Network turns
// those into a score.
//
// Papers and links are read through the query's view. Only the rarity of words is that of the
// whole corpus. A change to any feature calls for a new fit: docs/blend.md says how.
package blend

import (
	"context"
	"math"
	"slices"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/walk"
)

// The candidates are the union of the best by each of several cheap scores.
const byWalk, byVotes, byOverlap, byText, byTextVotes, byTextWalk = 90, 170, 70, 60, 50, 30

// textBoost is how many times as many come by text where links can offer few.
const textBoost = 4

// A Candidate is a paper that is no seed, and the evidence for it.
type Candidate struct {
	Vertex   uint32 // or any other node
	Features Features
}

// Likeness returns the cosine of the candidate's text with that of the likest seed.
func (c *Candidate) Likeness() float64 { return c.cosine(likeOneSeed) }

// cosine undoes the root that a feature of likeness holds.
func (c *Candidate) cosine(feature int) float64 {
	return float64(c.Features[feature] * c.Features[feature])
}

// IsClose reports whether a candidate is plainly on the seeds' subject, and not merely the
// best of a poor lot. A field's general words make a text like all the seeds together, and
// a word in common makes it like one, so either alone says little.
func (c *Candidate) IsClose() bool {
	const alike, muchAlike = 0.1, 0.25
	f := &c.Features
	switch {
	case f[seedsCited]+f[seedsCiting] > 0, c.Likeness() >= muchAlike:
		return true
	case f[authorSeeds] > 0:
		return c.Likeness() >= alike
	}
	return c.cosine(likeSeeds) >= alike && c.cosine(likeThreeSeeds) >= alike
}

// Options change what Gather does. The zero value will do.
type Options struct {
	// Exact is from NewSolver, and takes the place of a rough walk.
	Exact *walk.Solver
	// Wanted adds the best of the papers that it accepts to the candidates, so that a
	// narrow filter is left with enough of them. With OnlyWanted there are no others.
	Wanted     func(uint32) bool
	OnlyWanted bool
	// MayWant, if set beside OnlyWanted, passes all that Wanted accepts. It takes a paper's
	// number, which spares a search of millions of texts the finding of each one's node.
	MayWant func(paper int) bool
}

// A survey is the work of one Gather.
type survey struct {
	graph *graph.View
	// seeds are those that have links.
	seeds []seed
	// years are those of all the seeds that have one, in order.
	years []int
	lists []list
	// likest are the few lists with the greatest vote.
	likest []*list
	// now is about the latest year around the seeds, or zero.
	now     int
	profile *profile
	// neighbours are the papers whose texts are most like the seeds', the likest first.
	neighbours []graph.Scored
	candidates []Candidate
	// places holds −1−i at the i-th seed that has links, and 1+i at the i-th candidate.
	places *graph.Vector
	// isSeed holds all the seeds, and admitted the candidates.
	isSeed, admitted *graph.Set
	// cited is, by paper, how many seeds cite it. citedBy has a bit for each of them.
	cited   *graph.Vector
	citedBy map[uint32]uint64
	// By paper: the walk's score, the votes of the lists that name it, and its own list's likeness.
	walked, votes, overlaps *graph.Vector
	mostVotes               float64
	// The same three for the neighbours in text.
	walkedFromTexts, textVotes, textLikeness *graph.Vector
	links                                    []uint32
}

func (s *survey) vectors() []**graph.Vector {
	return []**graph.Vector{&s.places, &s.cited, &s.walked, &s.votes, &s.overlaps, &s.walkedFromTexts, &s.textVotes, &s.textLikeness}
}

func newSurvey(g *graph.View) *survey {
	s := &survey{graph: g, isSeed: g.NewSet(), admitted: g.NewSet(), citedBy: map[uint32]uint64{}}
	s.candidates = make([]Candidate, 0, byWalk+byVotes+byOverlap+byText)
	for _, vector := range s.vectors() {
		*vector = g.NewVector()
	}
	return s
}

func (s *survey) release() {
	s.isSeed.Release()
	s.admitted.Release()
	for _, vector := range s.vectors() {
		(*vector).Release()
	}
}

// Gather returns the candidates for seeds, which are distinct nodes that can guide g.
func Gather(ctx context.Context, g *graph.View, seeds []uint32, o Options) ([]Candidate, error) {
	s := newSurvey(g)
	defer s.release()
	s.isSeed.AddAll(seeds)
	for _, v := range seeds {
		if year := yearOf(g, v); year != 0 {
			s.years = append(s.years, year)
		}
	}
	slices.Sort(s.years)
	if err := s.followLinks(ctx, g.WithLinks(seeds), o.Exact); err != nil {
		return nil, err
	}
	s.profile = newProfile(g, seeds, s.likest)
	var filters []func(uint32) bool
	if !o.OnlyWanted {
		filters = append(filters, s.noSeed)
	}
	if o.Wanted != nil {
		filters = append(filters, func(v uint32) bool { return s.noSeed(v) && o.Wanted(v) })
	}
	boost := 1
	if o.OnlyWanted || 2*len(s.seeds) < len(seeds) {
		boost = textBoost
	}
	likeInText, err := s.followText(ctx, filters, o.MayWant, boost*byText)
	if err != nil {
		return nil, err
	}
	for i, among := range filters {
		s.admit(s.best(byWalk, s.walked, s.walked.At, among))
		s.admit(s.best(byVotes, s.votes, s.votes.At, among))
		s.admit(s.best(byOverlap, s.overlaps, s.overlaps.At, among))
		s.admit(likeInText[i])
		s.admit(s.best(boost*byTextVotes, s.textVotes, s.textVotes.At, among))
		s.admit(s.best(boost*byTextWalk, s.walkedFromTexts, s.walkedFromTexts.At, among))
	}
	s.measure()
	return s.candidates, ctx.Err()
}

func yearOf(g *graph.View, node uint32) int {
	if o := g.Outsider(node); o != nil {
		return o.Year
	}
	return g.Year(node)
}

// followLinks walks from the seeds that have links, and reads the lists around them.
func (s *survey) followLinks(ctx context.Context, seeds []uint32, exact *walk.Solver) error {
	for i, v := range seeds {
		s.places.Add(v, float64(-1-i))
	}
	if err := s.walk(ctx, seeds, exact); err != nil {
		return err
	}
	s.readLists(seeds)
	s.likest = s.likestLists()
	for i := range s.lists {
		l := &s.lists[i]
		s.votes.Spread(l.references, l.vote())
		s.overlaps.Add(l.paper, l.cosine*math.Sqrt(l.fresh))
	}
	s.mostVotes = math.SmallestNonzeroFloat64
	for v := range s.votes.Support() {
		s.mostVotes = max(s.mostVotes, s.votes.At(v))
	}
	return nil
}

// walk fills in the scores of RoughWalk, or for the best papers those of an exact solver.
func (s *survey) walk(ctx context.Context, seeds []uint32, exact *walk.Solver) error {
	n := float64(len(seeds))
	if exact == nil || n == 0 {
		starts := make([]graph.Scored, len(seeds))
		for i, v := range seeds {
			starts[i] = graph.Scored{Vertex: v, Score: 1}
		}
		return RoughWalk(ctx, s.graph, starts, 1e-4*math.Sqrt(n), s.walked)
	}
	// A paper further down has next to nothing on the features' scale.
	const depth = 5000
	best, err := exact.Top(ctx, depth, s.noSeed)
	for _, p := range best {
		s.walked.Add(p.Vertex, p.Score*n/(1-exact.Damping))
	}
	return err
}

func (s *survey) noSeed(v uint32) bool { return !s.isSeed.Has(v) }

// best returns the first n of a vector's support that admit accepts.
func (s *survey) best(n int, among *graph.Vector, score func(uint32) float64, admit func(uint32) bool) []graph.Scored {
	drawn := func(v uint32) float64 { return score(v) * graph.Lot(v) }
	return s.graph.Best(n, among.Support(), drawn, admit)
}

func (s *survey) admit(papers []graph.Scored) {
	for _, p := range papers {
		if s.admitted.Has(p.Vertex) {
			continue
		}
		s.admitted.Add(p.Vertex)
		s.candidates = append(s.candidates, Candidate{Vertex: p.Vertex})
		if s.graph.IsVertex(p.Vertex) {
			s.places.Add(p.Vertex, float64(len(s.candidates)))
		}
	}
}
