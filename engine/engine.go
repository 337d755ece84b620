// Package engine answers queries from the current generation of a data folder:
// it finds a bibliography's papers, ranks the others, and picks a diverse few.
//
// An Engine is safe for concurrent use. It never opens staging, so it works while
// a build runs. The same query on the same snapshot gives the same answer.
package engine

import (
	"context"
	"errors"
	"sync"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/snapshot"
)

// An Engine is an open generation.
type Engine struct {
	generation *store.Generation
	snapshot   *snapshot.Snapshot
	graph      *graph.Pool
	// These are computed at the first call: the names of the sources, and findNewestDay.
	sources   func() ([]string, error)
	newestDay func() (int, error)
}

// Open opens the current generation of a data folder. It returns
// store.ErrNoGeneration if nothing has been built.
func Open(dir string) (*Engine, error) {
	g, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	texts, err := g.Text()
	if err != nil {
		return nil, errors.Join(err, g.Close())
	}
	e := &Engine{generation: g, snapshot: g.Snapshot(), graph: graph.NewTextPool(g.Snapshot(), texts)}
	e.graph.StoredCore = sync.OnceValue(g.Core)
	e.sources = sync.OnceValues(g.Sources)
	e.newestDay = sync.OnceValues(e.findNewestDay)
	return e, nil
}

// Warm trades memory for speed. It unpacks up to 32 MB of the catalogue, and does the work that
// the first walk over the whole graph would wait for, unless that has over 50 million citations.
// It changes no answer, and is worth calling only in a program that will answer many queries.
func (e *Engine) Warm() {
	const catalogueBytes, mostCitations = 32 << 20, 50_000_000
	e.snapshot.Unpack(catalogueBytes)
	if e.graph.Edges() <= mostCitations {
		e.graph.Core(false)
	}
}

// Close releases the generation. No call may be in progress or follow. What
// earlier calls returned stays valid.
func (e *Engine) Close() error { return e.generation.Close() }

// Manifest describes the open generation.
func (e *Engine) Manifest() store.Manifest { return e.generation.Manifest() }

// Search returns up to limit papers whose title, authors and year have the words
// of text, best first.
func (e *Engine) Search(ctx context.Context, text string, limit int) ([]Paper, error) {
	numbers, err := e.generation.Search(ctx, text, min(max(limit, 0), MaxK))
	if err != nil {
		return nil, err
	}
	papers, err := e.papers(numbers)
	if err != nil {
		return nil, err
	}
	for i, number := range numbers {
		if err := e.addAbstract(&papers[i], number); err != nil {
			return nil, err
		}
	}
	return papers, nil
}
