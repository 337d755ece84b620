package project

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/bbl"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/record"
)

var errNoBibliography = errors.New("the draft cites works, but names no bibliography")

// resolve returns the works that a draft cites, and what went wrong on the way.
func (p *Project) resolve(d *draft) ([]*bbl.Item, error) {
	bibliographies := d.bibliographies
	if len(bibliographies) == 0 && !d.hasList {
		// It may be named in a class, in the main file of this chapter, or on pandoc's command line.
		for _, name := range d.neighbours(".bib") {
			bibliographies = append(bibliographies, bibliography{d.start(), name, []string{"."}})
		}
	}
	l := p.readLibrary(d, bibliographies)
	items, unknown := d.lookUp(l.items)
	lacksText := len(d.faults) > 0 && !d.cites() // the citations may be in a file that is missing
	lacksEntries := len(unknown) > 0 || d.citesAll || lacksText && len(bibliographies) > 0
	lacksFile := len(l.faults) > 0 || len(l.items) == 0 && !d.hasList
	if lacksEntries && lacksFile && d.scanner != nil {
		if err := d.readBBL(); err != nil {
			return nil, err
		}
		items, unknown = d.lookUp(l.items)
		lacksEntries = len(unknown) > 0 || len(d.printed) == 0
	}
	if byID := identified(unknown); len(byID) > 0 {
		l.items = append(l.items, byID...)
		items, unknown = d.lookUp(l.items)
		lacksEntries = len(unknown) > 0 || d.citesAll
	}
	hasEntries := len(l.items)+len(d.printed) > 0
	hasSoundBibliography := len(bibliographies) > 0 && len(l.faults) == 0
	if lacksEntries && !hasEntries && !hasSoundBibliography {
		return nil, d.noReferencesError(l)
	}
	if lacksEntries {
		items = append(items, l.faults...)
	}
	where := cmp.Or(strings.Join(l.names, " or "), "the bibliography")
	for _, m := range unknown {
		items = append(items, &bbl.Item{Place: m.Place, Key: m.key, Err: fmt.Errorf("it is cited, but is not in %.200s", where)})
	}
	return append(items, d.faults...), nil
}

// identified returns an entry for each key that is itself an identifier, as "doi:10.1/x" is.
func identified(mentions []*mention) []*bbl.Item {
	var items []*bbl.Item
	for _, m := range mentions {
		work := &record.Record{Key: m.key}
		id := record.ParseID(m.key)
		isOneWord := !strings.ContainsAny(m.key, ":/.") // "W2019" has the form of an OpenAlex id by chance
		if id != "" && !isOneWord && citation.Add(work, id) {
			items = append(items, &bbl.Item{Place: m.Place, Key: m.key, Works: []*record.Record{work}})
		}
	}
	return items
}

// noReferencesError returns the error for a draft of whose references none can be had.
func (d *draft) noReferencesError(l *library) error {
	fault := &bbl.Item{Place: d.start(), Err: errNoBibliography}
	if len(l.faults) > 0 {
		fault = l.faults[0]
	}
	return fmt.Errorf("%s:%d: %w; give a folder or a zip that holds both the draft and its bibliography, or the bibliography alone, or the PDF",
		d.files.label(fault.File), fault.Line, fault.Err)
}

// lookUp returns the cited entries in order of first citation, followed by the references that the
// draft prints anyway. unknown are the first mentions of the keys that neither has.
func (d *draft) lookUp(entries []*bbl.Item) (cited []*bbl.Item, unknown []*mention) {
	library, printed := indexItems(entries), indexItems(d.printed)
	taken, reported := map[*bbl.Item]bool{}, map[string]bool{}
	for _, m := range d.citations {
		for _, key := range d.aliases.expand(m.key, library) {
			item := library.find(key)
			switch {
			case item != nil && !taken[item]:
				taken[item] = true
				cited = append(cited, item)
			case item == nil && !m.doubtful && printed.find(key) == nil && !reported[key]:
				reported[key] = true
				unknown = append(unknown, &mention{Place: m.Place, key: key})
			}
		}
	}
	for _, item := range entries {
		if d.citesAll && !taken[item] {
			taken[item] = true
			cited = append(cited, item)
		}
	}
	for _, item := range d.printed {
		if !taken[library.exact[item.Key]] {
			cited = append(cited, item)
		}
	}
	return cited, unknown
}

// An index finds entries by their keys. The first with a key counts, and BibTeX does not mind its case.
type index struct{ exact, folded map[string]*bbl.Item }

func indexItems(items []*bbl.Item) index {
	x := index{map[string]*bbl.Item{}, map[string]*bbl.Item{}}
	for _, item := range slices.Backward(items) {
		x.exact[item.Key] = item
		x.folded[fold(item.Key)] = item
	}
	return x
}

func (x index) find(key string) *bbl.Item { return cmp.Or(x.exact[key], x.folded[fold(key)]) }

// aliases holds the keys that another key stands for: that of an entry with several, or those of a set.
type aliases map[string][]string

// expand returns the keys that are cited by citing key. An entry's own key goes before an alias.
func (a aliases) expand(key string, entries index) []string {
	if keys := a[key]; keys != nil && entries.exact[key] == nil {
		return keys
	}
	return []string{key}
}
