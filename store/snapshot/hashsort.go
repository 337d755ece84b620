package snapshot

import (
	"iter"
	"slices"
)

// A hashSorter sorts entries of a hashIndex that arrive in the order of their values.
// It is a radix sort on the hash alone, in parts that fit the cache: several times as
// fast as sorting by comparison, or as a map from each term to its list.
type hashSorter [1 << 8][]uint64

func (s *hashSorter) add(entries ...uint64) {
	for _, e := range entries {
		s[e>>56] = append(s[e>>56], e)
	}
}

// sorted yields the distinct entries in order, a part at a time, and empties s. All
// the entries of one hash are in one part.
func (s *hashSorter) sorted() iter.Seq[[]uint64] {
	return func(yield func([]uint64) bool) {
		var spare []uint64
		for i := range s {
			part := s[i]
			s[i], spare = nil, slices.Grow(spare[:0], len(part))[:len(part)]
			if len(part) == 0 {
				continue
			}
			distribute(spare, part, 32)
			distribute(part, spare, 32+digitBits)
			if !yield(slices.Compact(part)) {
				return
			}
		}
	}
}

const digitBits = 12

// distribute copies from into to, in the order of one digit and otherwise as they were.
func distribute(to, from []uint64, shift int) {
	const mask = 1<<digitBits - 1
	var starts [mask + 2]int
	for _, e := range from {
		starts[e>>shift&mask+1]++
	}
	for digit := range mask {
		starts[digit+1] += starts[digit]
	}
	for _, e := range from {
		to[starts[e>>shift&mask]] = e
		starts[e>>shift&mask]++
	}
}
