package engine

import (
	"cmp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
)

// A Draft is a paper that was given as a bibliography, such as a PDF or a LaTeX project.
// A query never recommends the drafts of its seeds. If it reads text and has no About, their
// titles and abstracts take that place.
type Draft struct {
	File     string   `json:"file,omitempty"`
	Title    string   `json:"title"`
	Abstract string   `json:"abstract"`
	Authors  []string `json:"authors,omitempty"`
	// IDs are those of the papers in the corpus that may be the draft itself.
	IDs []string `json:"ids"`
	// Sentences are its body. They are unpublished, and must not leave the user's machine.
	Sentences []Sentence `json:"sentences,omitempty"`
	// Warnings say how the file was taken, where the user may have meant it otherwise.
	Warnings []string `json:"warnings,omitempty"`
}

// A Sentence is a [record.Sentence] whose markers name entries by their numbers.
type Sentence struct {
	Text    string   `json:"text"`
	Section string   `json:"section,omitempty"`
	File    string   `json:"file,omitempty"`
	Line    int      `json:"line,omitempty"`
	Page    int      `json:"page,omitempty"`
	Markers []Marker `json:"markers,omitempty"`
}

// A Marker is a place in a sentence that cites, or is meant to.
type Marker struct {
	// Start and End are its bytes in the sentence's text.
	Start int `json:"start"`
	End   int `json:"end"`
	// Entries are the indexes of those that it cites, in the list that Engine.Drafts was given.
	Entries []int `json:"entries,omitempty"`
	// Unknown are its keys or labels that name no entry.
	Unknown []string `json:"unknown,omitempty"`
}

// Drafts returns the drafts that the entries were read from.
func (e *Engine) Drafts(entries []Entry) ([]Draft, error) {
	var manuscripts []*manuscript
	indexes := map[*record.Record]int{}
	for i, entry := range entries {
		if entry.draft == nil {
			continue
		}
		indexes[entry.record] = i
		if len(manuscripts) == 0 || manuscripts[len(manuscripts)-1] != entry.draft {
			manuscripts = append(manuscripts, entry.draft)
		}
	}
	drafts := []Draft{}
	for _, m := range manuscripts {
		ids, err := e.idsOfDraft(m.own)
		if err != nil {
			return nil, err
		}
		drafts = append(drafts, Draft{
			File: m.file, Title: m.own.Title, Abstract: m.own.Abstract, Authors: m.own.Authors,
			IDs: ids, Sentences: numberMarkers(m.body, indexes), Warnings: m.warnings,
		})
	}
	return drafts, nil
}

// idsOfDraft returns the ids of the papers that may be the draft which own describes.
func (e *Engine) idsOfDraft(own *record.Record) ([]string, error) {
	found, err := e.find(Entry{record: own})
	papers := found.Candidates
	if found.Match != nil {
		papers = append(papers, found.Match)
	}
	ids := []string{}
	for _, p := range papers {
		ids = append(ids, p.ID())
	}
	return ids, err
}

// numberMarkers returns a body in its public form. indexes has the number of each entry's record.
func numberMarkers(body []record.Sentence, indexes map[*record.Record]int) []Sentence {
	var sentences []Sentence
	for _, s := range body {
		sentence := Sentence{Text: s.Text, Section: s.Section, File: s.File, Line: s.Line, Page: s.Page}
		for _, m := range s.Markers {
			marker := Marker{Start: m.Start, End: m.End, Unknown: m.Unknown}
			for _, work := range m.Works {
				if i, ok := indexes[work]; ok {
					marker.Entries = append(marker.Entries, i)
				}
			}
			sentence.Markers = append(sentence.Markers, marker)
		}
		sentences = append(sentences, sentence)
	}
	return sentences
}

// summary returns the draft's abstract or, if it has none, as much of its opening.
func (d *Draft) summary() string {
	const usualAbstractBytes = 1000
	if d.Abstract != "" {
		return d.Abstract
	}
	var opening []string
	size := 0
	for i := 0; i < len(d.Sentences) && size < usualAbstractBytes; i++ {
		opening = append(opening, d.Sentences[i].Text)
		size += len(d.Sentences[i].Text)
	}
	return strings.Join(opening, " ")
}

// admitDrafts keeps a query's drafts out of the results, and lets their texts guide it unless
// the user has said what it is about.
func (r *preparedQuery) admitDrafts(e *Engine, q *Query) error {
	drafts, err := e.Drafts(q.Seeds)
	if err != nil {
		return err
	}
	r.drafts = slices.Concat(drafts, q.Drafts)
	var guides []string
	for _, d := range r.drafts {
		r.notes = append(r.notes, d.Warnings...)
		if err := r.excludeIDs(e, d.IDs); err != nil {
			return err
		}
		text := d.Title + "\n" + d.summary()
		if q.About != "" || !r.readsText || strings.TrimSpace(text) == "" {
			continue
		}
		guides = append(guides, cmp.Or(d.Title, d.File))
		if err := r.admitAbout(text); err != nil {
			return err
		}
	}
	switch {
	case len(guides) == 1:
		r.notes = append(r.notes, "the paper's own words guide the query too: "+clip(guides[0]))
	case len(guides) > 1:
		r.notes = append(r.notes, "the own words of "+counted(len(guides), "paper")+" guide the query too")
	}
	return nil
}

// excludeIDs keeps the papers with these ids out of the results.
func (r *preparedQuery) excludeIDs(e *Engine, ids []string) error {
	for _, id := range ids {
		papers, err := e.papersWithID(id)
		if err != nil {
			return err
		}
		for _, p := range papers {
			r.excluded.Add(e.graph.Node(p.Number))
			r.filtered = true
		}
	}
	return nil
}
