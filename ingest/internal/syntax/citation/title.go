package citation

import (
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/record"
)

// A remainder is what follows the authors of a reference.
type remainder struct {
	words []word
	// commas says that the style parts its fields with commas, not full stops.
	commas bool
	// spaces says that it parts them with nothing but a change of font, as IOP's does.
	spaces bool
}

// readDate reads the "(2001, May 3)." or "2001." that some styles put after the authors.
func readDate(r *record.Record, rest remainder) remainder {
	words := rest.words
	if len(words) == 0 {
		return rest
	}
	first := words[0]
	opensBracketedDate := first[0] == '(' && (first.is("in") || first.in(months)) // "(in press)", "(May 2001)"
	if first.year() == 0 && !first.is("n.d") && !opensBracketedDate {
		return rest
	}
	if first[0] != '(' && !first.punctuated() && len(words) > 1 && !words[1].capitalised() {
		return rest
	}
	n := 1
	if first[0] == '(' {
		n += max(0, slices.IndexFunc(words[:min(len(words), 4)], func(w word) bool { return strings.Contains(string(w), ")") }))
	}
	r.Year = Year(join(words[:n]))
	return remainder{words: words[n:], commas: words[n-1].end() == ',', spaces: isNumber(string(first))}
}

// readTitle sets r.Title from the start of rest, and returns the words after it.
func readTitle(r *record.Record, rest remainder) []word {
	words := rest.words
	if len(words) == 0 {
		return nil
	}
	if title, n := quoted(words); n > 0 {
		r.Title = title
		return words[n:]
	}
	if startsWithVenue(words) && (len(r.Authors) > 0 || words[0].in(venueWords) && words[0].end() == '.') {
		return words
	}
	if len(r.Authors) == 0 {
		return readLoneTitle(r, words)
	}
	end := 1
	for end < len(words) && !endsSentence(words, end) && !startsDetails(words, end, rest.commas) {
		after := words[end:]
		if startsEdition(after) || words[end-1].end() == ',' && (isPlaceAndYear(after) || startsWithVenue(after)) {
			break
		}
		if rest.spaces && unicode.IsLower(words[end-1].first()) && startsWithVenue(after) {
			break
		}
		end++
	}
	r.Title = titleOf(words[:end])
	return words[end:]
}

// startsEdition reports whether words start like "(2nd ed.)", "2nd edn." or "(Rev. ed.)".
func startsEdition(words []word) bool {
	if len(words) < 2 || !words[1].in(editions) {
		return false
	}
	return words[0][0] == '(' || leadingDigits(string(words[0])) > 0
}

// isPlaceAndYear reports whether words are no more than "Berlin 2004" or "Frankfurt am Main 2004".
func isPlaceAndYear(words []word) bool {
	const longestPlace = 3
	place, year := words[:len(words)-1], words[len(words)-1]
	if len(place) == 0 || len(place) > longestPlace || year.year() == 0 {
		return false
	}
	return place[0].capitalised() && place[len(place)-1].capitalised() && !slices.ContainsFunc(place, word.punctuated)
}

// readLoneTitle reads text with no authors that we can tell. All of it is the
// title, unless it has one in quotes, or ends in a date or in details with a date.
func readLoneTitle(r *record.Record, words []word) []word {
	end := len(words)
	if slices.ContainsFunc(words, func(w word) bool { return Year(string(w)) != 0 }) {
		for end = 1; end < len(words) && !startsDetails(words, end, false); end++ {
			if words[end-1].end() == ',' || words[end-1].end() == '.' {
				if title, n := quoted(words[end:min(len(words), end+maxTitleWords)]); n > 0 {
					r.Authors, r.Title = looseNames(words[:end]), title
					return words[end+n:]
				}
			}
			if endsSentence(words, end) && (startsWithVenue(words[end:]) || words[end] == "In:") {
				break
			}
		}
	}
	r.Title = titleOf(words[:end])
	return words[end:]
}

const maxTitleWords = 100

func titleOf(words []word) string {
	title := strings.TrimRight(join(words), ",;: ")
	if last := words[len(words)-1]; strings.Count(string(last), ".") == 1 {
		title = strings.TrimSuffix(title, ".")
	}
	return title
}

// closingQuote returns the marks that may close a quotation that w opens.
func closingQuote(w word) string {
	switch w.first() {
	case '"', '“', '„', '”':
		return `"”“`
	case '‘', '\'':
		return `’'`
	case '«':
		return "»"
	}
	return ""
}

// quoted returns the title in quotes that words start with, and its length in
// words. Punctuation or the end must come with the closing quote, because a
// title may merely start with a quotation.
func quoted(words []word) (title string, n int) {
	marks := closingQuote(words[0])
	if marks == "" {
		return "", 0
	}
	for i, w := range words {
		outer := strings.TrimRight(string(w), ".,;")
		inner := strings.TrimRight(outer, marks)
		if inner == outer || inner == "" && i == 0 {
			continue
		}
		punctuated := len(outer) < len(w) || inner == "" || strings.ContainsAny(inner[len(inner)-1:], ".,?!")
		if punctuated || i == len(words)-1 || words[i+1].is("in") || startsWithVenue(words[i+1:]) {
			title = strings.TrimRight(strings.TrimRight(join(words[:i+1]), ".,;"), marks)
			return strings.TrimRight(strings.TrimSpace(title[len(string(words[0].first())):]), ".,"), i + 1
		}
	}
	return "", 0
}

func sentenceLength(words []word) int {
	n := min(1, len(words))
	for n < len(words) && !endsSentence(words, n) {
		n++
	}
	return n
}

