package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/engine/internal/find"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/snapshot"
)

// ErrNotFound is wrapped when an id or a title names no paper, or not just one.
var ErrNotFound = errors.New("no one paper goes by")

// find looks for the paper that an entry names. Every query's ids and titles come through here.
func (e *Engine) find(entry Entry) (find.Outcome, error) { return e.findBy(find.Entry, entry) }

// findBy first tries an entry that is plain text as an id, which is the usual case and needs no parsing.
func (e *Engine) findBy(search func(*snapshot.Snapshot, *record.Record) (find.Outcome, error), entry Entry) (find.Outcome, error) {
	if text := entry.text(); text != "" {
		papers, err := e.papersWithID(text)
		if err != nil {
			return find.Outcome{}, err
		}
		if len(papers) == 1 {
			return find.Outcome{Match: papers[0]}, nil
		}
		papers, err = e.papersWithKey(text)
		switch {
		case err != nil:
			return find.Outcome{}, err
		case len(papers) == 1:
			return find.Outcome{Match: papers[0]}, nil
		case len(papers) > 1:
			return find.Outcome{Candidates: papers, Doubt: "several sources have this key"}, nil
		}
	}
	return search(e.snapshot, entry.citation())
}

// findOne returns the paper that a text names, or an error that wraps ErrNotFound.
func (e *Engine) findOne(text string) (*snapshot.Paper, error) {
	found, err := e.find(ParseEntry(text))
	switch {
	case err != nil:
		return nil, err
	case found.Match != nil:
		return found.Match, nil
	case len(found.Candidates) == 0:
		return nil, fmt.Errorf("%w %q", ErrNotFound, clip(text))
	}
	var ids []string
	for _, p := range found.Candidates {
		ids = append(ids, p.ID())
	}
	return nil, fmt.Errorf("%w %q: it may be %s", ErrNotFound, clip(text), strings.Join(ids, " or "))
}

// papersWithID tries an id as it is written, and then in its full form, such as "doi:…" for a URL.
func (e *Engine) papersWithID(id string) ([]*snapshot.Paper, error) {
	papers, err := e.snapshot.Find(id)
	if err != nil || len(papers) > 0 {
		return papers, err
	}
	if full := record.ParseID(id); full != "" {
		return e.snapshot.Find(full)
	}
	return nil, nil
}

// papersWithKey tries a key in every source. Without its source, a key would otherwise be
// parsed as a title, and fit no paper.
func (e *Engine) papersWithKey(key string) ([]*snapshot.Paper, error) {
	if strings.Contains(key, " ") {
		return nil, nil
	}
	sources, err := e.sources()
	if err != nil {
		return nil, err
	}
	var papers []*snapshot.Paper
	for _, source := range sources {
		found, err := e.snapshot.Find(source + ":" + key)
		if err != nil {
			return nil, err
		}
		papers = append(papers, found...)
	}
	return slices.CompactFunc(papers, func(a, b *snapshot.Paper) bool { return a.Number == b.Number }), nil
}
