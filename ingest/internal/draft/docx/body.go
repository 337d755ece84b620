package docx

import (
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/draft/marker"
	"github.com/citewalk/citewalk/ingest/internal/draft/prose"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
)

// A bodyWriter turns paragraphs into sentences.
type bodyWriter struct {
	prose.Builder
	cited     map[int][]*record.Record // by field; a damaged citation has none
	listed    map[int][]*record.Record // by the number of a paragraph that is a typed reference
	generated map[int]bool             // the fields that print a bibliography or a table of contents
	notes     map[string][]paragraph
}

var (
	generatedField = lazy.Pattern(`^\s*(?:TOC\b|BIBLIOGRAPHY|ADDIN (?:ZOTERO_BIBL|EN\.REFLIST|Mendeley Bibliography))`)
	// silentStyle matches the styles of what is no running text.
	silentStyle = lazy.Pattern(`caption|legend|^(?:sub)?title|^toc|^date|bibliograph|code|verbatim|preformat|affiliation|keyword`)
	// caption matches the start of a caption, but not of "Figure 2 shows".
	caption       = lazy.Pattern(`^(?i:table|fig(?:ure|\.)?)\s*[A-Z]?(?:\d+(?:[.-]\d+)?|[IVX]+)(?:\s*[:|—–]|\.\s|\s+\p{Lu}|\.?$)`)
	headingNumber = lazy.Pattern(`^(?:\d{1,2}(?:\.\d+)*\.?|[IVX]+\.)\s+`)
	// typedHeading matches a usual heading that has no style.
	typedHeading = lazy.Pattern(`(?i)^(?:introduction|background|related work|(?:materials and )?methods?|results|discussion|` +
		`conclusions?|acknowledge?ments?|appendix(?: \w)?)$`)
)

// sentences returns those of the document after its title page, without the items of its list.
func (d *document) sentences(front frontMatter, items []list.Item, cited, listed map[int][]*record.Record) []record.Sentence {
	w := bodyWriter{cited: cited, listed: listed, generated: map[int]bool{}, notes: map[string][]paragraph{}}
	for _, f := range d.fields {
		w.generated[f.outermost] = w.generated[f.outermost] || generatedField().Match(f.instruction)
	}
	for _, p := range d.notes {
		w.notes[p.note] = append(w.notes[p.note], p)
	}
	isItem := map[int]bool{}
	for _, item := range items {
		isItem[item.Line] = true
	}
	for i, p := range d.body {
		title := headingNumber().ReplaceAllLiteralString(p.text, "")
		switch {
		case i < front.length, isItem[p.number]:
		case i >= front.abstractFrom && i < front.abstractTo:
			w.Heading("Abstract")
			w.write(p.withoutStart(len(abstractLabel().FindString(p.text))))
			w.Heading("")
		case p.inTable, silentStyle().MatchString(p.style.name), caption().MatchString(p.text), keywords().MatchString(p.text):
		case p.isHeading(), list.IsHeading(p.text), typedHeading().MatchString(title):
			w.Heading(title)
		default:
			w.write(p)
		}
	}
	return w.Sentences()
}

// write adds a paragraph, and after it its notes.
func (w *bodyWriter) write(p paragraph) {
	if slices.ContainsFunc(p.runs, func(r run) bool { return w.generated[r.field] }) {
		return
	}
	at := prose.Place{Line: p.number}
	var notes []paragraph
	for _, r := range p.runs {
		works, isCitation := w.cited[r.field]
		switch {
		case r.kind == noteMark:
			note := w.notes[r.text]
			delete(w.notes, r.text)
			if works := w.worksOfNote(note); works != nil {
				w.Marker(at, "["+r.text+"]", works, nil)
			} else {
				notes = append(notes, note...)
			}
		case isCitation && works == nil:
			w.Marker(at, r.text, nil, []string{strings.TrimSpace(r.text)})
		case isCitation:
			w.Marker(at, r.shown(), works, nil)
		case r.kind == formula:
			w.Literal(at, r.text)
		default:
			w.Text(at, r.shown())
		}
	}
	w.EndParagraph()
	for _, note := range notes {
		w.write(note)
	}
}

func (r run) shown() string {
	if r.kind == raised {
		return marker.Raise(r.text)
	}
	return r.text
}

// worksOfNote returns the works of a note that does nothing but cite.
func (w *bodyWriter) worksOfNote(note []paragraph) (works []*record.Record) {
	for _, p := range note {
		if typed := w.listed[p.number]; typed != nil {
			works = append(works, typed...)
			continue
		}
		for _, r := range p.runs {
			if w.cited[r.field] == nil && strings.ContainsFunc(r.text, unicode.IsLetter) {
				return nil
			}
			works = append(works, w.cited[r.field]...)
		}
	}
	return works
}

// withoutStart returns the paragraph without the first bytes of its text.
func (p paragraph) withoutStart(n int) paragraph {
	p.runs = slices.Clone(p.runs)
	p.runs[0].text = strings.TrimLeftFunc(p.runs[0].text, unicode.IsSpace)
	for i, r := range p.runs {
		if r.kind != noteMark {
			cut := min(n, len(r.text))
			p.runs[i].text = r.text[cut:]
			n -= cut
		}
	}
	return p
}
