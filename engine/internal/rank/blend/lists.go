package blend

import (
	"iter"
	"math"
	"slices"
)

// maxLists bounds how many citers of the seeds are read.
const maxLists = 600

type seed struct {
	citers int
	// rarity falls with the citers: to share a classic says little.
	rarity float64
}

// A list is the references of a seed, or of a paper that cites one. The more it is like
// the bibliography, the more its other references are likely to belong there.
type list struct {
	paper      uint32
	isSeed     bool
	references []uint32
	// shared are the seeds among them, by index. A seed's own list has it too.
	shared []int
	// overlap is their share of all the seeds' rarity.
	overlap float64
	// cosine is overlap against the list's length.
	cosine float64
	// fresh falls from 1 with the paper's age.
	fresh float64
}

// vote is what the list gives to each of its references.
func (l *list) vote() float64 {
	return l.overlap * l.overlap * l.fresh / math.Sqrt(float64(len(l.references)+3))
}

// readLists reads the seeds, and those of their citers that overlap most.
func (s *survey) readLists(seeds []uint32) {
	g := s.graph
	overlap := g.NewVector()
	defer overlap.Release()
	var years []int
	var total float64
	for i, v := range seeds {
		references, citers := s.read(v)
		rarity := math.Pow(float64(len(citers)+2), -0.3)
		s.seeds = append(s.seeds, seed{len(citers), rarity})
		total += rarity
		s.lists = append(s.lists, list{paper: v, isSeed: true, references: slices.Clone(references)})
		s.cited.Spread(references, 1)
		for _, cited := range references {
			s.citedBy[cited] |= 1 << (i % seedGroups)
		}
		overlap.Spread(citers, rarity)
		for citer := range sample(citers) {
			years = append(years, g.Year(citer))
		}
	}
	s.now = latest(slices.Concat(years, s.years))
	promise := func(v uint32) float64 { return overlap.At(v) * overlap.At(v) * s.freshness(v) }
	for _, citer := range s.best(maxLists, overlap, promise, s.noSeed) {
		references, _ := s.read(citer.Vertex)
		s.lists = append(s.lists, list{paper: citer.Vertex, references: slices.Clone(references)})
	}
	var shared []int
	for i := range s.lists {
		l, start := &s.lists[i], len(shared)
		if l.isSeed {
			shared = append(shared, i)
		}
		for _, v := range l.references {
			if place := s.places.At(v); place < 0 {
				shared = append(shared, int(-1-place))
			}
		}
		l.shared, l.fresh = shared[start:], s.freshness(l.paper)
		for _, k := range l.shared {
			l.overlap += s.seeds[k].rarity / total
		}
		l.cosine = l.overlap * math.Sqrt(float64(len(seeds))/float64(len(l.references)+3))
	}
}

// read returns the links of v, which are valid until the next call.
func (s *survey) read(v uint32) (references, citers []uint32) {
	var n int
	s.links, n = s.graph.Links(v, s.links)
	return s.links[:n], s.links[n:]
}

// sample yields a few dozen of the papers, evenly spaced, or all if they are no more.
func sample(papers []uint32) iter.Seq[uint32] {
	const size = 64
	return func(yield func(uint32) bool) {
		n := min(size, len(papers))
		for i := range n {
			if !yield(papers[i*len(papers)/n]) {
				return
			}
		}
	}
}

// latest is nearly the greatest of the known years, so that a misprint does not decide it.
func latest(years []int) int {
	years = slices.DeleteFunc(years, func(year int) bool { return year == 0 })
	if len(years) == 0 {
		return 0
	}
	slices.Sort(years)
	return years[len(years)-1-len(years)/50]
}

// age returns the years from a paper to now. One without a year is taken for middle-aged.
func (s *survey) age(v uint32) float64 {
	if year := s.graph.Year(v); year != 0 {
		return float64(max(0, s.now-year))
	}
	return 3
}

func (s *survey) freshness(v uint32) float64 {
	root := 1 / (1 + s.age(v)/3)
	return root * root
}
