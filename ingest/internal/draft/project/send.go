package project

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/bbl"
	"github.com/citewalk/citewalk/ingest/record"
)

// send gives the sinks a manuscript: what it says of itself, the works that it and its supplements
// cite, and its sentences. items are those of its main draft.
func (p *Project) send(m *manuscript, items []*bbl.Item) error {
	have := map[string]bool{}
	for _, d := range m.supplements {
		for _, item := range items {
			have[item.Key] = item.Key != ""
		}
		d.hasSiblings = m.hasSiblings
		more, err := p.resolve(d)
		if err != nil {
			more = []*bbl.Item{{Place: d.start(), Err: err}}
		}
		items = append(items, slices.DeleteFunc(more, func(item *bbl.Item) bool { return have[item.Key] })...)
	}
	out := p.Sink(p.Files.label(m.main))
	if err := out.Draft(&record.Record{Title: m.title, Abstract: m.abstract, Authors: m.authors}); err != nil {
		return err
	}
	for _, item := range items {
		if err := item.Send(p.Sink(p.Files.label(item.File))); err != nil {
			return err
		}
	}
	var sentences []record.Sentence
	if out.WantsBody() {
		entries := indexItems(items)
		for _, d := range append([]*draft{m.draft}, m.supplements...) {
			sentences = append(sentences, d.sentences(entries)...)
		}
	}
	return out.Body(sentences)
}

// marker ties the mentions of one citation to entries, and returns how it reads. The text is empty
// if it turns out to be no citation.
func (d *draft) marker(mentions []*mention, entries index) (text string, marker record.Marker) {
	if len(mentions) == 0 {
		return "[?]", marker
	}
	var keys []string
	seen := map[string]bool{}
	for _, m := range mentions {
		shown := "?"
		isCitation := m.isOpen
		for _, key := range d.aliases.expand(m.key, entries) {
			item := entries.find(key)
			isFound := item != nil && len(item.Works) > 0
			switch {
			case !isFound && m.doubtful:
				continue
			case seen[key]:
			case isFound:
				marker.Works = append(marker.Works, item.Works...)
			default:
				marker.Unknown = append(marker.Unknown, key)
			}
			seen[key] = true
			shown, isCitation = m.key, true
		}
		if isCitation {
			keys = append(keys, shown)
		}
	}
	if keys == nil {
		return "", marker
	}
	return "[" + strings.Join(keys, ", ") + "]", marker
}
