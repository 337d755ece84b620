// Package engine answers queries from the current generation of a data folder:
// it finds a bibliography's papers, ranks the others, and picks a diverse few.
//
// An Engine is safe for concurrent use. It never opens staging, so it works while
// a build runs. The same query on the same snapshot gives the same answer.
package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/snapshot"
)

// ErrNotFound is wrapped when an id or a title names no paper, or not just one.
var ErrNotFound = errors.New("no one paper goes by")

// An Engine is an open generation.
type Engine struct {
	generation *store.Generation
	snapshot   *snapshot.Snapshot
	graph      *graph.Pool
	sources    func() ([]string, error)
	newestDay  func() (int, error)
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
	e := &Engine{generation: g, snapshot: g.Snapshot(), graph: graph.NewTextPool(g.Snapshot(), texts), sources: sync.OnceValues(g.Sources)}
	e.newestDay = sync.OnceValues(e.findNewestDay)
	return e, nil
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

// Details is a paper with its sources and its neighbours.
type Details struct {
	Paper
	Members []Member `json:"members"`
	// References and Citers are the most cited of them first.
	References []Paper `json:"references"`
	Citers     []Paper `json:"citers"`
}

// A Member is one of the records that a paper was merged from, as its source has it.
// Of one that was merged before an export, only the id is known.
type Member struct {
	ID      string   `json:"id"`
	Title   string   `json:"title"`
	Authors []string `json:"authors"`
	Year    int      `json:"year"`
	Venue   string   `json:"venue"`
	// Plain is as in Paper.
	Plain *Plain `json:"plain,omitempty"`
}

// Lookup returns the paper that an id, a URL or a title names, with up to limit of
// its references and of its citers. A negative limit means all.
func (e *Engine) Lookup(id string, limit int) (*Details, error) {
	p, err := e.lookup(id)
	if err != nil {
		return nil, err
	}
	d := &Details{Paper: e.describe(p)}
	if err := e.addAbstract(&d.Paper, p.Number); err != nil {
		return nil, err
	}
	for i := range p.Members {
		m := e.describe(&snapshot.Paper{Record: p.Members[i].Record})
		d.Members = append(d.Members, Member{m.ID, m.Title, m.Authors, m.Year, m.Venue, m.Plain})
	}
	for _, id := range memberIDs(p)[len(p.Members):] {
		d.Members = append(d.Members, Member{ID: id, Authors: []string{}})
	}
	var links []uint32
	var references int
	if v, linked := e.snapshot.Graph().Vertex(p.Number); linked {
		links, references = e.snapshot.Graph().Links(v, nil)
	}
	if d.References, err = e.mostCited(links[:references], limit); err != nil {
		return nil, err
	}
	d.Citers, err = e.mostCited(links[references:], limit)
	return d, err
}

func (e *Engine) lookup(id string) (*snapshot.Paper, error) {
	found, err := e.find(ParseEntry(id))
	switch {
	case err != nil:
		return nil, err
	case found.Match != nil:
		return found.Match, nil
	case len(found.Candidates) == 0:
		return nil, fmt.Errorf("%w %q", ErrNotFound, id)
	}
	var ids []string
	for _, p := range found.Candidates {
		ids = append(ids, p.ID())
	}
	return nil, fmt.Errorf("%w %q: it may be %s", ErrNotFound, id, strings.Join(ids, " or "))
}

func (e *Engine) mostCited(vertices []uint32, limit int) ([]Paper, error) {
	if limit < 0 {
		limit = len(vertices)
	}
	citers := func(v uint32) float64 {
		_, n := e.graph.FullDegree(v)
		return float64(n + 1)
	}
	var numbers []int
	for _, s := range e.graph.Best(limit, slices.Values(vertices), citers, func(uint32) bool { return true }) {
		numbers = append(numbers, e.graph.Paper(s.Vertex))
	}
	return e.papers(numbers)
}
