package citation

import (
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
)

// SameAuthors stands in for the rule that some styles print in place of the authors of the
// reference before. It looks like a name, so that the rest is parsed as usual.
const SameAuthors = "A. Same"

// A nameForm is a way of writing a name. It returns the name at the start of
// words and the number of words that it takes, or zero.
type nameForm func(words []word) (name string, n int)

// A nameStyle is how a list writes its first name, and how it may write the others.
type nameStyle struct {
	first  nameForm
	others []nameForm
	// distinct says that titles hardly ever start like this.
	distinct bool
}

var nameStyles = []nameStyle{
	{initialsFirst, []nameForm{initialsFirst}, true},
	{familyCommaInitials, []nameForm{familyCommaInitials, initialsFirst, familyInitials}, true},
	{leadingFamilyInitials, []nameForm{familyInitials, familyCommaInitials}, false},
	{familyCommaGiven, []nameForm{givenFirst, familyCommaGiven}, false},
	{givenFirst, []nameForm{givenFirst}, false},
}

// A nameList is the authors that a reference starts with, as read in one style of writing names.
type nameList struct {
	names    []string
	words    int  // taken by the list
	style    int  // its place in nameStyles, from 1
	distinct bool // as in its nameStyle
	etAl     bool
}

// readAuthors sets r.Authors from the start of words, and returns the other words.
func readAuthors(r *record.Record, words []word) remainder {
	list := scanNames(words, false)
	if list.words == 0 {
		return readOrganisation(r, words)
	}
	rest := remainder{words: words[list.words:], commas: words[list.words-1].end() == ','}
	if !list.distinct && !list.etAl && !looksLikeAuthors(list, words[list.words-1], rest.words) {
		return readOrganisation(r, words)
	}
	r.Authors = list.names
	if n := collaborationLength(rest.words); n > 0 {
		return remainder{words: rest.words[n:], commas: true}
	}
	// A date ahead shows that the list goes on with names of no known form.
	if n := namesBeforeDate(rest.words); n > 0 && (rest.commas || isAnd(rest.words[0])) {
		r.Authors = append(r.Authors, looseNames(rest.words[:n])...)
		rest.words = rest.words[n:]
	}
	return rest
}

// collaborationLength returns the number of words in the "[ATLAS]," that INSPIRE puts after the authors.
func collaborationLength(words []word) int {
	const maxWords = 6
	if len(words) == 0 || words[0][0] != '[' || words[0].year() != 0 {
		return 0
	}
	return 1 + slices.IndexFunc(words[:min(len(words), maxWords)], func(w word) bool { return strings.HasSuffix(string(w), "],") })
}

// namesBeforeDate returns how many words stand before a date that has a title
// after it, or zero unless they could all be names.
func namesBeforeDate(words []word) int {
	const maxWords = 40
	for i := 1; i < min(len(words)-2, maxWords) && mayBeInName(words[i-1]); i++ {
		w := words[i]
		if w.year() != 0 && (w[0] == '(' || w.end() == '.' && words[i-1].punctuated()) {
			if !startsWithTitle(words[i+1:]) {
				return 0
			}
			return i
		}
	}
	return 0
}

// startsWithTitle reports whether the words after a date are a title, and not a journal,
// its numbers or more names.
func startsWithTitle(words []word) bool {
	first := words[0]
	isDetail := leadingDigits(first.bare()) > 0 || first.in(pageLeads) || first.in(volumeLeads)
	if isDetail || startsWithVenue(words) {
		return false
	}
	return slices.ContainsFunc(words, func(w word) bool { return !mayBeInName(w) })
}

func mayBeInName(w word) bool {
	if hasDigit(string(w)) || strings.ContainsRune(`"“„«`, w.first()) {
		return false
	}
	return !unicode.IsLower(w.first()) || w.in(joiners) || w.in(particles) || w == "et" || w.is("al")
}

