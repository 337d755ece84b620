package citation

import (
	"strings"
	"unicode"
)

// isInitials accepts "J.", "J.-P.,", "Yu." and, unless dotted is asked for, "JK".
func isInitials(w word, dotted bool) bool {
	s := strings.TrimRight(string(w), ",;:")
	if len(s) > 12 || !w.capitalised() || dotted && !strings.HasSuffix(s, ".") {
		return false
	}
	if s == "Yu." || s == "Ya." || s == "Th." || s == "Ch." || s == "Ph." {
		return dotted
	}
	run := 0 // letters since the last dot or dash
	var previous rune
	for _, c := range s {
		switch {
		case c == '.' || isDash(c):
			run = 0
		case unicode.IsUpper(c) || isDash(previous) && unicode.IsLower(c):
			run++
			if run > 3 {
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
	if !upper || len(s) < 2 || isAnd(w) {
		return false
	}
	if w.end() == '.' && w.in(venueWords) { // "Phys."
		return false
	}
	return !w.in(joiners) || w.in(particles)
}

// familyLength returns how many of the words make up a family name. It has at most limit
// words, beside particles such as "van".
func familyLength(words []word, limit int) int {
	n := 0
	for i, w := range words[:min(len(words), limit+3)] {
		switch {
		case n > 0 && w.in(suffixes):
			return n
		case isNamePart(w) && (n == 0 || !isInitials(w, false)):
			n = i + 1
			limit--
			if w.punctuated() || limit == 0 {
				return n
			}
		case w.punctuated() || w.capitalised() || !w.in(particles):
			return n
		}
	}
	return n
}

// initialsLength returns how many of the words are initials of one name.
func initialsLength(words []word, dotted bool) int {
	n := 0
	for n < min(len(words), 5) && isInitials(words[n], dotted) {
		// In "Smith, J. A study", the article is not an initial.
		if n > 0 && words[n-1].end() == '.' && !words[n].punctuated() && !endsName(words[n+1:]) {
			break
		}
		n++
		if words[n-1].punctuated() && words[n-1].end() != '.' {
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
	i := initialsLength(words, true)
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
	n := familyLength(words[i:], 3)
	if i == 0 || n == 0 {
		return "", 0
	}
	return nameOf(words[:i+n]), i + n
}

// familyCommaInitials reads "van Smith, J. K.".
func familyCommaInitials(words []word) (string, int) {
	n := familyLength(words, 3)
	if n == 0 || words[n-1].end() != ',' {
		return "", 0
	}
	i := initialsLength(words[n:], false)
	// Without a full stop, "Graphs, RNA, and ..." would fit.
	if i == 0 || !strings.Contains(string(words[n+i-1]), ".") && len(words[n].bare()) > 2 {
		return "", 0
	}
	if end := n + i; end < len(words) && words[end-1].end() == '.' && words[end].in(particles) && words[end].punctuated() {
		i++ // "Berg, J. van,"
	}
	return inverted(words[:n], words[n:n+i]), n + i
}

// familyInitials reads "van Smith JK" and "Smith J. K.".
func familyInitials(words []word) (string, int) {
	n := familyLength(words, 3)
	if n == 0 || words[n-1].punctuated() {
		return "", 0
	}
	i := initialsLength(words[n:], false)
	if i == 0 {
		return "", 0
	}
	return inverted(words[:n], words[n:n+i]), n + i
}

// leadingFamilyInitials is familyInitials for the start of a list, where
// "John K." may be the start of "John K. Smith," instead.
func leadingFamilyInitials(words []word) (string, int) {
	name, n := familyInitials(words)
	if n == 0 || words[n-1].end() != '.' || len(words[n-1].bare()) > 1 {
		return name, n
	}
	rest := words[n:]
	f := familyLength(rest, 1)
	if f == 0 || rest[f-1].end() == ':' || !rest[f-1].punctuated() && !endsName(rest[f:]) {
		return name, n
	}
	after := rest[f:]
	if len(after) > 0 && isAnd(after[0]) {
		after = after[1:]
	}
	if rest[f-1].end() != '.' && len(after) > 0 && unicode.IsLower(after[0].first()) && etAlLength(after) == 0 {
		return name, n
	}
	return "", 0
}

// familyCommaGiven reads "Smith, John K.".
func familyCommaGiven(words []word) (string, int) {
	n := familyLength(words, 2)
	if n == 0 || words[n-1].end() != ',' {
		return "", 0
	}
	given := familyLength(words[n:], 2)
	if given == 0 {
		return "", 0
	}
	// "Ann Lee, Bob Ray" is two people.
	if n > 1 && !words[0].in(particles) && (given > 1 || !words[n].punctuated()) {
		return "", 0
	}
	if !words[n+given-1].punctuated() {
		given += initialsLength(words[n+given:], false)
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
		case isInitials(w, false) && (w.end() == '.' && len(w.bare()) != 2 || !w.punctuated()):
		case isNamePart(w):
			n = i + 1
		case i == 0 || w.punctuated() || !w.in(particles):
			return fullName(words[:n])
		}
		if n == i+1 && w.punctuated() {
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
