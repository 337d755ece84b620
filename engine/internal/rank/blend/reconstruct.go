package blend

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// likest is how many lists are compared with each other, or lend their titles and authors.
const likest = 64

// likestLists returns those that have the greatest vote.
func (s *survey) likestLists() []*list {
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
	return lists[:min(len(lists), likest)]
}

// reconstruct fits the bibliography as a sum of the likest lists, by ridge regression
// with no negative weight, and credits the candidates that the sum has too. Where plain
// votes count ten copies of one list ten times, here they share a weight.
func (s *survey) reconstruct() {
	const ridge, sweeps = 1.0, 8
	lists := s.likest
	width := (len(s.seeds) + len(s.candidates) + 64) / 64
	members := make([]uint64, width*len(lists))
	var scale, weight [likest]float64
	var gram [likest][likest]float64
	for i, l := range lists {
		row := members[i*width:][:width]
		for _, v := range l.references {
			if place := int(s.places.At(v)); place != 0 {
				bit := place + len(s.seeds)
				row[bit/64] |= 1 << (bit % 64)
			}
		}
		scale[i] = 1 / math.Sqrt(float64(len(l.references)+3))
		for j := range i {
			common := 0
			for k, word := range members[j*width:][:width] {
				common += bits.OnesCount64(word & row[k])
			}
			gram[i][j] = float64(common) * scale[i] * scale[j]
			gram[j][i] = gram[i][j]
		}
	}
	for range sweeps {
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
			if place := s.places.At(v); place > 0 {
				s.candidates[int(place)-1].Features[reconstructed] += float32(weight[i] * scale[i])
			}
		}
	}
}
