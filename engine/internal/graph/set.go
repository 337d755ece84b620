package graph

import (
	"iter"
	"math/bits"
	"sync"
)

// A Stock keeps things for reuse. Unlike sync.Pool, it does not lose them to the
// collector, so it holds as many as were ever in use at once.
type Stock[T any] struct {
	mu   sync.Mutex
	free []T
}

// Take returns a thing that was put back, or else a fresh one.
func (s *Stock[T]) Take(fresh func() T) T {
	s.mu.Lock()
	if n := len(s.free); n > 0 {
		defer s.mu.Unlock()
		thing := s.free[n-1]
		s.free = s.free[:n-1]
		return thing
	}
	s.mu.Unlock()
	return fresh()
}

// Put keeps a thing.
func (s *Stock[T]) Put(thing T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.free = append(s.free, thing)
}

// A Set is a set of nodes. Len and All see only its vertices.
type Set struct {
	pool  *Pool
	words []uint64
	// others are its nodes that are no vertices.
	others map[uint32]bool
}

// NewSet returns an empty set, which the caller releases.
func (p *Pool) NewSet() *Set {
	return p.sets.Take(func() *Set { return &Set{p, make([]uint64, (p.Len()+63)/64), map[uint32]bool{}} })
}

// Release gives the set back to its pool.
func (s *Set) Release() {
	clear(s.words)
	clear(s.others)
	s.pool.sets.Put(s)
}

// Add puts v in the set.
func (s *Set) Add(v uint32) {
	if int(v/64) < len(s.words) {
		s.words[v/64] |= 1 << (v % 64)
	} else {
		s.others[v] = true
	}
}

// AddAll puts the vertices in the set.
func (s *Set) AddAll(vertices []uint32) {
	for _, v := range vertices {
		s.Add(v)
	}
}

// Len returns the number of members.
func (s *Set) Len() (n int) {
	for _, word := range s.words {
		n += bits.OnesCount64(word)
	}
	return n
}

// Has reports whether v is in the set.
func (s *Set) Has(v uint32) bool {
	if int(v/64) < len(s.words) {
		return s.words[v/64]>>(v%64)&1 != 0
	}
	return s.others[v]
}

// All yields the members in order.
func (s *Set) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, word := range s.words {
			for ; word != 0; word &= word - 1 {
				if !yield(uint32(64*i + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}
