package dblp

import "github.com/citewalk/citewalk/ingest/record"

// An allocator holds the memory for the next few records. A dump has millions, and to
// allocate for each would be slow.
type allocator struct {
	records slab[record.Record]
	strings slab[string]
}

// A slab hands out slices from one allocation. It is small, because a slice that
// is kept holds on to all of it.
type slab[T any] struct {
	items []T
	used  int
}

const slabItems = 32

// take returns n zero items, with no room to append into their neighbours.
func (s *slab[T]) take(n int) []T {
	if len(s.items)-s.used < n {
		s.items = make([]T, max(n, slabItems))
		s.used = 0
	}
	s.used += n
	return s.items[s.used-n : s.used : s.used]
}
