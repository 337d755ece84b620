package match

import (
	"math/bits"

	"github.com/citewalk/citewalk/ingest/record"
)

const (
	// shortTitle is the number of content words from which on a title is seldom shared by chance.
	shortTitle = 4
	// longTitle is the number beyond which more words add nothing.
	longTitle = 9
	// maxExtraWords bounds the words that count against a pair at one end of a title.
	maxExtraWords = 8
)

func (c *comparison) findTitles() {
	a, b, d := &c.a.title, &c.b.title, &c.title
	switch {
	case c.untitled():
		if !c.citing() || !c.citesByPlace() {
			c.forbid(missingTitle)
		}
		return
	case d.shared == 0 && !a.generic:
		c.object(noSharedWord)
	case a.generic || b.generic:
		c.findGenericTitle()
		c.findDifference()
	default:
		c.findSharedWords()
		c.findDifference()
	}
	c.forbid(d.veto)
	if a.notice != b.notice {
		c.forbid(onlyOneIsNotice)
	}
}

// findGenericTitle is for a title such as "Editorial", whose words are worth nothing.
func (c *comparison) findGenericTitle() {
	c.note(genericTitle)
	wholeVolumes := c.a.outlet.form == record.Proceedings && c.b.outlet.form == record.Proceedings
	needsPages := !c.bothCurated() && !c.citing() && !wholeVolumes
	if c.authors != agree && !c.located() || c.pages != agree && needsPages {
		c.note(unplacedGenericTitle)
	}
	if wholeVolumes {
		c.countTitleWords(c.title.shared)
		if c.authors == unknown {
			c.note(wholeVolume)
		}
	}
}

// MostNamesakes is the number beyond which more namesakes change no verdict.
const MostNamesakes = 1 << (shortTitle - 1)

func (c *comparison) findSharedWords() {
	shared := c.title.shared
	others := max(c.a.Namesakes, c.b.Namesakes)
	if others > 0 {
		// One other work of this title leaves it four words, and each doubling takes one more.
		c.note(namesakes)
		shared = min(shared, max(1, shortTitle+1-bits.Len(uint(others))))
	}
	c.countTitleWords(shared)
	if c.title.isNone() {
		c.note(sameTitle)
		if c.a.Curated != c.b.Curated && others == 0 && c.authors != agree {
			c.note(onlyCuratedTitle)
		}
	}
	c.note(likenessDiscount)
}

func (c *comparison) countTitleWords(n int) {
	c.count(firstTitleWord, min(n, 1))
	c.count(titleWord, max(0, min(n, shortTitle)-1))
	c.count(furtherTitleWord, max(0, min(n, longTitle)-shortTitle))
}

// findDifference notes what one title has and the other lacks. Between undamaged records that
// usually means a second paper by the same people.
func (c *comparison) findDifference() {
	d := &c.title
	c.findSpelling()
	if d.moved > 0 {
		c.note(movedWords)
	}
	if d.inserted > 0 {
		c.note(insertedWords)
	}
	c.count(looseWord, d.moved+d.inserted)
	c.findEnd(d.front, false)
	c.findEnd(d.back, true)
	if d.replaced > 0 {
		c.object(replacedWords)
		c.count(replacedWord, d.replaced)
	}

	switch {
	case c.located():
		c.note(locatedDiscount)
	case c.undated() && !c.citing():
		c.note(undatedDiscount)
	}
	if c.curatedSourceCovers() {
		c.note(curatedDiscount)
	}
	c.reworded = d.isReworded()
	if c.reworded && c.authors == agree && !c.undated() {
		c.conflict = true
	}
}

// curatedSourceCovers reports whether the curated source of one record can be expected to list
// the other's work too. One source may have only some of a venue's papers, so a dated record
// with words of its own is still taken for another work.
func (c *comparison) curatedSourceCovers() bool {
	switch {
	case c.onePreprint || c.citing():
		return false
	case c.bothCurated():
		return true
	}
	return (c.a.Curated || c.b.Curated) && c.sameVenueAndNoOtherYear() && (c.undated() || c.title.replaced == 0)
}

func (c *comparison) findSpelling() {
	a, b, d := &c.a.title, &c.b.title, &c.title
	c.count(typo, d.typos)
	if c.known.tellsApart(d.lookalikes) && !c.sameAuthorsAndPages() {
		c.object(lookalikeWords)
	}
	switch {
	case c.citing() && (a.symbols != b.symbols || d.isNone() && a.letters != b.letters):
		c.note(smallWord)
	case a.symbols != b.symbols:
		c.note(otherSymbol)
	}
}

// findEnd notes the words that one title has beyond the other, in front or at the back.
func (c *comparison) findEnd(e end, back bool) {
	n := min(e.words, maxExtraWords)
	switch {
	case n == 0:
	case back && e.clause && e.of == c.work:
		c.note(omittedSubtitle)
		if c.title.shared < shortTitle && c.title.typos == 0 && c.authors == agree {
			c.note(citedMainTitle)
		}
	case e.clause || back && !c.citing() && c.other(e.of).title.breaksOff():
		c.note(furtherClause)
		c.count(clauseWord, n)
	case back && c.title.shared >= shortTitle && e.of != c.citation:
		c.note(cutTitle)
		c.count(clauseWord, n)
	default:
		c.note(wordsAtEnd)
		c.count(looseWord, n)
	}
}