// endsSentence reports whether a sentence ends before words[i].
func endsSentence(words []word, i int) bool {
	last, next := words[i-1], words[i]
	switch last.end() {
	case '.':
		if continuesWithPart(words, i) {
			return false
		}
		if last.in(abbreviations) || strings.HasSuffix(string(last), "..") {
			return false
		}
		isOneLetter := len(last) == len("A.")
		isInitial := isInitials(last, true) && (isOneLetter || strings.Count(string(last), ".") > 1)
		return !isInitial || next.is("in") || startsWithVenue(words[i:]) || isOneLetter && next.capitalised()
	case '?', '!':
		// What follows is a subtitle if it is a sentence of its own.
		if next == "In" || next == "In:" || startsWithVenue(words[i:]) {
			return true
		}
		ahead := words[i:min(len(words), i+maxTitleWords)]
		stop := slices.IndexFunc(ahead, func(w word) bool { return w.end() == '.' || w.end() == '?' })
		return stop < 0 || i+stop == len(words)-1 && hasDigit(string(ahead[stop])) || ahead[stop].in(venueWords)
	}
	return false
}

// continuesWithPart reports whether the full stop before words[i] belongs to the
// numbering in "Walks. II. Long walks". Without it, the parts have one title.
func continuesWithPart(words []word, i int) bool {
	last, next := words[i-1], words[i]
	if next.is("part") || startsWithPartNumber(words[i:]) {
		return true
	}
	if i < 2 || !isPartNumber(last) || next.is("in") || !next.capitalised() || startsWithVenue(words[i:]) {
		return false
	}
	before := words[i-2]
	return last[0] == '.' || before.punctuated() || before.is("part") || isDash(before.first())
}

// startsWithPartNumber reports whether words start like "II. Long walks".
func startsWithPartNumber(words []word) bool {
	number := words[0]
	if !isPartNumber(number) || !number.punctuated() || number.end() == ',' {
		return false
	}
	if len(words) == 1 || !words[1].capitalised() {
		return false
	}
	return len(number) > len("I.") || !startsWithVenue(words) // one letter may start a journal's name
}

func isPartNumber(w word) bool {
	s := strings.TrimPrefix(w.bare(), ".")
	return s != "" && (len(s) <= 2 && isNumber(s) || len(s) <= 4 && strings.Trim(s, "IVX") == "")
}

// isAbbreviated guesses whether the full stop after words[i] is within a journal's name.
func isAbbreviated(words []word, i int) bool {
	w, next := words[i], words[i+1]
	switch {
	case w.in(venueWords) || len(w) <= len("Z."):
		return true
	case i > 0:
		return len(w) <= len("Spectrosc.") && (words[i-1].end() == '.' || words[i-1].in(joiners) && words[0].end() == '.')
	default:
		return len(w) <= len("Stud.") && (next.end() == '.' && len(next) <= len("Struct.") || next.in(venueWords))
	}
}

// startsDetails reports whether the details of publication start at words[i],
// though no sentence ends there.
func startsDetails(words []word, i int, commas bool) bool {
	rest := words[i:]
	w := rest[0]
	last := len(rest) == 1
	if w[0] == '(' {
		if w.year() != 0 {
			return last || w.punctuated() || startsWithVenue(rest[1:])
		}
		// "(Wiley, New York, 1980)"
		return commas && len(rest) < 10 && rest[len(rest)-1].year() != 0 && strings.Contains(string(rest[len(rest)-1]), ")")
	}
	if end := words[i-1].end(); end != ',' && end != '.' && end != ';' {
		return false
	}
	switch {
	case w.year() != 0:
		return last || w.end() == '.' || commas && w.punctuated() || rest[1].in(months)
	case w.in(months):
		return !last && rest[1].year() != 0
	case w.in(volumeLeads) || w.in(pageLeads):
		return !last && leadingDigits(string(rest[1])) > 0 && (commas || !w.capitalised())
	}
	if !commas || words[i-1].end() != ',' {
		return false
	}
	// "Title, Wiley, New York, 1980"
	imprint := len(rest) < 7 && rest[len(rest)-1].year() != 0 &&
		!slices.ContainsFunc(rest, func(w word) bool { return unicode.IsLower(w.first()) })
	isJournalAbbreviation := w.in(venueWords) && w.capitalised() && w.end() == '.'
	return imprint || isJournalAbbreviation || w.is("in") || w.is("preprint") || w.is("proceedings") || startsWithVenue(rest)
}

// startsWithVenue reports whether words start with the name of a journal and a
// volume, as in "Phys. Rev. D 12, 345 (1975)", and so hold no title.
func startsWithVenue(words []word) bool {
	const maxName, maxDetails = 9, 8
	n := 0
	for ; n < min(len(words), maxName) && !hasDigit(string(words[n])) && (n == 0 || !words[n].in(volumeLeads)); n++ {
		w := words[n]
		if !w.capitalised() && (n == 0 || !w.in(joiners)) {
			return false
		}
		if n == 0 {
			continue
		}
		// "Deep Learning. Nature 521" is a title and a journal.
		before := words[n-1]
		if end := before.end(); end == ',' || end == '?' || end == ':' && len(before) > len("A:") || end == '.' && !isAbbreviated(words, n-1) {
			return false
		}
	}
	details := words[n:min(len(words), n+maxDetails)]
	if n == 0 || len(details) == 0 || !hasDigit(string(details[0])) && !details[0].in(volumeLeads) {
		return false
	}
	numbers := 0
	for i, w := range details {
		if hasDigit(string(w)) {
			numbers++
			if strings.ContainsAny(w.bare(), ":;(,") {
				numbers++
			}
		} else if len(w.bare()) > 1 && !w.in(volumeLeads) && !w.in(pageLeads) && !w.in(issueLeads) && !w.in(months) {
			return numbers > 1 && details[i-1].punctuated() || numbers > 2
		}
	}
	return numbers > 1
}
