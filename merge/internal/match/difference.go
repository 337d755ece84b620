package match

import (
	"slices"

	"github.com/citewalk/citewalk/ingest/words"
)

// A difference is what is left when two titles are aligned word by word.
//
// Edit distance over whole titles cannot tell a typo from "X-tree" against
// "TV-tree", and fails when a subtitle is lost. So it is applied only to the
// gaps between the words that the titles share. What it cannot explain there is
// counted by where it stands.
type difference struct {
	shared      int // content words that both have, allowing for typos
	typos       int
	acronyms    int         // the typos that are one word for several
	lookalikes  [][2]string // the typos that may be two different words
	moved       int         // content words that both have, in another order
	replaced    int         // content words in whose place the other title has others
	inserted    int         // content words within one title that the other lacks
	insertedBy  []*Profile  // for each gap with such words, the title that has them
	front, back end
	veto        veto // why the titles cannot name one work, if so
}

// An end is what one title has beyond the other, in front or at the back.
type end struct {
	words  int
	clause bool // it is set off by punctuation, as a subtitle is
	of     *Profile
}

// A gap is a place where two aligned titles have no word in common.
type gap struct {
	a, b        span
	first, last bool // it is at the front, or at the back
}

// A span is the words that one title has in a gap.
type span struct {
	words  []string
	clause bool // punctuation sets it off from the shared words
}

// isOnlySpelling reports whether the titles differ in nothing but typos and stop words.
func (d *difference) isOnlySpelling() bool {
	return d.moved+d.replaced+d.inserted+d.front.words+d.back.words == 0 && d.veto == noVeto
}

// isNone reports whether the titles differ in nothing but stop words.
func (d *difference) isNone() bool { return d.isOnlySpelling() && d.typos == 0 }

// isReworded reports whether the titles differ in more than spelling and whole clauses.
func (d *difference) isReworded() bool {
	loose := func(e end) bool { return e.words > 0 && !e.clause }
	return d.replaced+d.inserted+d.moved > 0 || loose(d.front) || loose(d.back)
}

func compareTitles(a, b *Profile) difference {
	if a.title.letters == b.title.letters {
		return difference{shared: max(a.title.content, b.title.content)}
	}
	var d difference
	x, y := a.title.years(), b.title.years()
	if len(x) > 0 && len(y) > 0 && !overlap(x, y) {
		d.veto = otherTitleYear
	}
	gaps := d.align(&a.title, &b.title)
	for i := range gaps {
		d.forgiveSpelling(&gaps[i])
		gaps[i].dropRemarks()
	}
	d.forgiveOrder(gaps)
	for _, g := range gaps {
		if g.first || g.last {
			g.a.words = dropOtherFields(g.a.words, a, b, g.first)
			g.b.words = dropOtherFields(g.b.words, a, b, g.first)
		}
		d.count(g, a, b)
	}
	return d
}

// align finds the common subsequence of content words that has the most letters, and returns
// the gaps in it.
func (d *difference) align(a, b *title) []gap {
	const maxWordLetters = 16
	x, y := a.words, b.words
	// best[i*width+j] is the most letters that x[i:] and y[j:] have in common.
	width := len(y) + 1
	var onStack [20 * 20]int16
	best := slices.Grow(onStack[:0], (len(x)+1)*width)[:(len(x)+1)*width]
	for i := len(x) - 1; i >= 0; i-- {
		for j := len(y) - 1; j >= 0; j-- {
			best[i*width+j] = max(best[(i+1)*width+j], best[i*width+j+1])
			if x[i] == y[j] && !words.IsStop(x[i]) {
				best[i*width+j] = best[(i+1)*width+j+1] + int16(min(len(x[i]), maxWordLetters))
			}
		}
	}
	var gaps []gap
	fromX, fromY := 0, 0
	endGap := func(i, j int) {
		if i > fromX || j > fromY {
			gaps = append(gaps, gap{a.span(fromX, i), b.span(fromY, j), fromX == 0, i == len(x) && j == len(y)})
		}
	}
	for i, j := 0, 0; i < len(x) && j < len(y); {
		switch {
		case x[i] == y[j] && !words.IsStop(x[i]):
			endGap(i, j)
			d.shared++
			i, j = i+1, j+1
			fromX, fromY = i, j
		case best[(i+1)*width+j] >= best[i*width+j+1]:
			i++
		default:
			j++
		}
	}
	endGap(len(x), len(y))
	return gaps
}

func (t *title) span(from, to int) span {
	s := span{words: t.words[from:to:to]}
	if from > 0 {
		// The punctuation may come one word late, if that word is a misspelt shared one.
		s.clause = t.startsClause(from) || from+1 < to && t.startsClause(from+1)
		return s
	}
	for to > 1 && !t.startsClause(to) && words.IsStop(t.words[to-1]) {
		to--
	}
	s.clause = t.startsClause(to)
	return s
}

