package citation

import (
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/record"
)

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
	{familyCommaInitials, []nameForm{familyCommaInitials, initialsFirst}, true},
	{familyInitials, []nameForm{familyInitials}, false},
	{familyCommaGiven, []nameForm{givenFirst, familyCommaGiven}, false},
	{givenFirst, []nameForm{givenFirst}, false},
}

type nameList struct {
	names    []string
	words    int // taken by the list
	distinct bool
	etAl     bool
}

// readAuthors sets r.Authors from the start of words, and returns the other words.
func readAuthors(r *record.Record, words []word) remainder {
	list := scanNames(words, false)
	if list.words == 0 {
		return readOrganisation(r, words)
	}
	rest := remainder{words[list.words:], words[list.words-1].end() == ','}
	if !list.distinct && !list.etAl && !looksLikeAuthors(list, words[list.words-1], rest.words) {
		return readOrganisation(r, words)
	}
	r.Authors = list.names
	return rest
}

// looksLikeAuthors tells "Leo Breiman. Random forests. 2001" from a title such
// as "Random Forests: A Review".
func looksLikeAuthors(list nameList, last word, rest []word) bool {
	if len(rest) < 2 {
		return false
	}
	dated := slices.ContainsFunc(rest, func(w word) bool { return Year(string(w)) != 0 })
	switch {
	case closingQuote(rest[0]) != "" && last.closed() && last.end() != ':':
		return true
	case rest[0].year() != 0:
		return last.closed() && last.end() != ':' || rest[0][0] == '(' || len(list.names) > 1 && rest[0].closed()
	case last.end() == '.':
		return dated || len(list.names) > 2
	default:
		return dated && (len(list.names) > 2 || last.end() == ',' && len(list.names) > 1 ||
			slices.ContainsFunc(rest, func(w word) bool { return w.in(venueWords) }) && len(list.names) > 1 ||
			last.end() == ',' && (startsWithVenue(rest) || strings.Contains(list.names[0], ".")))
	}
}

// readOrganisation reads an author that is known only by the date after it:
// "World Health Organization. (2020). Title."
func readOrganisation(r *record.Record, words []word) remainder {
	for i := 1; i < min(len(words)-2, 8) && (words[i-1].capitalised() || words[i-1].in(joiners)); i++ {
		w := words[i]
		if w.year() != 0 && w.end() == '.' && (w[0] == '(' || words[i-1].end() == '.') && !startsWithVenue(words[i+1:]) {
			r.Authors = []string{strings.TrimRight(join(words[:i]), ".,")}
			return remainder{words: words[i:]}
		}
	}
	return remainder{words: words}
}

// scanNames reads the list of names at the start of words in the first style
// that fits. If whole, the list is known to fill words, and only that fits.
func scanNames(words []word, whole bool) nameList {
	for i, style := range nameStyles {
		if whole && i == 0 {
			style.others = []nameForm{givenFirst}
		}
		list := style.scan(words)
		if i == 0 && !whole && list.words > 0 {
			// "J. Smith and Ann Lee." mixes two forms, which its "and" gives away.
			mixed := nameStyle{initialsFirst, []nameForm{givenFirst}, true}.scan(words)
			if mixed.words > list.words && words[mixed.words-1].end() == '.' && slices.ContainsFunc(words[list.words:mixed.words], isAnd) {
				list = mixed
			}
		}
		if list.words > 0 && (!whole || list.words == len(words)) {
			return list
		}
	}
	return nameList{}
}

