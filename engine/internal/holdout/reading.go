package holdout

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/citewalk/citewalk/engine/internal/graph"
)

// A Reading is a reading list made of some of the references of a few papers, its sources.
// What else those papers cite, and what cites them, is what its owner should read.
type Reading struct {
	// Graph lacks the sources.
	Graph *graph.View
	// Seeds are those of all the sources that still have a link or a text, in order.
	Seeds   []uint32
	Sources []Source
}

// A Source is what a paper adds to a Reading.
type Source struct {
	Seeds []uint32
	// References are those that are no seeds.
	References, Citers []uint32
	// medianYear is that of the seeds, rounded down.
	medianYear int
}

// NewReading draws sizes[i] seeds from the references of papers[i], in the graph as of a year
// unless that is zero. It returns nil if no seed keeps a link, or if two of the papers are
// related: if they are linked, or have a neighbour in common. Otherwise the caller releases it.
func NewReading(p *graph.Pool, papers []uint32, sizes []int, asOf int, random *rand.Rand) *Reading {
	r := &Reading{Graph: p.NewView(asOf)}
	var circles []uint32
	for i, paper := range papers {
		links, references := r.Graph.Links(paper, nil)
		circles = append(append(circles, r.Graph.Neighbours(paper, nil)...), paper)
		shuffle(p, links[:references], random)
		n := min(sizes[i], max(1, references-1), references)
		r.Sources = append(r.Sources, Source{links[:n], links[n:references], links[references:], medianYear(p, links[:n])})
	}
	for _, paper := range papers {
		r.Graph.Remove(paper)
	}
	for i := range r.Sources {
		s := &r.Sources[i]
		s.Seeds = slices.DeleteFunc(s.Seeds, func(v uint32) bool { return !r.Graph.CanGuide(v) })
		r.Seeds = append(r.Seeds, s.Seeds...)
	}
	slices.Sort(r.Seeds)
	slices.Sort(circles)
	if len(r.Graph.WithLinks(r.Seeds)) == 0 || len(slices.Compact(circles)) < len(circles) {
		r.Release()
		return nil
	}
	return r
}

func medianYear(p *graph.Pool, papers []uint32) int {
	if len(papers) == 0 {
		return 0
	}
	years := make([]int, len(papers))
	for i, v := range papers {
		years[i] = p.Year(v)
	}
	slices.Sort(years)
	return (years[(len(years)-1)/2] + years[len(years)/2]) / 2
}

// Release gives the reading's memory back to the graph's pool.
func (r *Reading) Release() { r.Graph.Release() }

// Admit reports whether v may be a result: whether it is no seed.
func (r *Reading) Admit(v uint32) bool {
	_, seed := slices.BinarySearch(r.Seeds, v)
	return !seed
}

// Wants reports whether v is a hit for a source, in a direction of explore. For "classic" a
// hit is a reference that is no newer than the median seed, for "recent" a citer, and
// otherwise any reference or citer.
func (r *Reading) Wants(source int, direction string, v uint32) bool {
	s := &r.Sources[source]
	switch direction {
	case "classic":
		return r.Graph.Year(v) <= s.medianYear && slices.Contains(s.References, v)
	case "recent":
		return slices.Contains(s.Citers, v)
	}
	return slices.Contains(s.References, v) || slices.Contains(s.Citers, v)
}

// Hits counts the hits among results, and the sources that have one.
func (r *Reading) Hits(direction string, results []uint32) (hits, sources int) {
	for source := range r.Sources {
		before := hits
		for _, v := range results {
			if r.Wants(source, direction, v) {
				hits++
			}
		}
		if hits > before {
			sources++
		}
	}
	return hits, sources
}

// Cited returns those of the papers that have at least n citers, in their order.
func Cited(p *graph.Pool, papers []uint32, n int) []uint32 {
	return slices.DeleteFunc(slices.Clone(papers), func(v uint32) bool {
		_, citers := p.FullDegree(v)
		return citers < n
	})
}

// DrawReading returns a Reading whose first source is paper, and whose others are drawn from
// among. It returns nil if many draws give none.
func DrawReading(p *graph.Pool, paper uint32, among []uint32, sizes []int, random *rand.Rand) *Reading {
	const draws = 50
	for range draws {
		papers := []uint32{paper}
		for range sizes[1:] {
			papers = append(papers, among[random.IntN(len(among))])
		}
		if r := NewReading(p, papers, sizes, 0, random); r != nil {
			return r
		}
	}
	return nil
}

// ExploreMeasures are the figures of the explore task. "one", "classic" and "recent" are the
// hits from 7 references of one source. "three" is the hits from 9, 5 and 3 references of
// three unrelated sources, and "topics" the share of those sources that have one.
var ExploreMeasures = []string{"one", "three", "topics", "classic", "recent"}

// Explore puts the explore task to answer, with paper as the first source and the others from
// among. It returns a figure for each of ExploreMeasures, or nil if the paper makes no reading.
// If no three sources are unrelated, their figures are NaN.
func Explore(p *graph.Pool, paper uint32, among []uint32, random *rand.Rand, answer func(r *Reading, direction string) ([]uint32, error)) ([]float64, error) {
	one := DrawReading(p, paper, among, []int{7}, random)
	if one == nil {
		return nil, nil
	}
	defer one.Release()
	var hits [3]float64
	for i, direction := range []string{"", "classic", "recent"} {
		results, err := answer(one, direction)
		if err != nil {
			return nil, err
		}
		n, _ := one.Hits(direction, results)
		hits[i] = float64(n)
	}
	figures := []float64{hits[0], math.NaN(), math.NaN(), hits[1], hits[2]}
	three := DrawReading(p, paper, among, []int{9, 5, 3}, random)
	if three == nil {
		return figures, nil
	}
	defer three.Release()
	results, err := answer(three, "")
	n, sources := three.Hits("", results)
	figures[1], figures[2] = float64(n), float64(sources)/3
	return figures, err
}
