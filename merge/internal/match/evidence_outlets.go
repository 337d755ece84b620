package match

import (
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
)

func (c *comparison) findYears() {
	earlier, later := c.a, c.b
	if later.outlet.year < earlier.outlet.year {
		earlier, later = later, earlier
	}
	if c.undated() {
		c.findYearInVenue(earlier.outlet.venue.year, later.outlet.year)
		return
	}
	gap := later.outlet.year - earlier.outlet.year
	fitsArXivID := earlier == c.citation && c.citesArXivYear()
	switch {
	case gap == 0:
		c.note(sameYear)
	case fitsArXivID && later.Preprint() && !c.located():
		c.note(citedArXivYear)
	case earlier == c.citation && later.Preprint() && !c.located():
		c.object(citedBeforePreprint)
	case c.onePreprint && c.authors == agree && (earlier.Preprint() || gap == 1 || c.title.isNone()):
		c.count(preprintYear, min(gap, 15))
	case c.citing() && gap <= usualDelay && earlier.record.ArXiv != "":
		c.count(citedAfterPreprint, gap)
	case gap == 1 && (c.located() || c.volume == agree):
		c.note(nextYearInVolume)
	case c.located():
		c.note(otherYearAtSamePages)
	case gap == 1 && later.outlet.venue.year == earlier.outlet.year && c.venue != differ:
		c.note(yearInVenue) // proceedings often come out the year after their meeting
	case c.venue == differ && !c.citing():
		c.object(otherYearAndVenue)
		c.count(yearBetween, min(gap, 10))
	case gap > 1 && fitsArXivID:
		c.note(citedArXivYear)
	case gap > 1:
		c.object(yearsApart)
		c.count(yearBetween, min(gap, 10))
	default:
		c.findNextYear()
	}
}

// findYearInVenue compares the year in the venue of an undated record with the other's year.
func (c *comparison) findYearInVenue(inVenue, year int) {
	switch {
	case inVenue == 0 || year == 0:
	case inVenue == year:
		c.note(yearInVenue)
	default:
		c.note(otherYearInVenue)
	}
}

// findNextYear is for records a year apart, of which one may err or be of the online version.
func (c *comparison) findNextYear() {
	switch {
	case c.citing():
		c.note(nextYear)
	case c.venue == agree || max(c.a.Namesakes, c.b.Namesakes) >= 2:
		c.object(nextYearInSeries)
		// A record that errs in its year seldom spells the venue exactly as the other does.
		if c.a.record.Venue == c.b.record.Venue || slices.Contains(c.a.title.words, "annual") {
			c.note(verbatimSeries)
		}
	case c.authors != agree:
		c.note(nextYearWithoutAuthors)
	default:
		c.note(nextYear)
	}
}

// findOutlets compares where the two appeared. A preprint is expected to differ in that.
func (c *comparison) findOutlets() {
	if c.onePreprint {
		if c.located() {
			c.note(samePages)
		}
		return
	}
	c.findVenues()
	switch {
	case c.volume == agree:
		c.note(sameVolume)
	case c.volume == differ && c.pages == agree:
		c.otherVersion(otherVolumeAtSamePages)
	case c.volume == differ:
		c.otherVersion(otherVolume)
	}
	switch {
	case c.pages == agree:
		c.note(samePages)
	case c.pages == differ && c.volume == agree:
		c.otherVersion(otherPagesInVolume)
	case c.pages == differ:
		c.otherVersion(otherPages)
	}
	if a, b := c.a.record.DOIs, c.b.record.DOIs; len(a) > 0 && len(b) > 0 && !overlap(a, b) {
		c.otherVersion(otherDOI)
	}
	c.findForms()
	if c.citing() {
		c.note(citationDiscount)
	}
}

func (c *comparison) findVenues() {
	switch {
	case c.venue == agree:
		c.note(sameVenue)
	case c.venue == unknown:
	case c.citing() || c.undated() || mayBeAcronym(&c.a.outlet.venue, &c.b.outlet.venue):
		c.note(doubtfulVenue)
	default:
		c.note(otherVenue)
	}
}

// otherVersion records a difference in the details of publication. For a citation that is no
// conflict, since the corpus may lack the version that it cites.
func (c *comparison) otherVersion(f feature) {
	if c.citing() {
		c.note(f)
	} else {
		c.object(f)
	}
}

// findForms tells, say, a conference paper from a journal article.
func (c *comparison) findForms() {
	a, b := &c.a.outlet, &c.b.outlet
	// A paper is often cited as the report that it began as.
	mayBeReport := c.undated() && (a.form == record.Report || b.form == record.Report)
	switch {
	case !formsDiffer(a.form, b.form) || c.pages == agree:
	case mayBeReport || c.sameVenueAndNoOtherYear():
		c.note(doubtfulForm)
	default:
		c.otherVersion(otherForm)
	}
}

func (c *comparison) sameVenueAndNoOtherYear() bool {
	return c.venue == agree && (c.undated() || c.a.outlet.year == c.b.outlet.year)
}
