// Package core lays a snapshot's graph out for the sweeps of a random walk, and stores it so.
package core

import (
	"slices"
	"sync"

	"github.com/citewalk/citewalk/store/snapshot"
)

// A Core is the graph without its leaves, uncompressed and ordered for sweeps.
//
// Its vertices lie on levels, each above its references, so that citations lead down. Where
// papers cite each other in a circle, a few lead up. No link joins two vertices of one level.
// The vertices have indexes, which go up level by level.
type Core struct {
	Indexes  []uint32 // by vertex
	Degrees  []Degree // by vertex, in the whole graph
	Vertices []uint32 // by index
	Counts   []Counts // by index, in the whole graph
	// Sinks is the first index above the lowest level, whose vertices cite nothing in the core.
	Sinks int
	// Up has each vertex's links to lower levels, and Down those to higher ones.
	Up, Down Pass
}

// A Degree is the numbers of a vertex's links. It is quicker to read than the snapshot's.
type Degree struct{ References, Citers uint32 }

// Counts are the numbers of a vertex's links, and of those that lead to leaves.
type Counts struct{ References, Citers, CitedLeaves, CitingLeaves uint32 }

// A builder holds the core by vertex, while it is being put in order.
type builder struct {
	graph *snapshot.Graph
	*Core
	// The links of v within the core are links[ends[v]:ends[v+1]], with the references first.
	links, ends []uint32
	counts      []Counts
	levels      []uint32 // from 1
	hasCircles  bool
	levelStarts []uint32 // the first index of each level, and the end of the last
}

func (b *builder) linksOf(v uint32) (references, citers []uint32) {
	links := b.links[b.ends[v]:b.ends[v+1]]
	n := b.counts[v].References - b.counts[v].CitedLeaves
	return links[:n], links[n:]
}

// New returns the core of a graph. If simple is set, two papers that cite each other have one
// link and not two.
func New(g *snapshot.Graph, simple bool) *Core {
	b := &builder{graph: g, Core: new(Core)}
	b.readLinks(simple)
	b.findLevels()
	b.number()
	var group sync.WaitGroup
	group.Go(func() { b.Up = b.newPass(true) })
	b.Down = b.newPass(false)
	group.Wait()
	return b.Core
}

func (b *builder) readLinks(simple bool) {
	n := uint32(b.graph.Len() - b.graph.Leaves())
	b.links = make([]uint32, 0, max(0, 2*(b.graph.Edges()-b.graph.Leaves())))
	b.ends = make([]uint32, n+1)
	b.counts = make([]Counts, n)
	b.Degrees = make([]Degree, n)
	var links []uint32
	for v := range n {
		var split int
		links, split = b.graph.Links(v, links)
		b.Degrees[v] = Degree{uint32(split), uint32(len(links) - split)}
		if simple {
			links, split = orientMutual(v, links, split)
		}
		references := below(n, links[:split])
		citers := below(n, links[split:])
		b.links = append(append(b.links, references...), citers...)
		b.ends[v+1] = uint32(len(b.links))
		b.counts[v] = Counts{uint32(split), uint32(len(links) - split), uint32(split - len(references)), uint32(len(links) - split - len(citers))}
	}
}

// below returns those of some vertices, which are in order, that come before the first leaf.
func below(firstLeaf uint32, vertices []uint32) []uint32 {
	for len(vertices) > 0 && vertices[len(vertices)-1] >= firstLeaf {
		vertices = vertices[:len(vertices)-1]
	}
	return vertices
}

// orientMutual takes what Links returns for v. Of two papers that cite each other, it lets only
// the later vertex cite the earlier.
func orientMutual(v uint32, links []uint32, split int) ([]uint32, int) {
	references, citers := slices.Clone(links[:split]), slices.Clone(links[split:])
	isIn := func(list []uint32, u uint32) bool {
		_, found := slices.BinarySearch(list, u)
		return found
	}
	references = slices.DeleteFunc(references, func(u uint32) bool { return u > v && isIn(links[split:], u) })
	citers = slices.DeleteFunc(citers, func(u uint32) bool { return u < v && isIn(links[:split], u) })
	return append(append(links[:0], references...), citers...), len(references)
}

// findLevels is Kahn's topological sort. When every vertex that is left cites another that is
// left, the oldest goes next.
func (b *builder) findLevels() {
	b.levels = make([]uint32, len(b.counts))
	waiting := make([]uint32, len(b.counts)) // how many references have no level yet
	var ready, left []uint32
	for v, counts := range b.counts {
		waiting[v] = counts.References - counts.CitedLeaves
		if waiting[v] == 0 {
			ready = append(ready, uint32(v))
		}
	}
	for placed := 0; placed < len(b.counts); {
		if len(ready) == 0 {
			if left == nil {
				left = b.oldestFirst()
				b.hasCircles = true
			}
			ready, left = append(ready, left[0]), left[1:]
		}
		v := ready[len(ready)-1]
		ready = ready[:len(ready)-1]
		if b.levels[v] != 0 {
			continue
		}
		references, citers := b.linksOf(v)
		highest := uint32(min(1, len(references))) // only a sink is on level 1
		for _, other := range references {
			highest = max(highest, b.levels[other])
		}
		for _, other := range citers {
			highest = max(highest, b.levels[other])
			waiting[other]--
			if waiting[other] == 0 {
				ready = append(ready, other)
			}
		}
		b.levels[v] = highest + 1
		placed++
	}
}

// oldestFirst returns the vertices that have no level. Among those of one year, or of none, a
// paper counts as older the more its citers outnumber its references.
func (b *builder) oldestFirst() []uint32 {
	const steps = 1 << 16
	var keys []uint64
	for v, counts := range b.counts {
		if b.levels[v] == 0 {
			youth := uint64(counts.References) * (steps - 1) / uint64(max(1, counts.References+counts.Citers))
			keys = append(keys, (uint64(b.graph.Year(uint32(v)))*steps+youth)<<32|uint64(v))
		}
	}
	slices.Sort(keys)
	vertices := make([]uint32, len(keys))
	for k, key := range keys {
		vertices[k] = uint32(key)
	}
	return vertices
}

// number gives out the indexes. Within a level they follow the order of the vertices, in which
// neighbours lie close together.
func (b *builder) number() {
	byLevel := make([][]uint32, 1)
	for v, level := range b.levels {
		for int(level) > len(byLevel) {
			byLevel = append(byLevel, nil)
		}
		byLevel[level-1] = append(byLevel[level-1], uint32(v))
	}
	size := len(b.levels) + len(b.levels)/(WindowSize-1) + 1
	b.Indexes = make([]uint32, len(b.levels))
	b.Vertices, b.Counts = make([]uint32, size), make([]Counts, size)
	last := uint32(0)
	b.levelStarts = []uint32{0}
	for _, level := range byLevel {
		for _, v := range level {
			last = nextSlot(last)
			b.Indexes[v] = last
			b.Vertices[last] = v
			b.Counts[last] = b.counts[v]
		}
		b.levelStarts = append(b.levelStarts, last+1)
	}
	b.Sinks = int(b.levelStarts[1])
	b.Vertices, b.Counts = b.Vertices[:last+1], b.Counts[:last+1]
}
