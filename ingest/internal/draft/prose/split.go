package prose

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

const (
	stops     = ".?!…"
	wideStops = "。？！" // these need no space after them
	closers   = `)]"'”’»」）`
)

var (
	// connectives are the abbreviations that never end a sentence.
	connectives = strings.Fields(`cf dr e.g eg i.e ie mr mrs prof viz vs w.r.t`)
	// abbreviations end a sentence only before one of the openers. So do initials.
	abbreviations = strings.Fields(`al alg app approx ca ch chap co cor def eq eqn eqns eqs etc fig figs inc jr lem ltd ms no nos
		p pp prop ref refs resp sec secs sect sp spp st tab thm v vol`)
	// openers are words that often start a sentence, and are no names.
	openers = strings.Fields(`A Also Although An As At Because Both But By Each Finally For From Furthermore Given Hence Here However
		If In It Its Let Moreover Note Now On One Our Since So Some Such That The Their Then There Therefore These They This Thus
		To Using We When While With`)
)

// raisedNumbers matches the superscripts that may follow a stop.
var raisedNumbers = lazy.Pattern(`^[⁰¹²³⁴-⁹]+(?:[,⁻] ?[⁰¹²³⁴-⁹]+)*`)

// sentenceEnd returns the end of the sentence that starts at a byte of a paragraph. spans are
// those from there on.
func sentenceEnd(text string, start int, spans []span) int {
	plainFrom := start // the end of the last span
	for at := start; at < len(text); {
		if len(spans) > 0 && at == spans[0].Start {
			at, spans = spans[0].End, spans[1:]
			plainFrom = at
			continue
		}
		before := text[plainFrom:at]
		c, size := utf8.DecodeRuneInString(text[at:])
		at += size
		isWide := strings.ContainsRune(wideStops, c)
		if !isWide && !strings.ContainsRune(stops, c) {
			continue
		}
		nextSpan := len(text)
		if len(spans) > 0 {
			nextSpan = spans[0].Start
		}
		at = nextSpan - len(strings.TrimLeft(text[at:nextSpan], closers))
		at += len(raisedNumbers().FindString(text[at:nextSpan]))
		if c == '.' && isAbbreviation(before, text[at:]) {
			continue
		}
		for len(spans) > 0 && trails(text, at, spans[0]) {
			at, spans = spans[0].End, spans[1:]
			plainFrom = at
		}
		literalFollows := len(spans) > 0 && spans[0].isLiteral && spans[0].Start == at+1 && text[at] == ' '
		if isWide || opensSentence(text[at:]) || literalFollows && c == '.' {
			return at
		}
	}
	return len(text)
}

// trails reports whether a span is a marker that belongs to the sentence whose stop ends at a byte
// of the text. It follows at once, as a superscript does, or is no part of what comes after it.
func trails(text string, at int, s span) bool {
	if s.isLiteral || s.Start > at+1 {
		return false
	}
	first, _ := utf8.DecodeRuneInString(text[s.Start:])
	standsAlone := s.End == len(text) || opensSentence(text[s.End:])
	return s.Start == at || text[at] == ' ' && !unicode.IsLetter(first) && standsAlone
}

// opensSentence reports whether what follows a stop is a space and the start of a sentence.
func opensSentence(rest string) bool {
	rest, spaced := strings.CutPrefix(rest, " ")
	first, _ := utf8.DecodeRuneInString(strings.TrimPrefix(rest, "("))
	return spaced && !unicode.IsLower(first) && !strings.ContainsRune(",;:.)", first)
}

// isAbbreviation reports whether the full stop between two texts only shortens a word.
func isAbbreviation(before, after string) bool {
	const longest = 16
	before = before[max(len(before)-longest, 0):]
	word := before[strings.LastIndexAny(before, " ([")+1:]
	word = strings.TrimLeft(word, `"'“‘«`)
	if slices.Contains(connectives, strings.ToLower(word)) {
		return true
	}
	lastPart := word[strings.LastIndexAny(word, ".-")+1:]
	letter, size := utf8.DecodeRuneInString(lastPart)
	isInitial := size == len(lastPart) && (unicode.IsUpper(letter) || unicode.IsLetter(letter) && strings.Contains(word, "."))
	if !isInitial && !slices.Contains(abbreviations, strings.ToLower(word)) {
		return false
	}
	next, _, _ := strings.Cut(strings.TrimPrefix(after[:min(len(after), longest)], " "), " ")
	return !slices.Contains(openers, strings.TrimSuffix(next, ","))
}
