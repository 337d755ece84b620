package prose

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/record"
)

const (
	stops     = ".?!"
	wideStops = "。？！" // these need no space after them
	closers   = `)]"'”’»`
)

// abbreviations are the words whose full stop ends no sentence, though a capital or a number follows.
var abbreviations = strings.Fields(`al approx ca cf ch chap dr eq eqn eqs fig figs mr mrs ms no nos pp prof ref refs resp
	sec sect secs st tab thm viz vol vs`)

// sentenceEnd returns the end of the sentence that starts at a byte of a paragraph. markers are
// those from there on.
func sentenceEnd(text string, start int, markers []record.Marker) int {
	for at := start; at < len(text); {
		if len(markers) > 0 && at == markers[0].Start {
			at, markers = markers[0].End, markers[1:]
			continue
		}
		stop := at
		c, size := utf8.DecodeRuneInString(text[at:])
		at += size
		if strings.ContainsRune(wideStops, c) {
			return at
		}
		if !strings.ContainsRune(stops, c) {
			continue
		}
		at = len(text) - len(strings.TrimLeft(text[at:], closers))
		// A marker that follows the stop at once, as a superscript does, belongs to this sentence.
		for len(markers) > 0 && markers[0].Start <= at {
			at, markers = max(at, markers[0].End), markers[1:]
		}
		if opensSentence(text[at:]) && (c != '.' || !endsInAbbreviation(text[start:stop])) {
			return at
		}
	}
	return len(text)
}

// opensSentence reports whether what follows a stop is a space and the start of a sentence.
func opensSentence(rest string) bool {
	rest, spaced := strings.CutPrefix(rest, " ")
	first, _ := utf8.DecodeRuneInString(rest)
	return spaced && !unicode.IsLower(first) && !strings.ContainsRune(",;:.)", first)
}

// endsInAbbreviation reports whether the text before a full stop ends in an initial, "e.g" or the like.
func endsInAbbreviation(text string) bool {
	word := text[strings.LastIndexAny(text, " ([")+1:]
	afterDot := word[strings.LastIndexByte(word, '.')+1:]
	first, size := utf8.DecodeRuneInString(afterDot)
	if size == len(afterDot) && unicode.IsLetter(first) {
		return unicode.IsUpper(first) || afterDot != word
	}
	return slices.Contains(abbreviations, strings.ToLower(word))
}
