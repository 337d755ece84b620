package project

import (
	"slices"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/draft/prose"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
	"github.com/citewalk/citewalk/ingest/record"
)

const (
	abstractHeading = "Abstract"
	// displayedFormula and crossReferenceText stand in a sentence for what only typesetting could show.
	displayedFormula   = " … "
	crossReferenceText = "#"
)

// A body is the running text of a draft, while its keys are not yet looked up.
//
// Markup may span lines and citations, so a paragraph is made plain as a whole. An anchor in its
// text stands for each citation, formula and start of a line, and comes through that unchanged.
type body struct {
	plain      func(b *body, source string) string // removes the markup of the draft's language
	paragraphs []paragraph
	anchors    []anchor

	section    string
	open       []byte      // the source of the paragraph so far
	line       tex.Place   // of the last text in open
	notes      []paragraph // these follow the open paragraph
	diversions []diversion
}

type paragraph struct {
	section string
	text    string // plain, with anchors
	cites   bool
}

// An anchor is a citation, a literal or else the start of a line.
type anchor struct {
	tex.Place
	isCitation bool
	mentions   []*mention
	literal    string // for a citation, how it reads if it turns out to be none
}

// An anchor is written as its index between two noncharacters, which Unicode keeps for such use.
const anchorStart, anchorEnd = "\uFDD0", "\uFDD1"

var anchorPattern = lazy.Pattern(anchorStart + `\d+` + anchorEnd)

func (b *body) anchor(a anchor) string {
	b.anchors = append(b.anchors, a)
	return anchorStart + strconv.Itoa(len(b.anchors)-1) + anchorEnd
}

// cutAnchor returns the text before the first anchor, that anchor, and the text after it.
func (b *body) cutAnchor(text string) (before string, a anchor, after string) {
	before, after, _ = strings.Cut(text, anchorStart)
	number, after, _ := strings.Cut(after, anchorEnd)
	if i, err := strconv.ParseUint(number, 10, 0); err == nil && i < uint64(len(b.anchors)) {
		a = b.anchors[i]
	}
	return before, a, after
}

// write adds source text that starts at a place.
func (b *body) write(at tex.Place, source string) {
	for line := range strings.Lines(strings.ReplaceAll(source, anchorStart, "")) {
		if at != b.line && strings.TrimSpace(line) != "" {
			b.line = at
			b.open = append(b.open, b.anchor(anchor{Place: at})...)
		}
		b.open = tex.Append(b.open, line)
		at.Line++
	}
}

func (b *body) writeAnchor(a anchor) { b.open = append(b.open, b.anchor(a)...) }

// cite adds a marker. If all of its mentions are doubtful and none is found, it reads as otherwise.
func (b *body) cite(at tex.Place, mentions []*mention, otherwise string) {
	b.writeAnchor(anchor{Place: at, isCitation: true, mentions: mentions, literal: otherwise})
}

// A diversion takes text out of the open paragraph, as for a footnote, a heading or a figure.
type diversion struct {
	name  string
	outer []byte              // the paragraph that it interrupts
	take  func(source string) // gets the text at its end
}

func (b *body) divert(name string, take func(source string)) {
	b.diversions = append(b.diversions, diversion{name, b.open, take})
	b.open, b.line = nil, tex.Place{}
}

// resume ends the innermost diversion if it has that name, and reports whether it had.
func (b *body) resume(name string) bool {
	last := len(b.diversions) - 1
	if last < 0 || b.diversions[last].name != name {
		return false
	}
	ended, source := b.diversions[last], string(b.open)
	b.open, b.line, b.diversions = ended.outer, tex.Place{}, b.diversions[:last]
	ended.take(source)
	return true
}

// resumeAll ends the diversions that were never closed.
func (b *body) resumeAll() {
	for len(b.diversions) > 0 {
		b.resume(b.diversions[len(b.diversions)-1].name)
	}
}

func discard(string) {}

// note keeps a footnote, unless it is to something that is no running text.
func (b *body) note(source string) {
	if len(b.diversions) == 0 {
		b.notes = append(b.notes, b.paragraph(b.section, source))
	}
}

func (b *body) abstract(source string) {
	b.paragraphs = append(b.paragraphs, b.paragraph(abstractHeading, source))
}

// headingNoise matches a number that is typed in front of a heading, and a stop after it.
var headingNoise = lazy.Pattern(`^(?:\d{1,2}(?:\.\d+)*\.?|[IVX]+\.) +|[.:]$`)

// heading starts a section.
func (b *body) heading(source string) {
	if len(b.diversions) > 0 {
		return
	}
	b.endParagraph()
	var title strings.Builder
	for text := b.plain(b, source); text != ""; {
		before, a, after := b.cutAnchor(text)
		title.WriteString(before + a.literal)
		text = after
	}
	b.section = headingNoise().ReplaceAllLiteralString(strings.TrimSpace(title.String()), "")
	if strings.EqualFold(b.section, abstractHeading) {
		b.section = abstractHeading
	}
}

func (b *body) endParagraph() {
	if len(b.diversions) > 0 {
		b.open = append(b.open, ' ')
		return
	}
	if source := strings.TrimSpace(string(b.open)); source != "" {
		b.paragraphs = append(b.paragraphs, b.paragraph(b.section, source))
	}
	b.paragraphs = append(b.paragraphs, b.notes...)
	b.open, b.line, b.notes = b.open[:0], tex.Place{}, nil
}

// takeBack empties the open paragraph, and returns its source.
func (b *body) takeBack() string {
	source := string(b.open)
	b.open, b.line = b.open[:0], tex.Place{}
	return source
}

func (b *body) paragraph(section, source string) paragraph {
	p := paragraph{section: section, text: b.plain(b, source)}
	for rest := p.text; rest != "" && !p.cites; {
		var a anchor
		_, a, rest = b.cutAnchor(rest)
		p.cites = a.isCitation
	}
	return p
}

// dropTitlePage drops the text just before, as far back as it has no heading and cites nothing.
func (b *body) dropTitlePage() {
	b.endParagraph()
	for _, p := range slices.Backward(b.paragraphs) {
		if p.section != "" || p.cites {
			return
		}
		b.paragraphs = b.paragraphs[:len(b.paragraphs)-1]
	}
}

// sentences cuts the body into sentences, and ties their markers to the entries.
func (d *draft) sentences(entries index) []record.Sentence {
	b := &d.body
	b.resumeAll()
	b.endParagraph()
	var out prose.Builder
	var at prose.Place
	for _, p := range b.paragraphs {
		if !p.cites && list.IsHeading(p.section) { // a typed reference
			continue
		}
		out.Heading(p.section)
		for text := p.text; text != ""; {
			before, a, after := b.cutAnchor(text)
			out.Text(at, before)
			text = after
			if a.File != "" {
				at = prose.Place{File: d.files.label(a.File), Line: a.Line}
			}
			if a.isCitation {
				if text, m := d.marker(a.mentions, entries); text != "" {
					out.Marker(at, text, m.Works, m.Unknown)
					continue
				}
			}
			out.Literal(at, a.literal)
		}
	}
	return out.Sentences()
}