func (s nameStyle) scan(words []word) nameList {
	list := nameList{distinct: s.distinct}
	forms := []nameForm{s.first}
	for at, final := 0, false; ; forms = s.others {
		name, n := readName(forms, words[at:])
		if n == 0 {
			break
		}
		at += n
		if at < len(words) && words[at].in(suffixes) && words[at].closed() {
			at++
		}
		list.names, list.words = append(list.names, name), at
		rest, end := words[at:], words[at-1].end()
		if n := etAl(rest); n > 0 {
			list.words, list.etAl = at+n, true
			break
		}
		if len(rest) == 0 || end == ':' {
			break
		}
		if isAnd(rest[0]) && (!final || end != ',') {
			at, final = at+1, true
		} else if final || end != ',' && end != ';' {
			break
		} else if isEllipsis(rest[0]) {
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
		if name, n := form(words); n > 0 && (words[n-1].closed() || endsName(words[n:])) {
			return name, n
		}
	}
	return "", 0
}

func endsName(rest []word) bool {
	return len(rest) == 0 || isAnd(rest[0]) || etAl(rest) > 0 || rest[0][0] == '(' || rest[0].year() != 0 ||
		closingQuote(rest[0]) != "" || rest[0].in(suffixes)
}

func isAnd(w word) bool { return w == "and" || w == "&" || w == "AND" || w == "und" }

func isEllipsis(w word) bool { return w == "..." || w == "…" }

// etAl returns the number of words in the "et al." that words start with.
func etAl(words []word) int {
	if len(words) > 1 && (words[0].is("et") && words[1].is("al") || words[0] == "and" && words[1].is("others")) {
		return 2
	}
	return 0
}

// isInitials accepts "J.", "J.-P.,", "Yu." and, unless dotted is asked for, "JK".
func isInitials(w word, dotted bool) bool {
	s := strings.TrimRight(string(w), ",;:")
	if len(s) > 12 || !w.capitalised() || dotted && !strings.HasSuffix(s, ".") {
		return false
	}
	if s == "Yu." || s == "Ya." || s == "Th." || s == "Ch." || s == "Ph." {
		return dotted
	}
	run, previous := 0, rune(0)
	for _, c := range s {
		switch {
		case c == '.' || isDash(c):
			run = 0
		case unicode.IsUpper(c) || isDash(previous) && unicode.IsLower(c):
			if run++; run > 3 {
				return false
			}
		default:
			return false
		}
		previous = c
	}
	return true
}

// isNamePart accepts "Smith," "O'Neil" and "d'Alembert", and any word of a script without case.
func isNamePart(w word) bool {
	s := strings.TrimRight(string(w), ".,;:")
	upper := false
	for _, c := range s {
		if !unicode.IsLetter(c) && !isDash(c) && c != '\'' && c != '’' && !unicode.IsMark(c) {
			return false
		}
		upper = upper || unicode.IsLetter(c) && !unicode.IsLower(c)
	}
	return upper && len(s) > 1 && (w.end() != '.' || !w.in(venueWords)) && (!w.in(joiners) || w.in(particles)) && !isAnd(w)
}

// family returns how many of the words, at most limit and their particles, make up a name.
func family(words []word, limit int) int {
	n := 0
	for i, w := range words[:min(len(words), limit+3)] {
		switch {
		case n > 0 && w.in(suffixes):
			return n
		case isNamePart(w) && (n == 0 || !isInitials(w, false)):
			n = i + 1
			if limit--; w.closed() || limit == 0 {
				return n
			}
		case w.closed() || w.capitalised() || !w.in(particles):
			return n
		}
	}
	return n
}

// initials returns how many of the words are initials of one name.
func initials(words []word, dotted bool) int {
	n := 0
	for n < min(len(words), 5) && isInitials(words[n], dotted) {
		// In "Smith, J. A study", the article is not an initial.
		if n > 0 && words[n-1].end() == '.' && !words[n].closed() && !endsName(words[n+1:]) {
			break
		}
		if n++; words[n-1].closed() && words[n-1].end() != '.' {
			break
		}
	}
	return n
}

func nameOf(words []word) string { return strings.TrimRight(join(words), ".,;:") }

// inverted returns "Family, Given", keeping the full stop of a last initial.
func inverted(family, given []word) string {
	name, last := nameOf(given), given[len(given)-1]
	if strings.Contains(string(last), ".") && isInitials(last, false) && (len(last.bare()) == 1 || strings.Contains(last.bare(), ".")) {
		name += "."
	}
	return nameOf(family) + ", " + name
}

// initialsFirst reads "J. K. van Smith" and "J.K.Smith".
func initialsFirst(words []word) (string, int) {
	i := initials(words, true)
	if i > 0 && words[i-1].end() != '.' {
		return "", 0
	}
	if i < len(words) {
		w := words[i]
		dot := strings.LastIndexByte(strings.TrimRight(string(w), ".,;:"), '.')
		if dot > 0 && isInitials(w[:dot+1], true) && isNamePart(w[dot+1:]) {
			return nameOf(append(words[:i:i], w[:dot+1], w[dot+1:])), i + 1
		}
	}
	n := family(words[i:], 3)
	if i == 0 || n == 0 {
		return "", 0
	}
	return nameOf(words[:i+n]), i + n
}

// familyCommaInitials reads "van Smith, J. K.".
func familyCommaInitials(words []word) (string, int) {
	n := family(words, 3)
	if n == 0 || words[n-1].end() != ',' {
		return "", 0
	}
	i := initials(words[n:], false)
	// Without a full stop, "Graphs, RNA, and ..." would fit.
	if i == 0 || !strings.Contains(string(words[n+i-1]), ".") && len(words[n].bare()) > 2 {
		return "", 0
	}
	if end := n + i; end < len(words) && words[end-1].end() == '.' && words[end].in(particles) && words[end].closed() {
		i++ // "Berg, J. van,"
	}
	return inverted(words[:n], words[n:n+i]), n + i
}

// familyInitials reads "van Smith JK" and "Smith J. K.".
func familyInitials(words []word) (string, int) {
	n := family(words, 3)
	if n == 0 || words[n-1].closed() {
		return "", 0
	}
	i := initials(words[n:], false)
	if i == 0 {
		return "", 0
	}
	// "John K. Smith, ..." has a middle initial.
	if last, rest := words[n+i-1], words[n+i:]; last.end() == '.' && len(last.bare()) == 1 {
		if f := family(rest, 2); f > 0 && (rest[f-1].closed() && rest[f-1].end() != ':' && f == 1 || !rest[f-1].closed() && endsName(rest[f:]) && f == 1 &&
			(len(rest) < 3 || !isAnd(rest[1]) || rest[2].capitalised())) {
			return "", 0
		}
	}
	return inverted(words[:n], words[n:n+i]), n + i
}

// familyCommaGiven reads "Smith, John K.".
func familyCommaGiven(words []word) (string, int) {
	n := family(words, 2)
	if n == 0 || words[n-1].end() != ',' {
		return "", 0
	}
	given := family(words[n:], 2)
	if given == 0 {
		return "", 0
	}
	// "Ann Lee, Bob Ray" is two people.
	if n > 1 && !words[0].in(particles) && (given > 1 || !words[n].closed()) {
		return "", 0
	}
	if !words[n+given-1].closed() {
		given += initials(words[n+given:], false)
	}
	return inverted(words[:n], words[n:n+given]), n + given
}

// givenFirst reads "John K. van Smith", and what initialsFirst does.
func givenFirst(words []word) (string, int) {
	n := 0
	for i, w := range words[:min(len(words), 6)] {
		switch {
		case i > 0 && w.in(suffixes):
			return givenFirst(words[:i])
		case isInitials(w, false) && (w.end() == '.' && len(w.bare()) != 2 || !w.closed()):
		case isNamePart(w):
			n = i + 1
		case i == 0 || w.closed() || !w.in(particles):
			return fullName(words[:n])
		}
		if n == i+1 && w.closed() {
			break
		}
	}
	return fullName(words[:n])
}

func fullName(words []word) (string, int) {
	if len(words) < 2 {
		return "", 0
	}
	return nameOf(words), len(words)
}

// Names returns the names in a list of authors that is written for print.
func Names(list string) []string {
	words := split(list)
	if list := scanNames(words, true); list.words > 0 {
		return list.names
	}
	return looseNames(words)
}

// looseNames cuts words that are known to be authors at every comma and "and".
func looseNames(words []word) []string {
	var names []string
	start := 0
	for i := 0; i <= len(words); i++ {
		if i < len(words) && !isAnd(words[i]) && (i == start || words[i-1].end() != ',') && etAl(words[i:]) == 0 {
			continue
		}
		if name := nameOf(words[start:i]); strings.ContainsFunc(name, unicode.IsLetter) {
			names = append(names, name)
		}
		if start = i; i == len(words) || etAl(words[i:]) > 0 {
			break
		}
		if isAnd(words[i]) {
			start++
		}
	}
	return names
}
