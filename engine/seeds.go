package engine

import (
	"context"
	"runtime"

	"golang.org/x/sync/errgroup"
)

// A Status says what became of an entry.
type Status string

// Only a matched entry is a seed of the walk. Where text is read too, as by Explore, New and the
// ranker blend, a paper without links is matched, and an entry that is not found guides by its title.
const (
	Matched   Status = "matched"
	Unlinked  Status = "unlinked"  // found, but it has no citation links
	Ambiguous Status = "ambiguous" // it may be any of the candidates
	Missing   Status = "missing"   // not found, or unreadable
)

// A Seed is an entry and what was found for it.
type Seed struct {
	// Input is the entry's citation key, or else its text.
	Input  string `json:"input"`
	Status Status `json:"status"`
	ID     string `json:"id"` // empty unless a paper was found
	// Title is the entry's own, if it has one apart from Input.
	Title string `json:"title,omitempty"`
	// Reason says why the entry is not matched.
	Reason string `json:"reason,omitempty"`
	// Guides says that no one paper was found, but the entry's own words guide the query.
	Guides     bool    `json:"guides,omitempty"`
	Paper      *Paper  `json:"paper,omitempty"`
	Candidates []Paper `json:"candidates,omitempty"`

	node uint32 // if a paper was found
}

// Resolve finds the paper of each entry.
func (e *Engine) Resolve(ctx context.Context, entries []Entry) ([]Seed, error) {
	seeds := make([]Seed, len(entries))
	err := forEach(ctx, len(entries), func(i int) (err error) {
		seeds[i], err = e.resolve(entries[i])
		return err
	})
	return seeds, err
}

// forEach calls do for each of some entries, on several cores if they are many.
func forEach(ctx context.Context, entries int, do func(i int) error) error {
	const entriesPerWorker = 8
	workers := min(runtime.GOMAXPROCS(0), 1+entries/entriesPerWorker)
	group, ctx := errgroup.WithContext(ctx)
	for w := range workers {
		group.Go(func() error {
			for i := w; i < entries && ctx.Err() == nil; i += workers {
				if err := do(i); err != nil {
					return err
				}
			}
			return ctx.Err()
		})
	}
	return group.Wait()
}

func (e *Engine) resolve(entry Entry) (Seed, error) {
	s := Seed{Input: entry.input, Status: Missing}
	if entry.readErr != nil {
		s.Reason = "it cannot be read: "
		if place := entry.place(); place != "" {
			s.Reason += place + ": "
		}
		s.Reason += entry.readErr.Error()
		return s, nil
	}
	if entry.record != nil && entry.record.Title != entry.input {
		s.Title = entry.record.Title
	}
	found, err := e.find(entry)
	switch {
	case err != nil:
		return s, err
	case found.Match != nil:
		p := e.describe(found.Match)
		s.Status, s.ID, s.Paper = Matched, p.ID, &p
		s.node = e.graph.Node(found.Match.Number)
		if !e.graph.IsVertex(s.node) {
			s.Status, s.Reason = Unlinked, "found, but it has no citation links"
		}
	case len(found.Candidates) > 0:
		s.Status, s.Reason = Ambiguous, found.Doubt
		for _, p := range found.Candidates {
			s.Candidates = append(s.Candidates, e.describe(p))
		}
	case entry.isDraft:
		s.Reason = "it is a draft that cites nothing yet"
	default:
		s.Reason = "not in the corpus"
	}
	return s, nil
}
