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

// A Set is a set of vertices.
type Set struct {
	pool  *Pool
	words []uint64
}

// NewSet returns an empty set, which the caller releases.
func (p *Pool) NewSet() *Set {
	return p.sets.Take(func() *Set { return &Set{p, make([]uint64, (p.Len()+63)/64)} })
}

// Release gives the set back to its pool.
func (s *Set) Release() {
	clear(s.words)
	s.pool.sets.Put(s)
}

// Add puts v in the set.
func (s *Set) Add(v uint32) { s.words[v/64] |= 1 << (v % 64) }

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
func (s *Set) Has(v uint32) bool { return s.words[v/64]>>(v%64)&1 != 0 }

// All yields the members in order. It includes those added ahead of it meanwhile.
func (s *Set) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i := range s.words {
			for rest := s.words[i]; rest != 0; {
				bit := bits.TrailingZeros64(rest)
				if !yield(uint32(64*i + bit)) {
					return
				}
				rest = s.words[i] &^ (2<<bit - 1)
			}
		}
	}
}

// A Vector is a number for each vertex. Work on it is in proportion to its
// support, the vertices that were ever added to.
type Vector struct {
	values  []float64
	support *Set
}

// NewVector returns a vector of zeros, which the caller releases.
func (p *Pool) NewVector() *Vector {
	return p.vectors.Take(func() *Vector { return &Vector{make([]float64, p.Len()), p.NewSet()} })
}

// Release gives the vector back to its pool.
func (x *Vector) Release() {
	x.Clear()
	x.support.pool.vectors.Put(x)
}

// Clear sets every value to zero.
func (x *Vector) Clear() {
	for v := range x.support.All() {
		x.values[v] = 0
	}
	clear(x.support.words)
}

// At returns the value at v.
func (x *Vector) At(v uint32) float64 { return x.values[v] }

// Add adds to the value at v.
func (x *Vector) Add(v uint32, amount float64) {
	x.values[v] += amount
	x.support.Add(v)
}

// AddAll adds y to x.
func (x *Vector) AddAll(y *Vector) {
	for v := range y.Support() {
		x.Add(v, y.At(v))
	}
}

// SupportLen returns the number of vertices that Support yields.
func (x *Vector) SupportLen() int { return x.support.Len() }

// Spread adds the same amount at each of the vertices.
func (x *Vector) Spread(vertices []uint32, amount float64) {
	values, words := x.values, x.support.words
	for _, v := range vertices {
		values[v] += amount
		words[v/64] |= 1 << (v % 64)
	}
}

// Support yields, in order, every vertex whose value may not be zero.
func (x *Vector) Support() iter.Seq[uint32] { return x.support.All() }
