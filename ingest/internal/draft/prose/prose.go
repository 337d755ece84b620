// Package prose cuts the running text of a draft into sentences. The reader of each kind of
// draft feeds it plain text and citation markers, in the order of reading.
package prose

import (
	"slices"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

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

	// The open paragraph: its text with single spaces, where each piece of that came from, and its markers.
	text    []byte
	pieces  []piece
	markers []record.Marker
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
		isBlank := unicode.IsSpace(c) || unicode.IsControl(c)
		switch {
		case !isBlank:
			b.text = utf8.AppendRune(b.text, c)
		case len(b.text) > 0 && b.text[len(b.text)-1] != ' ':
			b.text = append(b.text, ' ')
		}
	}
}

// Marker adds a citation, which reads as text. No sentence ends within it.
func (b *Builder) Marker(at Place, text string, works []*record.Record, unknown []string) {
	start := len(b.text)
	b.Text(at, strings.TrimSpace(text))
	if len(b.text) > start {
		b.markers = append(b.markers, record.Marker{Start: start, End: len(b.text), Works: works, Unknown: unknown})
	}
}

// EndParagraph ends the paragraph, and with it a sentence that lacks its full stop.
func (b *Builder) EndParagraph() {
	text := strings.TrimRight(string(b.text), " ")
	markers := b.markers
	for start := 0; start < len(text); {
		end := sentenceEnd(text, start, markers)
		within := sort.Search(len(markers), func(i int) bool { return markers[i].Start >= end })
		b.add(text[start:end], start, markers[:within])
		markers = markers[within:]
		start = end
		if strings.HasPrefix(text[end:], " ") {
			start++
		}
	}
	b.text, b.pieces, b.markers = b.text[:0], b.pieces[:0], nil
}

// add keeps the sentence that starts at a byte of the paragraph, unless it is a scrap without a word.
func (b *Builder) add(text string, start int, markers []record.Marker) {
	if len(markers) == 0 && !strings.ContainsFunc(text, unicode.IsLetter) {
		return
	}
	markers = slices.Clone(markers)
	for i := range markers {
		markers[i].Start -= start
		markers[i].End -= start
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
