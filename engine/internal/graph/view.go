// Package graph is the citation graph as one query sees it, and the vectors that
// a query computes over it.
package graph

import (
	"slices"

	"github.com/citewalk/citewalk/store/snapshot"
)

// A View is the graph without some of its papers. Nothing is copied: links are
// filtered as they are decoded. A View belongs to one goroutine.
type View struct {
	*Pool
	asOf    int
	removed *Set     // nil while none is
	degrees *Vector  // one more than each result of Degree so far, or nil
	links   []uint32 // scratch for Degree
	fetched byte     // keeps the loads of Prefetch alive
}

// NewView returns the graph without the papers later than asOf, unless that is zero.
func (p *Pool) NewView(asOf int) *View { return &View{Pool: p, asOf: asOf} }

// Clone returns a view from which more can be removed.
func (g *View) Clone() *View {
	c := g.NewView(g.asOf)
	if g.removed != nil {
		for v := range g.removed.All() {
			c.Remove(v)
		}
	}
	return c
}

// Release gives the view's memory back to its pool.
func (g *View) Release() {
	if g.removed != nil {
		g.removed.Release()
	}
	g.forgetDegrees()
}

func (g *View) forgetDegrees() {
	if g.degrees != nil {
		g.degrees.Release()
		g.degrees = nil
	}
}

// Remove takes a paper and its edges out of the view.
func (g *View) Remove(v uint32) {
	if g.removed == nil {
		g.removed = g.NewSet()
	}
	g.removed.Add(v)
	g.forgetDegrees()
}

// Whole reports whether nothing is left out.
func (g *View) Whole() bool { return g.asOf == 0 && g.removed == nil }

// Has reports whether v is in the view.
func (g *View) Has(v uint32) bool {
	return (g.removed == nil || !g.removed.Has(v)) && (g.asOf == 0 || g.Year(v) <= g.asOf)
}

// Links is snapshot.Graph.Links within the view.
func (g *View) Links(v uint32, buf []uint32) (links []uint32, references int) {
	if g.Whole() {
		return g.base.Links(v, buf)
	}
	if !g.Has(v) {
		return buf[:0], 0
	}
	all, cited := g.base.Links(v, buf)
	links = all[:0]
	for i, u := range all {
		if g.Has(u) {
			if links = append(links, u); i < cited {
				references++
			}
		}
	}
	return links, references
}

// Degree returns the number of links of v within the view.
func (g *View) Degree(v uint32) int {
	if g.Whole() {
		references, citers := g.FullDegree(v)
		return references + citers
	}
	if g.degrees == nil {
		g.degrees = g.NewVector()
	}
	if g.degrees.At(v) == 0 {
		g.links, _ = g.Links(v, g.links)
		g.degrees.Add(v, float64(1+len(g.links)))
	}
	return int(g.degrees.At(v)) - 1
}

// Neighbours returns the references and citers of v, each once, in order.
func (g *View) Neighbours(v uint32, buf []uint32) []uint32 {
	links, _ := g.Links(v, buf)
	slices.Sort(links)
	return slices.Compact(links)
}

// IsLinked reports whether v has an edge in the view.
func (g *View) IsLinked(v uint32) bool {
	links, _ := g.Links(v, nil)
	return len(links) > 0
}

// Linked returns the vertices that have an edge in the view. The caller releases it.
func (g *View) Linked() *Set {
	linked := g.NewSet()
	var links []uint32
	for v := range uint32(g.Len()) {
		if !g.Whole() {
			links, _ = g.Links(v, links)
		}
		if g.Whole() || len(links) > 0 {
			linked.Add(v)
		}
	}
	return linked
}

// A Pool is a snapshot's graph, and the memory that queries on it reuse, so that
// none allocates in proportion to the graph. It is safe for concurrent use.
type Pool struct {
	base    *snapshot.Graph
	sets    Stock[*Set]
	vectors Stock[*Vector]
	scratch Stock[[]float64]
	blocks  [2]blockCache
	queues  Stock[[]uint32]
}

// NewPool returns an empty pool for g.
func NewPool(g *snapshot.Graph) *Pool { return &Pool{base: g} }

// Len returns the number of vertices, in the view or not.
func (p *Pool) Len() int { return p.base.Len() }

// Paper returns the number of the paper at v, which orders papers by id.
func (p *Pool) Paper(v uint32) int { return p.base.Paper(v) }

// Year returns the year of the paper at v, or zero.
func (p *Pool) Year(v uint32) int { return p.base.Year(v) }

// Sketch returns the hashes of the title words and authors of the paper at v.
func (p *Pool) Sketch(v uint32) snapshot.Sketch { return p.base.Sketch(v) }

// Edges returns the number of citations, in the view or not.
func (p *Pool) Edges() int { return p.base.Edges() }

// Cost returns the work of reading the links of v, which is about twice their number.
func (p *Pool) Cost(v uint32) int { return p.base.Size(v) }

// Prefetch makes it quicker to read the links of these vertices next.
func (g *View) Prefetch(vertices []uint32) { g.fetched += g.base.Prefetch(vertices) }

// FullDegree returns how many references and citers v has in the whole graph.
func (p *Pool) FullDegree(v uint32) (references, citers int) { return p.base.Degree(v) }
