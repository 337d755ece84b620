package citation

import (
	"slices"
	"strings"
)

// SplitWorks cuts an item of a reference list into the works that it names. Physicists
// put several in one, with remarks between them:
//
//	For reviews see A. Lee, Phys. Rep. 1 (2001) 2; Nucl. Phys. B3 (2002) 4; B. Ray, hep-th/0301001.
//
// The remarks are left out, and a work that has no authors of its own gets those of the
// one before. An item of one work is returned as it is.
func SplitWorks(text string) []string {
	var words []word
	for field := range strings.FieldsSeq(text) {
		words = append(words, word(field))
	}
	if len(words) > maxItemWords {
		return []string{text}
	}
	var works []string
	var authors []word // of the work being read, if they are not among its words
	start := remarkLength(words)
	for at := start + 1; at < len(words); at++ {
		startsPart := isPartLabel(words[at]) && words[at-1].punctuated() && slices.ContainsFunc(words[start:at], datesWork)
		if !startsPart && !mayEndWork(words[start:at]) {
			continue
		}
		next := at + remarkLength(words[at:])
		named := startsWithAuthors(words[next:])
		sameAuthors := words[at-1].end() == ';' && startsWithVenue(words[next:])
		if !named && !sameAuthors || !slices.ContainsFunc(words[next:], datesWork) {
			continue
		}
		work := slices.Concat(authors, words[start:at])
		works = append(works, strings.TrimRight(join(work), ",;"))
		authors = nil
		if !named {
			authors = work[:scanNames(work, false).words]
		}
		start, at = next, next
	}
	if start == 0 {
		return []string{text}
	}
	return append(works, join(slices.Concat(authors, words[start:])))
}

// maxItemWords bounds the time spent on an item, well above what a list of works takes.
const maxItemWords = 2000

// mayEndWork reports whether words could be a whole work that another follows. A comma or
// a full stop also comes before editors, so it counts only after an identifier or a page.
func mayEndWork(words []word) bool {
	last := words[len(words)-1]
	switch {
	case last.end() == ';':
		return slices.ContainsFunc(words, datesWork)
	case !last.punctuated() || last.end() == ':' || len(words) < 4:
		return false
	}
	isPage := leadingDigits(string(last)) > 0 && words[len(words)-2][0] == '(' && words[len(words)-2].year() != 0
	return isPage || arxivIn(last.bare()) != ""
}

// datesWork reports whether w is a year or an identifier, one of which every work has.
func datesWork(w word) bool { return Year(string(w)) != 0 || isLink(string(w)) }

// startsWithAuthors reports whether words start with names that have initials, and that
// are not those of editors.
func startsWithAuthors(words []word) bool {
	list := scanNames(words, false)
	return list.distinct && list.words > 0 && list.words < len(words) && !words[list.words-1].in(editors) &&
		!words[list.words].in(editors)
}

// remarkEnds are the last words of what may stand before a work's authors.
var remarkEnds = setOf(`see also e.g cf and example instance review reviews in by ibid ibidem`)

// remarkLength counts the words of a remark such as "See, e.g.," or "(b)" that lead up to a work.
func remarkLength(words []word) int {
	const maxRemark = 25
	if len(words) == 0 {
		return 0
	}
	if list := scanNames(words, false); list.distinct && list.words > 0 {
		return 0
	}
	if isPartLabel(words[0]) {
		return 1
	}
	refers := false
	for i, w := range words[:min(len(words)-1, maxRemark)] {
		if datesWork(w) {
			break
		}
		opensRemark := i == 0 && w.in(remarkEnds) && !w.is("in") && !w.is("review")
		refers = refers || opensRemark || w.is("see") || w.is("cf")
		rest := words[i+1:]
		if isPartLabel(rest[0]) && w.punctuated() && startsWithAuthors(rest[1:]) {
			return i + 2
		}
		if refers && w.in(remarkEnds) && (startsWithAuthors(rest) || i == 0 && startsWithVenue(rest)) {
			return i + 1
		}
	}
	return 0
}

// isPartLabel accepts the "(b)" or "b)" that chemists put before each work of an item.
func isPartLabel(w word) bool { return len(w.bare()) == 1 && w.end() == ')' && !hasDigit(string(w)) }
