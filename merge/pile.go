package merge

// A pile gathers items in chunks. Unlike a slice it copies nothing as it grows, and touches
// little more memory than it fills.
type pile[T any] struct {
	full [][]T
	last []T
}

func (p *pile[T]) add(item T) {
	if len(p.last) == cap(p.last) {
		p.grow()
	}
	p.last = append(p.last, item)
}

func (p *pile[T]) grow() {
	const firstChunk, largestChunk = 64, 4096
	p.full = append(p.full, p.last)
	p.last = make([]T, 0, min(firstChunk+2*cap(p.last), largestChunk))
}

// take empties the pile, and returns its chunks in order.
func (p *pile[T]) take() [][]T {
	p.full = append(p.full, p.last)
	chunks := p.full
	*p = pile[T]{}
	return chunks
}
