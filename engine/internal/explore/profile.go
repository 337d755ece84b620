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
	authorsAround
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

var Least, Kept, Lend, Pow, Deg = 4e-4, 200, 20, 0.5, 0.5

// Profiles returns one for each of the papers.
func (p *Profiler) Profiles(ctx context.Context, papers []uint32) ([]Profile, error) {
	profiles := make([]Profile, len(papers))
	walked := p.graph.NewVector()
	defer walked.Release()
	for i, v := range papers {
		if err := blend.RoughWalk(ctx, p.graph, []uint32{v}, Least, walked); err != nil {
			return nil, err
		}
		profiles[i] = p.profile(v, walked)
		walked.Clear()
	}
	return profiles, nil
}

func (p *Profiler) profile(v uint32, walked *graph.Vector) Profile {
	g := p.graph
	// Every walk reaches the much cited, so a paper counts the less the more links it has.
	closeness := func(u uint32) float64 {
		return walked.At(u) / math.Pow(float64(g.Degree(u)), Deg) * (1 + float64(u*2654435761)/(1<<42))
	}
	nearest := g.Best(Kept, walked.Support(), closeness, g.Has)
	around := make(sparse, len(nearest))
	for i, s := range nearest {
		around[i] = entry{s.Vertex, float32(math.Pow(s.Score, Pow))}
	}
	profile := Profile{links: max(1, g.Degree(v))}
	profile.vectors[surroundings] = around.normalize()
	profile.vectors[title], profile.vectors[authors] = p.text(sparse{{v, 1}})
	profile.vectors[titlesAround], profile.vectors[authorsAround] = p.text(around[:min(len(around), Lend)])
	return profile
}

// text sums the title words and the authors of some papers, by the papers' weights.
func (p *Profiler) text(papers sparse) (words, names sparse) {
	wordAt, nameAt := map[uint16]int{}, map[uint16]int{}
	add := func(x sparse, at map[uint16]int, hash uint16, weight float32) sparse {
		if i, ok := at[hash]; ok {
			x[i].weight += weight
			return x
		}
		at[hash] = len(x)
		return append(x, entry{uint32(hash), weight})
	}
	for _, paper := range papers {
		sketch := p.graph.Sketch(paper.key)
		for _, hash := range blend.Used(sketch.Words[:]) {
			words = add(words, wordAt, hash, paper.weight)
		}
		for _, hash := range blend.Used(sketch.Authors[:]) {
			names = add(names, nameAt, hash, paper.weight)
		}
	}
	for i := range words {
		words[i].weight *= p.rarity(uint16(words[i].key))
	}
	return words.normalize(), names.normalize()
}
