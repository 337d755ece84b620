package project

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/bbl"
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
func (d *draft) lookUp(entries []*bbl.Item) (cited []*bbl.Item, unknown []mention) {
	// The first entry with a key counts. BibTeX does not mind its case.
	exact, folded := map[string]*bbl.Item{}, map[string]*bbl.Item{}
	for _, item := range slices.Backward(entries) {
		exact[item.Key] = item
		folded[fold(item.Key)] = item
	}
	printed := map[string]bool{}
	for _, item := range d.printed {
		printed[fold(item.Key)] = true
	}
	taken, reported := map[*bbl.Item]bool{}, map[string]bool{}
	for _, m := range d.citations {
		switch item := cmp.Or(exact[m.key], folded[fold(m.key)]); {
		case item != nil && !taken[item]:
			taken[item] = true
			cited = append(cited, item)
		case item == nil && !m.doubtful && !printed[fold(m.key)] && !reported[m.key]:
			reported[m.key] = true
			unknown = append(unknown, m)
		}
	}
	for _, item := range entries {
		if d.citesAll && !taken[item] {
			taken[item] = true
			cited = append(cited, item)
		}
	}
	for _, item := range d.printed {
		if !taken[exact[item.Key]] {
			cited = append(cited, item)
		}
	}
	return cited, unknown
}

// send gives the sinks the main draft's title and abstract, and the works that it and its supplements cite.
func (p *Project) send(main *draft, supplements []*draft) error {
	items, err := p.resolve(main)
	if err != nil {
		return err
	}
	have := map[string]bool{}
	for _, d := range supplements {
		for _, item := range items {
			have[item.Key] = item.Key != ""
		}
		more, err := p.resolve(d)
		if err != nil {
			more = []*bbl.Item{{Place: d.start(), Err: err}}
		}
		items = append(items, slices.DeleteFunc(more, func(item *bbl.Item) bool { return have[item.Key] })...)
	}
	if err := p.Sink(p.Files.label(main.main)).Draft(&record.Record{Title: main.title, Abstract: main.abstract}); err != nil {
		return err
	}
	for _, item := range items {
		if err := item.Send(p.Sink(p.Files.label(item.File))); err != nil {
			return err
		}
	}
	return nil
}
