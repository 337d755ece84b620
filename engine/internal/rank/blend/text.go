package blend

import (
	"math"
	"slices"

	"github.com/citewalk/citewalk/store/snapshot"
)

// text compares the candidates' titles and authors with the seeds'.
type text struct {
	words, authors map[uint16]term
	sketches       []snapshot.Sketch // by candidate
	// titles holds, by word, the seeds that have it.
	titles map[uint16][]int
	// seedNorms sums the weights of each seed's words, and shared is scratch.
	seedNorms, shared []float64
}

// A term is a word or an author.
type term struct {
	// papers counts the seeds and candidates that have it. A word that is common among
	// them tells none apart, however rare it is elsewhere.
	papers, seeds float32
	// rarity sums a weight that favours little-cited seeds, as one's own papers are.
	rarity float32
	// nearby sums the votes of the likest lists.
	nearby float32
}

// maxTitles bounds the seeds with which each title is compared one by one.
const maxTitles = 200

func (s *survey) readText() *text {
	t := &text{
		words: make(map[uint16]term, 4*len(s.candidates)), authors: make(map[uint16]term, 2*len(s.candidates)),
		sketches: make([]snapshot.Sketch, len(s.candidates)), titles: map[uint16][]int{},
	}
	for i := range s.candidates {
		t.sketches[i] = s.graph.Sketch(s.candidates[i].Vertex)
		t.add(t.sketches[i], term{papers: 1})
	}
	for _, seed := range s.seeds {
		t.add(seed.sketch, term{papers: 1, seeds: 1, rarity: float32(1 / math.Sqrt(float64(seed.citers+1)))})
	}
	for _, l := range s.likest {
		t.add(s.graph.Sketch(l.paper), term{nearby: float32(l.vote() * l.cosine)})
	}
	n := min(len(s.seeds), maxTitles)
	t.seedNorms, t.shared = make([]float64, n), make([]float64, n)
	for i := range n {
		for _, hash := range Used(s.seeds[i*len(s.seeds)/n].sketch.Words[:]) {
			t.titles[hash] = append(t.titles[hash], i)
			t.seedNorms[i] += t.weight(t.words[hash])
		}
	}
	return t
}

// Used returns one of the lists of a sketch without its empty places.
func Used(hashes []uint16) []uint16 {
	if end := slices.Index(hashes, 0); end >= 0 {
		return hashes[:end]
	}
	return hashes
}

func (t *text) add(sketch snapshot.Sketch, more term) {
	add := func(terms map[uint16]term, hashes []uint16) {
		for _, hash := range Used(hashes) {
			x := terms[hash]
			terms[hash] = term{x.papers + more.papers, x.seeds + more.seeds, x.rarity + more.rarity, x.nearby + more.nearby}
		}
	}
	add(t.words, sketch.Words[:])
	add(t.authors, sketch.Authors[:])
}

// weight is a word's inverse document frequency, squared.
func (t *text) weight(word term) float64 {
	idf := math.Log(1 + float64(len(t.sketches)+1)/float64(max(1, word.papers)))
	return idf * idf
}

// kinship is high for a paper whose authors wrote little-cited seeds.
func (t *text) kinship(sketch snapshot.Sketch) (most float64) {
	for _, hash := range Used(sketch.Authors[:]) {
		most = max(most, float64(t.authors[hash].rarity))
	}
	return most
}

// likeness compares a title with all the seeds' together.
func (t *text) likeness(sketch snapshot.Sketch) float64 {
	var shared, norm float64
	for _, hash := range Used(sketch.Words[:]) {
		word := t.words[hash]
		weight := t.weight(word)
		shared += weight * float64(word.seeds)
		norm += weight
	}
	return shared / math.Sqrt(max(norm, 1))
}

// measure sets the features of the i-th candidate.
func (t *text) measure(i int, f *Features) {
	clear(t.shared)
	var norm, likeness, nearby, nearest float64
	for _, hash := range Used(t.sketches[i].Words[:]) {
		word := t.words[hash]
		weight := t.weight(word)
		norm, likeness, nearby = norm+weight, likeness+weight*float64(word.seeds), nearby+weight*float64(word.nearby)
		for _, k := range t.titles[hash] {
			t.shared[k] += weight
		}
	}
	for k, shared := range t.shared {
		if shared > 0 {
			nearest = max(nearest, shared/math.Sqrt(norm*t.seedNorms[k]))
		}
	}
	if norm > 0 {
		f[titleLikeness], f[titleNearby], f[titleNearest] = log1p(likeness/norm), float32(nearby/norm), float32(nearest)
	}
	authors := Used(t.sketches[i].Authors[:])
	for _, hash := range authors {
		author := t.authors[hash]
		f[authorNearby] = max(f[authorNearby], author.nearby)
		if author.seeds > 0 {
			f[authorSeeds], f[authorRarity] = max(f[authorSeeds], log1p(author.seeds)), max(f[authorRarity], log1p(author.rarity))
			f[authorShare] += 1 / float32(len(authors))
		}
	}
}
