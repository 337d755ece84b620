package explore

import (
	"context"
	"math"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/rank/blend"
)

// A sparse is a vector of length 1, or an empty one, as a list of its entries.
type sparse []entry

type entry struct {
	key    uint32
	weight float32
}

func (x sparse) normalize() sparse {
	var squares float32
	for _, e := range x {
		squares += e.weight * e.weight
	}
	for i := range x {
		x[i].weight /= float32(math.Sqrt(float64(squares)))
	}
	return x
}

// The aspects in which two papers are compared.
const (
	surroundings = iota // the papers that a short walk from it reaches
	title
	authors
	titlesAround // the title words of the nearest papers
	aspects
)

// A Profile says what a paper is about, in each aspect.
type Profile struct {
	vectors [aspects]sparse
	links   int
}

// A Profiler makes profiles within one view.
type Profiler struct {
	graph *graph.View
	// wordPapers counts, by the hash of a title word, the sampled papers that have it.
	wordPapers map[uint16]int
	sampled    int
}

// NewProfiler samples the titles of g, to learn which words are common.
func NewProfiler(g *graph.View) *Profiler {
	const sampleSize = 2000
	p := &Profiler{graph: g, wordPapers: make(map[uint16]int, 2*sampleSize)}
	n := min(sampleSize, g.Len())
	for i := range n {
		v := uint32(i * g.Len() / n)
		if !g.Has(v) {
			continue
		}
		sketch := g.Sketch(v)
		for _, hash := range blend.Used(sketch.Words[:]) {
			p.wordPapers[hash]++
		}
		p.sampled++
	}
	return p
}

// rarity is a word's inverse document frequency.
func (p *Profiler) rarity(word uint16) float32 {
	return float32(math.Log(float64(p.sampled+2) / float64(p.wordPapers[word]+1)))
}

const (
	// walkPrecision is the least amount that a profile's walk passes along an edge.
	walkPrecision = 4e-4
	// A profile keeps the nearest so many papers, and the title words of the first of them.
	papersAround, titlesKept = 300, 30
)

// Profiles returns one for each of the papers.
func (p *Profiler) Profiles(ctx context.Context, papers []uint32) ([]Profile, error) {
	profiles := make([]Profile, len(papers))
	walked := p.graph.NewVector()
	defer walked.Release()
	for i, v := range papers {
		if err := blend.RoughWalk(ctx, p.graph, []uint32{v}, walkPrecision, walked); err != nil {
			return nil, err
		}
		profiles[i] = p.profile(v, walked)
		walked.Clear()
	}
	return profiles, nil
}

func (p *Profiler) profile(v uint32, walked *graph.Vector) Profile {
	g := p.graph
	// A walk from anywhere reaches a paper in proportion to its links, and in a small corpus
	// it reaches all. Only what clearly exceeds that share tells where this one started.
	perLink := 1.5 * walked.Sum() / float64(2*g.Edges())
	closeness := func(u uint32) float64 {
		links := float64(max(1, g.Degree(u)))
		return (walked.At(u) - perLink*links) / math.Sqrt(links) * graph.Lot(u)
	}
	nearest := g.Best(papersAround, walked.Support(), closeness, g.Has)
	around := make(sparse, len(nearest))
	for i, s := range nearest {
		// Without the root, the first few would be all that counts.
		around[i] = entry{s.Vertex, float32(math.Sqrt(s.Score))}
	}
	profile := Profile{links: max(1, g.Degree(v))}
	profile.vectors[surroundings] = around.normalize()
	profile.vectors[title] = p.words(sparse{{v, 1}})
	profile.vectors[titlesAround] = p.words(around[:min(len(around), titlesKept)])
	sketch := g.Sketch(v)
	for _, hash := range blend.Used(sketch.Authors[:]) {
		profile.vectors[authors] = append(profile.vectors[authors], entry{uint32(hash), 1})
	}
	profile.vectors[authors].normalize()
	return profile
}

// words sums the title words of some papers, by the papers' weights and the words' rarity.
func (p *Profiler) words(papers sparse) (sum sparse) {
	places := make(map[uint16]int, 4*len(papers))
	for _, paper := range papers {
		sketch := p.graph.Sketch(paper.key)
		for _, hash := range blend.Used(sketch.Words[:]) {
			if _, seen := places[hash]; !seen {
				places[hash] = len(sum)
				sum = append(sum, entry{key: uint32(hash)})
			}
			sum[places[hash]].weight += paper.weight
		}
	}
	for i := range sum {
		sum[i].weight *= p.rarity(uint16(sum[i].key))
	}
	return sum.normalize()
}
