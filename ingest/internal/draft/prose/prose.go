// Package prose cuts the running text of a draft into sentences. The reader of each kind of
// draft feeds it plain text and citation markers, in the order of reading.
package prose

import (
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
)

// A Place is where a piece of text stands: a file and a line, or a page.
type Place struct {
	File       string
	Line, Page int
}

// A Builder collects the sentences of one draft. Its zero value is ready for use.
type Builder struct {
	section   string
	sentences []record.Sentence

	// The open paragraph: its text with single spaces, where each piece of that came from, and its spans.
	text   []byte
	pieces []piece
	spans  []span
}

// A span is a marker, or else a literal. No sentence ends within it.
type span struct {
	record.Marker
	isLiteral bool
}

// A piece is text that came from one place. It reaches to the start of the next.
type piece struct {
	start int
	place Place
}

// Heading ends the paragraph, and starts a section.
func (b *Builder) Heading(title string) {
	b.EndParagraph()
	b.section = strings.Join(strings.Fields(title), " ")
}

// Text adds to the paragraph. It puts no space before the text, so a word may come in parts.
func (b *Builder) Text(at Place, text string) {
	if len(b.pieces) == 0 || b.pieces[len(b.pieces)-1].place != at {
		b.pieces = append(b.pieces, piece{start: len(b.text), place: at})
	}
	for _, c := range text {
		switch {
		case !isBlank(c):
			b.text = utf8.AppendRune(b.text, c)
		case len(b.text) > 0 && b.text[len(b.text)-1] != ' ':
			b.text = append(b.text, ' ')
		}
	}
}

// Marker adds a citation, which reads as text. No sentence ends within it.
func (b *Builder) Marker(at Place, text string, works []*record.Record, unknown []string) {
	b.addSpan(at, text, span{Marker: record.Marker{Works: works, Unknown: unknown}})
}

// Literal adds a formula or a piece of code. Its case and its punctuation say nothing of where sentences end.
func (b *Builder) Literal(at Place, text string) { b.addSpan(at, text, span{isLiteral: true}) }

func (b *Builder) addSpan(at Place, text string, s span) {
	s.Start = len(b.text)
	b.Text(at, strings.TrimFunc(text, isBlank))
	s.End = len(b.text)
	if s.End > s.Start {
		b.spans = append(b.spans, s)
	}
}

func isBlank(c rune) bool { return unicode.IsSpace(c) || unicode.IsControl(c) }

// EndParagraph ends the paragraph, and with it a sentence that lacks its full stop.
func (b *Builder) EndParagraph() {
	text := strings.TrimRight(string(b.text), " ")
	spans := withOpenPlaces(text, b.spans)
	for start := 0; start < len(text); {
		end := sentenceEnd(text, start, spans)
		within := sort.Search(len(spans), func(i int) bool { return spans[i].Start >= end })
		b.add(text[start:end], start, spans[:within])
		spans = spans[within:]
		start = end
		if strings.HasPrefix(text[end:], " ") {
			start++
		}
	}
	b.text, b.pieces, b.spans = b.text[:0], b.pieces[:0], nil
}

// openPlace matches what authors type where a citation is still to come. LaTeX prints the first form.
var openPlace = lazy.Pattern(`(?i)\[ ?\?+(?:, ?\?+)* ?\]|[\[(](?:citations?|references?|refs?) needed[\])]|\[(?:cite|refs?)\??\]`)

// withOpenPlaces adds a marker for each open place that is typed between the spans of a paragraph.
func withOpenPlaces(text string, spans []span) []span {
	var all []span
	addBetween := func(from, to int) {
		for _, at := range openPlace().FindAllStringIndex(text[from:to], -1) {
			all = append(all, span{Marker: record.Marker{Start: from + at[0], End: from + at[1]}})
		}
	}
	from := 0
	for _, s := range spans {
		addBetween(from, s.Start)
		all = append(all, s)
		from = s.End
	}
	addBetween(from, len(text))
	return all
}

// add keeps the sentence that starts at a byte of the paragraph, unless it is a scrap without a word.
func (b *Builder) add(text string, start int, spans []span) {
	var markers []record.Marker
	for _, s := range spans {
		if !s.isLiteral {
			s.Start -= start
			s.End -= start
			markers = append(markers, s.Marker)
		}
	}
	isLink := strings.Contains(text, "://") && !strings.Contains(text, " ")
	if len(markers) == 0 && (isLink || !strings.ContainsFunc(text, unicode.IsLetter)) {
		return
	}
	later := sort.Search(len(b.pieces), func(i int) bool { return b.pieces[i].start > start })
	at := b.pieces[later-1].place
	b.sentences = append(b.sentences, record.Sentence{
		Text: text, Section: b.section, File: at.File, Line: at.Line, Page: at.Page, Markers: markers,
	})
}

// Sentences ends the paragraph, and returns all the sentences.
func (b *Builder) Sentences() []record.Sentence {
	b.EndParagraph()
	return b.sentences
}
