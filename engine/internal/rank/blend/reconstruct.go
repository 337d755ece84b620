package blend

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// maxTopLists is how many lists are compared with each other, and add to the query's text.
const maxTopLists = 64

// findTopLists returns those that have the greatest vote.
func (s *gatherer) findTopLists() []*list {
	lists := make([]*list, len(s.lists))
	for i := range lists {
		lists[i] = &s.lists[i]
	}
	slices.SortFunc(lists, func(a, b *list) int {
		if order := cmp.Compare(b.vote(), a.vote()); order != 0 {
			return order
		}
		return cmp.Compare(s.graph.Paper(a.paper), s.graph.Paper(b.paper))
	})
	return lists[:min(len(lists), maxTopLists)]
}

// reconstruct fits the bibliography as a sum of the top lists, by ridge regression
// with no negative weight, and credits the candidates that the sum has too. Where plain
// votes count ten copies of one list ten times, here they share a weight.
func (s *gatherer) reconstruct() {
	const ridge, sweeps = 1.0, 8
	lists := s.topLists
	// named has a row of bits for each list: the seeds and the candidates that it names.
	width := (len(s.seeds) + len(s.candidates) + 64) / 64
	named := make([]uint64, width*len(lists))
	var scale, weight [maxTopLists]float64
	var gram [maxTopLists][maxTopLists]float64
	for i, l := range lists {
		row := named[i*width:][:width]
		for _, v := range l.references {
			if place := int(s.places.At(v)); place != 0 {
				bit := place + len(s.seeds)
				row[bit/64] |= 1 << (bit % 64)
			}
		}
		scale[i] = 1 / math.Sqrt(float64(len(l.references)+3))
		for j := range i {
			common := 0
			for k, word := range named[j*width:][:width] {
				common += bits.OnesCount64(word & row[k])
			}
			gram[i][j] = float64(common) * scale[i] * scale[j]
			gram[j][i] = gram[i][j]
		}
	}
	for range sweeps { // of coordinate descent
		for i, l := range lists {
			left := l.cosine
			for j := range lists {
				left -= gram[i][j] * weight[j]
			}
			weight[i] = max(0, left/(1+ridge/math.Sqrt(l.fresh)))
		}
	}
	for i, l := range lists {
		for _, v := range l.references {
			if at := s.candidateIndex(v); at >= 0 {
				s.candidates[at].Features[reconstructed] += float32(weight[i] * scale[i])
			}
		}
	}
}
