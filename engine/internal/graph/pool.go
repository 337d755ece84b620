package graph

import (
	"sync"
	"sync/atomic"

	"github.com/citewalk/citewalk/store/core"
	"github.com/citewalk/citewalk/store/snapshot"
	"github.com/citewalk/citewalk/store/text"
)

// A Pool is a snapshot's graph, and the memory that queries on it reuse, so that
// none allocates in proportion to the graph. It is safe for concurrent use.
type Pool struct {
	base *snapshot.Graph
	// snapshot and texts are nil unless papers without links are nodes too.
	snapshot *snapshot.Snapshot
	texts    *text.Index
	// StoredCore, if set, returns the generation's core or nil. Set it before the first query.
	StoredCore func() *core.Core

	sets    Stock[*Set]
	vectors Stock[*Vector]
	cores   [2]struct {
		once sync.Once
		core *core.Core
	}
	degrees atomic.Pointer[[]core.Degree] // those of a core, once there is one
	queues  Stock[[]uint32]
	// Sweeps keeps the memory of package walk, at each of its two precisions.
	Sweeps [2]Stock[any]
}

// NewPool returns an empty pool for g.
func NewPool(g *snapshot.Graph) *Pool { return &Pool{base: g} }

// NewTextPool returns an empty pool for a snapshot and the index of its texts, which may be nil.
func NewTextPool(s *snapshot.Snapshot, texts *text.Index) *Pool {
	return &Pool{base: s.Graph(), snapshot: s, texts: texts}
}

// Core returns what core.New makes of the graph. It is mapped or made on first use.
func (p *Pool) Core(simple bool) *core.Core {
	cache := &p.cores[0]
	if simple {
		cache = &p.cores[1]
	}
	cache.once.Do(func() {
		if !simple {
			cache.core = p.mapCore()
		}
		if cache.core == nil {
			cache.core = core.New(p.base, simple)
			p.degrees.Store(&cache.core.Degrees)
		}
	})
	return cache.core
}

// mapCore returns the generation's core, or nil if it has none.
func (p *Pool) mapCore() *core.Core {
	if p.StoredCore == nil {
		return nil
	}
	c := p.StoredCore()
	if c != nil {
		p.degrees.Store(&c.Degrees)
	}
	return c
}

// ExpectDegrees says that FullDegree will be called for a good part of the graph.
func (p *Pool) ExpectDegrees() {
	if p.degrees.Load() == nil {
		p.mapCore()
	}
}

// Len returns the number of vertices, in the view or not.
func (p *Pool) Len() int { return p.base.Len() }

// Edges returns the number of citations, in the view or not.
func (p *Pool) Edges() int { return p.base.Edges() }

// FirstLeaf returns the first of the vertices that are leaves, which come last. See snapshot.Graph.Leaves.
func (p *Pool) FirstLeaf() uint32 { return uint32(p.Len() - p.base.Leaves()) }

// CutLeaves cuts vertices that are in order where the leaves begin.
func (p *Pool) CutLeaves(vertices []uint32) (others, leaves []uint32) {
	n, first := len(vertices), p.FirstLeaf()
	for n > 0 && vertices[n-1] >= first {
		n--
	}
	return vertices[:n], vertices[n:]
}

// Cost returns the work of reading the links of v, which is about twice their number.
func (p *Pool) Cost(v uint32) int { return p.base.Size(v) }

// Prefetch makes it quicker to read the links of these vertices next.
func (g *View) Prefetch(vertices []uint32) { g.fetched += g.base.Prefetch(vertices) }

// FullDegree returns how many references and citers v has in the whole graph.
func (p *Pool) FullDegree(v uint32) (references, citers int) {
	if degrees := p.degrees.Load(); degrees != nil && int(v) < len(*degrees) {
		return int((*degrees)[v].References), int((*degrees)[v].Citers)
	}
	if !p.IsVertex(v) {
		return 0, 0
	}
	return p.base.Degree(v)
}
