package graph

import (
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// Blocks is the whole graph uncompressed, for methods that sweep all of it many
// times. The vertices are cut into ranges that can be swept at once. The cut depends
// on the graph alone, so results do not depend on the number of cores.
type Blocks []Block

// A Port is where an edge leaves a block. The block's i-th vertex reaches its
// references through port 2i, and its citers through port 2i+1.
type Port = uint16

const (
	// Ports is the length of an array that any Port indexes with no check of bounds.
	Ports = 1 << 16
	// maxBlock leaves the last port idle.
	maxBlock = Ports/2 - 1
)

// A Block is the edges into a range of vertices.
type Block struct {
	From, To int
	// Degrees holds, by vertex, the number of its references and of its citers.
	Degrees [][2]uint32
	// Inner holds the edges from within the range, by vertex, as four ports to a word. An
	// idle port fills up the last. Those of the i-th vertex end at Ends[i].
	Inner []uint64
	Ends  []uint32
	// The others go from Exits[e] to the block's Entries[e]-th vertex. Those that come
	// from the k-th block are from Origins[k] to Origins[k+1].
	Exits   []Port
	Entries []uint16
	Origins []uint32
}

// Blocks returns the graph in that form, which is built on first use. If simple is
// set, two papers that cite each other are joined by one edge each way and not two.
func (p *Pool) Blocks(simple bool) Blocks {
	cache := &p.blocks[0]
	if simple {
		cache = &p.blocks[1]
	}
	cache.once.Do(func() {
		blocks := make(Blocks, 1+p.Len()/maxBlock)
		size := uint32(p.Len()/len(blocks) + 1)
		blocks.Each(func(i int, b *Block) {
			b.From, b.To = min(i*int(size), p.Len()), min((i+1)*int(size), p.Len())
			b.setCrossings(p.fill(b, size, simple), len(blocks))
		})
		cache.blocks = blocks
	})
	return cache.blocks
}

type blockCache struct {
	once   sync.Once
	blocks Blocks
}

// fill gives a block its inner edges, and returns the others. Every block but the last
// has size vertices.
func (p *Pool) fill(b *Block, size uint32, simple bool) (outer []crossing) {
	var links []uint32
	var inner []Port
	for v := b.From; v < b.To; v++ {
		var references int
		if links, references = p.base.Links(uint32(v), links); simple {
			links = DropMutual(links, references)
		}
		inner = inner[:0]
		for k, u := range links {
			port := Port(2 * (u % size))
			if k < references {
				port++
			}
			if b.From <= int(u) && int(u) < b.To {
				inner = append(inner, port)
			} else {
				outer = append(outer, crossing{uint16(u / size), uint16(v - b.From), port})
			}
		}
		for four := range slices.Chunk(inner, 4) {
			word := uint64(math.MaxUint64) // all idle
			for _, port := range four {
				word = word<<16 | uint64(port)
			}
			b.Inner = append(b.Inner, word)
		}
		b.Ends = append(b.Ends, uint32(len(b.Inner)))
		b.Degrees = append(b.Degrees, [2]uint32{uint32(references), uint32(len(links) - references)})
	}
	return outer
}

// A crossing is an edge from another block.
type crossing struct {
	origin, entry uint16
	exit          Port
}

func (b *Block) setCrossings(edges []crossing, blocks int) {
	b.Exits, b.Entries, b.Origins = make([]Port, len(edges)), make([]uint16, len(edges)), make([]uint32, blocks+1)
	for _, e := range edges {
		b.Origins[e.origin]++
	}
	for k := range blocks {
		b.Origins[k+1] += b.Origins[k]
	}
	// Each origin fills from its end, which leaves its mark at its start.
	for _, e := range slices.Backward(edges) {
		b.Origins[e.origin]--
		b.Exits[b.Origins[e.origin]], b.Entries[b.Origins[e.origin]] = e.exit, e.entry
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
	parts := make([][2]float64, len(blocks))
	blocks.Each(func(i int, b *Block) { parts[i][0], parts[i][1] = do(b) })
	for _, part := range parts {
		x, y = x+part[0], y+part[1]
	}
	return x, y
}

// Scratch returns n values that may be anything, and the function that gives them back.
func (p *Pool) Scratch(n int) (values []float64, release func()) {
	values = p.scratch.Take(func() []float64 { return nil })
	if cap(values) < n {
		values = make([]float64, n)
	}
	return values[:n], func() { p.scratch.Put(values) }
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