// looksLikeAuthors tells "Leo Breiman. Random forests. 2001" from a title such
// as "Random Forests: A Review". last is the last word of the list, and rest follows it.
func looksLikeAuthors(list nameList, last word, rest []word) bool {
	if len(rest) < 2 {
		return false
	}
	next := rest[0]
	several, many := len(list.names) > 1, len(list.names) > 2
	endsList := last.punctuated() && last.end() != ':' // a colon leads to a subtitle
	if endsList && closingQuote(next) != "" {
		return true
	}
	if next.year() != 0 {
		hasNumbers := slices.ContainsFunc(rest[1:], func(w word) bool { return hasDigit(string(w)) })
		if isInitials(last, false) && (several || hasNumbers) {
			return true // IOP's "Lee A 1995 Phys. Rev. 75 9724"
		}
		return endsList || next[0] == '(' || next[0] == '[' || several && (next.punctuated() || hasNumbers)
	}

	dated := slices.ContainsFunc(rest, func(w word) bool { return Year(string(w)) != 0 })
	switch {
	case last.end() == '.':
		return dated || many
	case !dated:
		return false
	case many:
		return true
	case last.end() == ':':
		hasDetails := slices.ContainsFunc(rest[:len(rest)-1], word.punctuated)
		if hasDetails && strings.Contains(list.names[0], ",") {
			return true // "Holt, Mira: Ropework, Berlin 2004"
		}
	case last.end() == ',':
		hasInitial := strings.Contains(list.names[0], ".")
		return several || hasInitial || startsWithVenue(rest)
	}
	return several && slices.ContainsFunc(rest, func(w word) bool { return w.in(venueWords) })
}

// readOrganisation reads an author that is known only by what comes after it:
// "World Health Organization. (2020). Title." or "WHO. The title. Geneva; 2020."
func readOrganisation(r *record.Record, words []word) remainder {
	n := namesBeforeDate(words)
	if n > 0 && !words[n].punctuated() && !words[n-1].punctuated() {
		n = 0 // "Hamlet (1603) and its sources"
	}
	if n == 0 {
		n = leadingOrganisationLength(words)
	}
	if slices.ContainsFunc(words[:max(0, n-1)], func(w word) bool { return w.end() == ',' }) {
		r.Authors = looseNames(words[:n])
	} else if n > 0 {
		r.Authors = []string{nameOf(words[:n])}
	}
	return remainder{words: words[n:]}
}

// leadingOrganisationLength returns the length of the first sentence, if that is a name, a
// title follows it, and a year ends the reference. Otherwise it returns zero.
func leadingOrganisationLength(words []word) int {
	const lastWords, shortestTitle = 3, 3
	if !slices.ContainsFunc(words[max(0, len(words)-lastWords):], func(w word) bool { return w.year() != 0 }) {
		return 0
	}
	name := sentenceLength(words)
	title := sentenceLength(words[name:])
	if title < shortestTitle || name+title == len(words) {
		return 0
	}
	if words[name].is("in") || startsWithVenue(words[name:]) {
		return 0
	}
	belongsToTitle := func(w word) bool { return !mayBeInName(w) || w.end() == ':' || w.end() == '?' }
	if slices.ContainsFunc(words[:name], belongsToTitle) {
		return 0
	}
	return name
}

// scanNames reads the list of names at the start of words in the first style
// that fits. If whole, the list is known to fill words, and only that fits.
func scanNames(words []word, whole bool) nameList {
	for i, style := range nameStyles {
		if whole && i == 0 {
			style.others = []nameForm{givenFirst}
		}
		list := style.scan(words)
		if style.distinct && !whole && list.words > 0 {
			// "J. Smith and Ann Lee." and "Ann Lee, J. Smith. 2001. Walks" mix two forms, which
			// an "and" or a date gives away.
			mixed := nameStyle{givenFirst, []nameForm{givenFirst}, true}.scan(words)
			n := mixed.words
			isDated := n+1 < len(words) && words[n].year() != 0 && !hasDigit(string(words[n+1]))
			if n > list.words && words[n-1].end() == '.' && (isDated || slices.ContainsFunc(words[list.words:n], isAnd)) {
				list, i = mixed, 0
			}
		}
		if list.words > 0 && (!whole || list.words == len(words)) {
			list.style = i + 1
			return list
		}
	}
	return nameList{}
}

func (s nameStyle) scan(words []word) nameList {
	list := nameList{distinct: s.distinct}
	forms := []nameForm{s.first}
	at := 0
	sawAnd := false // the name after "and" is the last
	for ; ; forms = s.others {
		name, n := readName(forms, words[at:])
		if n == 0 {
			break
		}
		at += n
		if at < len(words) && words[at].in(suffixes) && words[at].punctuated() {
			at++
		}
		list.names = append(list.names, name)
		list.words = at
		rest := words[at:]
		end := words[at-1].end()
		if n := etAlLength(rest); n > 0 {
			list.words = at + n
			list.etAl = true
			break
		}
		if len(rest) == 0 || end == ':' {
			break
		}
		if isAnd(rest[0]) && (!sawAnd || end != ',') {
			at++
			sawAnd = true
			continue
		}
		if sawAnd || end != ',' && end != ';' {
			break
		}
		if isEllipsis(rest[0]) {
			at++
			if at < len(words) && isAnd(words[at]) {
				at++
			}
		}
	}
	if n := list.words; n > 0 && n < len(words) && words[n].in(editors) {
		list.words++
	}
	return list
}