// dropRemarks takes out of a gap within the titles a clause such as "(panel session)".
// stripMarks has dealt with those at the end.
func (g *gap) dropRemarks() {
	isOther := func(word string) bool { return !remarkWords[word] }
	for _, s := range [...]*span{&g.a, &g.b} {
		if s.clause && !g.first && !g.last && !slices.ContainsFunc(s.words, isOther) {
			s.words = nil
		}
	}
}

// forgiveOrder takes out the words that both titles have in different places.
func (d *difference) forgiveOrder(gaps []gap) {
	takeFromB := func(word string) bool {
		for i := range gaps {
			b := &gaps[i].b
			at := slices.IndexFunc(b.words, func(other string) bool { return isTypo(word, other) })
			if at >= 0 {
				d.noteLookalike(word, b.words[at])
				b.words = slices.Delete(b.words, at, at+1)
				d.shared++
				d.moved++
				return true
			}
		}
		return false
	}
	for i := range gaps {
		gaps[i].a.words = slices.DeleteFunc(gaps[i].a.words, takeFromB)
	}
}

// dropOtherFields returns nil for the words at one end of a title if most belong to other
// fields: names, initials, a year, the venue. Else it returns them all.
func dropOtherFields(list []string, a, b *Profile, front bool) []string {
	evident, ofVenue, ofTitle := false, 0, 0
	for _, word := range list {
		switch {
		case citationWords[word] || isYear(word) || a.hasName(word) || b.hasName(word):
			evident = true
		case slices.Contains(a.outlet.venue.words, word) || slices.Contains(b.outlet.venue.words, word):
			if front {
				ofTitle++
			} else {
				ofVenue++
			}
		case len(word) > 2 && !isNumber(word):
			ofTitle++
		}
		if 3*ofTitle > len(list) {
			return list
		}
	}
	// Titles use the words of venues too, so on their own it takes a venue's whole name.
	isWhole := func(v *venue) bool { return len(v.words) > 0 && ofVenue >= len(v.words) }
	if evident || isWhole(&a.outlet.venue) || isWhole(&b.outlet.venue) {
		return nil
	}
	return list
}

// citationWords are common in a formatted reference, and rare in a title.
var citationWords = set(`acm al appear conf conference ed editor editors eds et ieee intl journal pages pp press proc
	proceedings submitted symposium tech technical trans university vol workshop`)

// count adds what remains of a gap between the titles of a and b.
func (d *difference) count(g gap, a, b *Profile) {
	if v := vetoByWords(g.a.words, g.b.words, g.first); v != noVeto {
		d.veto = v
	}
	longer, shorter, owner := g.a, g.b, a
	if len(g.b.words) > len(g.a.words) {
		longer, shorter, owner = g.b, g.a, b
	}
	switch {
	case len(longer.words) == 0:
	case len(shorter.words) > 0:
		d.replaced += len(shorter.words)
		d.inserted += len(longer.words) - len(shorter.words)
	case g.first:
		d.front = end{len(longer.words), longer.clause, owner}
	case g.last:
		d.back = end{len(longer.words), longer.clause, owner}
	default:
		d.inserted += len(longer.words)
		d.insertedBy = append(d.insertedBy, owner)
	}
}

// vetoByWords returns why the words of two titles in one gap make them name different works.
func vetoByWords(x, y []string, front bool) veto {
	n, m := numbering(x), numbering(y)
	switch {
	// A first part may go unnumbered, and a lone number in front may be that of a list.
	case n != m && max(n, m) > 1 && (min(n, m) > 0 || !front):
		return otherNumber
	case slices.ContainsFunc(x, isSequel) != slices.ContainsFunc(y, isSequel):
		return sequel
	case len(x)+len(y) == 1 && negations[slices.Concat(x, y)[0]]:
		return negation
	case len(x) == len(y) && slices.ContainsFunc(x, isName) && slices.ContainsFunc(y, isName):
		return otherName
	}
	return noVeto
}

// numbering returns the number of a part, volume or edition that some words give, or zero.
func numbering(list []string) int {
	for i, word := range list {
		n := ordinal(word)
		named := i > 0 && partWords[list[i-1]] || i+1 < len(list) && partWords[list[i+1]]
		opensSubtitle := i == 0 && word[0] == 'i' // as in "II: Theory"
		switch {
		case n > 0 && (named || len(list) == 1 || opensSubtitle):
			return n
		case named && isLetter(word):
			return int(word[0]-'a') + 1
		}
	}
	return 0
}

// isName reports whether a word is too short or too odd to have a synonym.
func isName(word string) bool { return len(word) <= 3 || hasDigit(word) }

func isSequel(word string) bool { return sequelWords[word] }

var (
	partWords   = set("book chapter ed edition edn no part partie teil tome version vol volume")
	sequelWords = set("continued revisited reloaded reconsidered reexamined supplement supplementary retrospective")
	negations   = set("anti no non not pseudo quasi semi super un without")
)
