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

// The candidates are the union of the best papers by each of several cheap scores. These are
// how many each score brings.
const (
	byWalk      = 90  // the walk from the seeds
	byVotes     = 170 // the votes of the lists
	byOverlap   = 70  // how like the seeds a paper's own list is
	byText      = 60  // how like the seeds' text its own is
	byTextVotes = 50  // the votes of the neighbours in text
	byTextWalk  = 30  // the walk from those neighbours
)

// textBoost multiplies the three numbers for text where links can offer few candidates.
const textBoost = 4

// A Candidate is a paper that is no seed, and the evidence for it.
type Candidate struct {
	Node     uint32
	Features Features
}

// Likeness returns the cosine of the candidate's text with that of the most similar seed.
func (c *Candidate) Likeness() float64 { return c.cosine(likeOneSeed) }

// cosine returns the cosine of a text feature, which holds its square root.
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
	// MayWant is an optional quick test for use with OnlyWanted, and must pass all that Wanted accepts.
	// It takes a paper's number, so that a search of millions of texts need not find each one's node.
	MayWant func(paper int) bool
}

// A gatherer holds the state of one call of Gather.
type gatherer struct {
	graph  *graph.View
	isSeed *graph.Set
	// seeds are only those that have links.
	seeds []seed
	// years are those of all the seeds that have one, in order.
	years []int
	// now is about the latest year around the seeds, or zero.
	now int

	candidates  []Candidate
	isCandidate *graph.Set
	// places holds −1−i at the i-th seed that has links, and 1+i at the i-th candidate.
	// seedIndex and candidateIndex read it.
	places *graph.Vector

	lists []list
	// topLists are the few with the greatest vote.
	topLists []*list
	// cited is, by paper, how many seeds cite it. citedBy has a bit for each of them.
	cited   *graph.Vector
	citedBy map[uint32]uint64
	// By paper: the walk's score, the votes of the lists that name it, and how like the seeds its own list is.
	walked, votes, overlaps *graph.Vector
	mostVotes               float64

	text *queryText
	// neighbours are the papers whose texts are most like the seeds', the most similar first.
	neighbours []graph.Scored
	// By paper: the score of a walk from the neighbours, their votes, and how near it is if it is one.
	walkedFromTexts, textVotes, textLikeness *graph.Vector

	links []uint32 // the buffer of read
}

// seedIndex returns the index of v in s.seeds, or a negative number.
func (s *gatherer) seedIndex(v uint32) int { return -1 - int(s.places.At(v)) }

// candidateIndex returns the index of v in s.candidates, or a negative number.
func (s *gatherer) candidateIndex(v uint32) int { return int(s.places.At(v)) - 1 }

func (s *gatherer) vectors() []**graph.Vector {
	return []**graph.Vector{&s.places, &s.cited, &s.walked, &s.votes, &s.overlaps, &s.walkedFromTexts, &s.textVotes, &s.textLikeness}
}

func newGatherer(g *graph.View) *gatherer {
	s := &gatherer{graph: g, isSeed: g.NewSet(), isCandidate: g.NewSet(), citedBy: map[uint32]uint64{}}
	s.candidates = make([]Candidate, 0, byWalk+byVotes+byOverlap+byText)
	for _, vector := range s.vectors() {
		*vector = g.NewVector()
	}
	return s
}

func (s *gatherer) release() {
	s.isSeed.Release()
	s.isCandidate.Release()
	for _, vector := range s.vectors() {
		(*vector).Release()
	}
}

// Gather returns the candidates for seeds, which are distinct nodes that can guide g.
func Gather(ctx context.Context, g *graph.View, seeds []uint32, o Options) ([]Candidate, error) {
	s := newGatherer(g)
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
	s.text = newQueryText(g, seeds, s.topLists)
	var filters []func(uint32) bool
	if !o.OnlyWanted {
		filters = append(filters, func(v uint32) bool { return s.noSeed(v) && !g.IsHidden(v) })
	}
	if o.Wanted != nil {
		filters = append(filters, func(v uint32) bool { return s.noSeed(v) && o.Wanted(v) })
	}
	boost := 1
	mostSeedsLackLinks := 2*len(s.seeds) < len(seeds)
	if o.OnlyWanted || mostSeedsLackLinks {
		boost = textBoost
	}
	likeInText, err := s.followText(ctx, filters, o.MayWant, boost*byText)
	if err != nil {
		return nil, err
	}
	for i, among := range filters {
		s.addCandidates(s.best(byWalk, s.walked, s.walked.At, among))
		s.addCandidates(s.best(byVotes, s.votes, s.votes.At, among))
		s.addCandidates(s.best(byOverlap, s.overlaps, s.overlaps.At, among))
		s.addCandidates(likeInText[i])
		s.addCandidates(s.best(boost*byTextVotes, s.textVotes, s.textVotes.At, among))
		s.addCandidates(s.best(boost*byTextWalk, s.walkedFromTexts, s.walkedFromTexts.At, among))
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
func (s *gatherer) followLinks(ctx context.Context, seeds []uint32, exact *walk.Solver) error {
	for i, v := range seeds {
		s.places.Add(v, float64(-1-i))
	}
	if err := s.walk(ctx, seeds, exact); err != nil {
		return err
	}
	s.readLists(seeds)
	s.topLists = s.findTopLists()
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
func (s *gatherer) walk(ctx context.Context, seeds []uint32, exact *walk.Solver) error {
	n := float64(len(seeds))
	if exact == nil || n == 0 {
		starts := make([]graph.Scored, len(seeds))
		for i, v := range seeds {
			starts[i] = graph.Scored{Vertex: v, Score: 1}
		}
		const precision = 1e-4 // for one seed
		return RoughWalk(ctx, s.graph, starts, precision*math.Sqrt(n), s.walked)
	}
	// A paper further down has next to nothing on the features' scale.
	const depth = 5000
	best, err := exact.Top(ctx, depth, s.noSeed)
	for _, p := range best {
		s.walked.Add(p.Vertex, p.Score*n/(1-exact.Damping))
	}
	return err
}

func (s *gatherer) noSeed(v uint32) bool { return !s.isSeed.Has(v) }

// best returns the n papers with the highest score, of those that are in the vector among and that
// admit accepts. Equal scores are put in a fixed pseudo-random order.
func (s *gatherer) best(n int, among *graph.Vector, score func(uint32) float64, admit func(uint32) bool) []graph.Scored {
	tieBroken := func(v uint32) float64 { return score(v) * graph.Lot(v) }
	return s.graph.Best(n, among.Support(), tieBroken, admit)
}

func (s *gatherer) addCandidates(papers []graph.Scored) {
	for _, p := range papers {
		if s.isCandidate.Has(p.Vertex) {
			continue
		}
		s.isCandidate.Add(p.Vertex)
		s.candidates = append(s.candidates, Candidate{Node: p.Vertex})
		if s.graph.IsVertex(p.Vertex) {
			s.places.Add(p.Vertex, float64(len(s.candidates)))
		}
	}
}