func readName(forms []nameForm, words []word) (name string, n int) {
	for _, form := range forms {
		if name, n := form(words); n > 0 && (words[n-1].punctuated() || endsName(words[n:])) {
			return name, n
		}
	}
	return "", 0
}

func endsName(rest []word) bool {
	return len(rest) == 0 || isAnd(rest[0]) || etAlLength(rest) > 0 || rest[0][0] == '(' || rest[0].year() != 0 ||
		closingQuote(rest[0]) != "" || rest[0].in(suffixes)
}

func isAnd(w word) bool { return w == "and" || w == "&" || w == "AND" || w == "und" || w == "et" }

func isEllipsis(w word) bool { return w == "..." || w == "…" }

// EndsInEtAl reports whether a list of names says at its end that it leaves some out.
func EndsInEtAl(names string) bool {
	names = strings.TrimRight(names, " \t\r\n{}")
	if strings.HasSuffix(names, "...") || strings.HasSuffix(names, "…") {
		return true
	}
	const longestEnding = len(" {et}~{al}.")
	ending := strings.ToLower(names[max(0, len(names)-longestEnding):])
	return (strings.Contains(ending, "al") || strings.HasSuffix(ending, "others")) && etAlEnding().MatchString(ending)
}

var etAlEnding = lazy.Pattern(`\b(?:et\W+al|others)\W*$`)

// etAlLength returns the number of words in the "et al." that words start with.
func etAlLength(words []word) int {
	if len(words) < 2 {
		return 0
	}
	first, second := words[0], words[1]
	isLatin := first.is("et") && (second.is("al") || second.is("alii"))
	if isLatin || first == "and" && second.is("others") || first == "u." && second.is("a") {
		return 2
	}
	return 0
}

// respellNames returns a reference with semicolons for the slashes in "Lund, Pia/Holt, Mira".
func respellNames(text string) string {
	end := strings.IndexAny(text, "0123456789:;") // the names come before any of these
	if end < 0 || !strings.Contains(text[:end], "/") {
		return text
	}
	words := split(strings.ReplaceAll(text[:end], "/", "; "))
	list := scanNames(words, false)
	slashes := 0
	for _, w := range words[:max(0, list.words-1)] {
		if w.end() == ';' {
			slashes++
		}
	}
	return strings.Replace(text, "/", "; ", slashes)
}

// Names returns the names in a list of authors that is written for print.
func Names(list string) []string {
	words := split(list)
	if list := scanNames(words, true); list.words > 0 {
		return list.names
	}
	return looseNames(words)
}

// IsNames reports whether text is a list of names, and no more.
func IsNames(text string) bool { return scanNames(split(text), true).words > 0 }

// looseNames cuts words that are known to be authors at every comma and "and".
func looseNames(words []word) []string {
	var names []string
	start := 0
	for i := 0; i <= len(words); i++ {
		if i < len(words) && !isAnd(words[i]) && (i == start || words[i-1].end() != ',') && etAlLength(words[i:]) == 0 {
			continue
		}
		if name := nameOf(words[start:i]); strings.ContainsFunc(name, unicode.IsLetter) {
			names = append(names, name)
		}
		start = i
		if i == len(words) || etAlLength(words[i:]) > 0 {
			break
		}
		if isAnd(words[i]) {
			start++
		}
	}
	return names
}

// An Opening is the way in which a reference begins. Those of one list are much alike.
type Opening struct {
	Style int  // how its names are written, from 1; zero if it begins with none
	Dated bool // a year follows the names
}

// Opens returns the way in which text begins. The text may run on past one reference.
func Opens(text string) Opening {
	words := split(respellNames(text))
	list := scanNames(words, false)
	// split leaves out links, so the names may not be the first words of the text.
	if list.words == 0 || list.words == len(words) || !strings.HasPrefix(text, words[0].bare()) {
		return Opening{}
	}
	last, rest := words[list.words-1], words[list.words:]
	if last.in(editors) && rest[0].year() == 0 && last.end() == ',' {
		return Opening{} // the editors of the book that a chapter is in
	}
	dated := rest[0].year() != 0 || (last.end() == ',' || isAnd(rest[0])) && namesBeforeDate(rest) > 0
	if !dated && last.end() == '.' && startsWithVenue(words) {
		return Opening{} // "J. Assoc. Comput. Mach. 12, 3"
	}
	return Opening{Style: list.style, Dated: dated}
}
