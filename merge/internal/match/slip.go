package match

import "github.com/citewalk/citewalk/ingest/record"

// A slip is a wrong year, volume or pages in a record that is otherwise sound. Two records alone
// cannot tell a slip from a second publication, so it takes a vote of their clusters to join them.

// IsAuthoritative reports whether a record is curated or has a DOI, and so is never outvoted.
func IsAuthoritative(r *record.Record, curated bool) bool { return curated || len(r.DOIs) > 0 }

// Authoritative is IsAuthoritative for the profile's record.
func (p *Profile) Authoritative() bool { return IsAuthoritative(p.record, p.Curated) }

// FirstPage returns the number at which a record's pages start, or "".
func FirstPage(r *record.Record) string {
	page, _ := firstNumber(r.Pages)
	return page
}

// sameTitleAndAuthors allows for spelling, and asks for a title that tells one work from another.
func (c *comparison) sameTitleAndAuthors() bool {
	if c.veto != noVeto || c.a.title.generic || c.b.title.generic {
		return false
	}
	sameWords := c.title.isOnlySpelling() && c.counts[lookalikeWords] == 0 && c.counts[otherSymbol] == 0
	return sameWords && c.authors == agree
}

// mayBeOnePublication reports whether a slip could explain how the two outlets differ.
func (c *comparison) mayBeOnePublication() bool {
	a, b := &c.a.outlet, &c.b.outlet
	switch {
	case c.a.Authoritative() && c.b.Authoritative():
		return false
	case c.onePreprint || c.venue == differ || formsDiffer(a.form, b.form):
		return false
	case c.undated() || a.year == b.year:
		return true
	case a.isBook() || b.isBook(): // another edition
		return false
	case c.volume == differ: // the next of a series
		return false
	case c.pages == differ && a.form != b.form: // a conference and a journal may share a name
		return false
	}
	return c.venue == agree
}
