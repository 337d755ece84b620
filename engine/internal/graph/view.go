// Package graph is the citation graph as one query sees it, and the vectors that
// a query computes over it.
package graph

import (
	"slices"

	"github.com/citewalk/citewalk/store/text"
)

// A View is the graph without some of its papers. Nothing is copied: links are
// filtered as they are decoded. A View belongs to one goroutine.
type View struct {
	*Pool
	asOf    int
	removed *Set     // nil while none is
	degrees *Vector  // one more than each result of Degree so far, or nil
	links   []uint32 // scratch for Degree
	// muted, if set, says which papers keep their text and lose their links.
	muted func(uint32) bool
	// hidden, if set, says by their numbers which papers are never results.
	hidden func(paper int) bool
	// documents holds those read so far.
	documents map[uint32]*text.Document
	outsiders []Outsider
	fetched   byte // keeps the loads of Prefetch alive
}

// NewView returns the graph without the papers later than asOf, unless that is zero.
func (p *Pool) NewView(asOf int) *View { return &View{Pool: p, asOf: asOf} }

// Clone returns a view from which more can be removed.
func (g *View) Clone() *View {
	c := g.NewView(g.asOf)
	c.muted = g.muted
	c.hidden = g.hidden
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
func (g *View) Whole() bool { return g.asOf == 0 && g.removed == nil && g.muted == nil }

// Has reports whether v is in the view.
func (g *View) Has(v uint32) bool {
	return (g.removed == nil || !g.removed.Has(v)) && (g.asOf == 0 || g.Year(v) <= g.asOf)
}

// Mute takes their links from the papers that muted accepts, which stay in the view.
func (g *View) Mute(muted func(uint32) bool) {
	g.muted = muted
	g.forgetDegrees()
}

// Hide marks the papers whose numbers hidden accepts, or none if it is nil. They keep their links
// and their text, but are no candidates.
func (g *View) Hide(hidden func(paper int) bool) { g.hidden = hidden }

// IsHidden reports whether Hide has marked v.
func (g *View) IsHidden(v uint32) bool { return g.hidden != nil && g.hidden(g.Paper(v)) }

// KeepsLinks reports whether v is in the view, and not muted.
func (g *View) KeepsLinks(v uint32) bool { return g.Has(v) && (g.muted == nil || !g.muted(v)) }

// Links is snapshot.Graph.Links within the view.
func (g *View) Links(v uint32, buf []uint32) (links []uint32, references int) {
	if !g.IsVertex(v) {
		return buf[:0], 0
	}
	if g.Whole() {
		return g.base.Links(v, buf)
	}
	if !g.KeepsLinks(v) {
		return buf[:0], 0
	}
	all, cited := g.base.Links(v, buf)
	links = all[:0]
	for i, u := range all {
		if g.KeepsLinks(u) {
			links = append(links, u)
			if i < cited {
				references++
			}
		}
	}
	return links, references
}

// Degree returns the number of links of v within the view.
func (g *View) Degree(v uint32) int {
	if !g.IsVertex(v) {
		return 0
	}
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

// WithLinks returns those of the nodes that have an edge in the view.
func (g *View) WithLinks(nodes []uint32) []uint32 {
	return slices.DeleteFunc(slices.Clone(nodes), func(v uint32) bool { return g.Degree(v) == 0 })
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
