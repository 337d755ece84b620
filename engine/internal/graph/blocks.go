package graph

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Blocks is the whole graph uncompressed, for methods that sweep all of it many
// times. The vertices are cut into ranges that can be swept at once. The cut depends
// on the graph alone, so results do not depend on the number of cores.
//
// An edge into v is stored as a port of the vertex u that it comes from: 2u if v is a
// reference of u, and 2u+1 if v is a citer.
type Blocks []Block

// A Block is the edges into a range of vertices.
type Block struct {
	From, To int
	// Inner holds the ports within the range, by vertex. Those of the i-th end at Ends[i].
	Inner, Ends []uint32
	// Outer holds the others.
	Outer []Crossing
}

// A Crossing is an edge into a block from another.
type Crossing struct{ Port, Vertex uint32 }

const (
	// More blocks put more edges between them, along which a sweep carries nothing new.
	maxBlocks = 16
	minBlock  = 1 << 15
)

// Blocks returns the graph in that form, which is built on first use. If simple is
// set, two papers that cite each other are joined by one edge each way and not two.
func (p *Pool) Blocks(simple bool) Blocks {
	cache := &p.blocks[0]
	if simple {
		cache = &p.blocks[1]
	}
	cache.once.Do(func() {
		n := p.Len()
		blocks := make(Blocks, min(maxBlocks, 1+n/minBlock))
		blocks.Each(func(i int, b *Block) {
			b.From, b.To = i*n/len(blocks), (i+1)*n/len(blocks)
			p.fill(b, simple)
		})
		cache.blocks = blocks
	})
	return cache.blocks
}

type blockCache struct {
	once   sync.Once
	blocks Blocks
}

func (p *Pool) fill(b *Block, simple bool) {
	var links []uint32
	for v := uint32(b.From); v < uint32(b.To); v++ {
		var references int
		if links, references = p.base.Links(v, links); simple {
			links = DropMutual(links, references)
		}
		for k, u := range links {
			port := 2 * u
			if k < references {
				port++
			}
			if b.From <= int(u) && int(u) < b.To {
				b.Inner = append(b.Inner, port)
			} else {
				b.Outer = append(b.Outer, Crossing{port, v})
			}
		}
		b.Ends = append(b.Ends, uint32(len(b.Inner)))
	}
}

// Each calls do for every block, on all cores.
func (blocks Blocks) Each(do func(i int, b *Block)) {
	var next atomic.Int32
	work := func() {
		for i := int(next.Add(1)) - 1; i < len(blocks); i = int(next.Add(1)) - 1 {
			do(i, &blocks[i])
		}
	}
	var group sync.WaitGroup
	for range min(len(blocks), runtime.GOMAXPROCS(0)) - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
}

// Sum calls do for every block, and adds up what it returns in a fixed order.
func (blocks Blocks) Sum(do func(b *Block) (float64, float64)) (x, y float64) {
	var parts [maxBlocks][2]float64
	blocks.Each(func(i int, b *Block) { parts[i][0], parts[i][1] = do(b) })
	for _, part := range parts {
		x, y = x+part[0], y+part[1]
	}
	return x, y
}

// Scratch returns n zeros for each vertex, and the function that gives them back.
func (p *Pool) Scratch(n int) (values []float64, release func()) {
	values = p.scratch.Take(func() []float64 { return nil })
	if cap(values) < n*p.Len() {
		values = make([]float64, n*p.Len())
	}
	values = values[:n*p.Len()]
	clear(values)
	return values, func() { p.scratch.Put(values) }
}

// DropMutual removes from the citers, in what Links returns, those that are
// references too.
func DropMutual(links []uint32, references int) []uint32 {
	cited, kept := links[:references], links[:references]
	for _, citer := range links[references:] {
		for len(cited) > 0 && cited[0] < citer {
			cited = cited[1:]
		}
		if len(cited) == 0 || cited[0] != citer {
			kept = append(kept, citer)
		}
	}
	return kept
}
