package match

import (
	"strconv"
	"strings"
)

// Catalogues give some works a wrong year, such as that of a later copy. A citation still
// finds such a work, but prefers any version whose year agrees.

const (
	// usualDelay is the most years by which a citation's year follows that of the arXiv id.
	usualDelay = 2
	// severalAuthors is how many must agree for a title to overrule a year.
	severalAuthors = 3
)

// ArXivMonth returns when an arXiv id was given out, or zeros if it is none.
func ArXivMonth(id string) (year, month int) {
	const firstYear = 1991
	digits := id[strings.IndexByte(id, '/')+1:]
	if len(digits) < len("yymm") || !isNumber(digits[:len("yymm")]) {
		return 0, 0
	}
	yymm, _ := strconv.Atoi(digits[:len("yymm")])
	year, month = 1900+yymm/100, yymm%100
	if month < 1 || month > 12 {
		return 0, 0
	}
	if year < firstYear {
		year += 100
	}
	return year, month
}

// citesArXivYear reports whether the citation's year fits the work's arXiv id.
func (c *comparison) citesArXivYear() bool {
	posted, _ := ArXivMonth(c.work.record.ArXiv)
	delay := c.citation.outlet.year - posted
	return 0 <= delay && delay <= usualDelay
}

// findMisdatedWork lets the very title and several authors overrule the year. That earns the
// least score that matches.
func (c *comparison) findMisdatedWork() {
	has := func(f feature) bool { return c.counts[f] > 0 }
	yearsDiffer := has(yearsApart) || has(citedBeforePreprint) || has(citedArXivYear)
	sameTeam := (has(sameAuthors) || has(someAuthors)) && 1+int(c.counts[furtherAuthor]) >= severalAuthors
	if !yearsDiffer || !has(sameTitle) || !sameTeam {
		return
	}
	mayBeEdition := c.citation.outlet.isBook() || c.work.outlet.isBook()
	appearedElsewhere := c.volume == differ || c.pages == differ || has(otherDOI) || has(otherForm)
	posted, _ := ArXivMonth(c.work.record.ArXiv)
	isOtherVersion := appearedElsewhere || c.citation.outlet.year < posted
	if !mayBeEdition && (!isOtherVersion || has(citedArXivYear)) {
		c.minScore = max(c.minScore, Threshold)
	}
}
