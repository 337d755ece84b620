package match

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
)

// findIdentifiers accepts a shared identifier unless the other fields belie it, since
// identifiers get pasted on the wrong record.
func (c *comparison) findIdentifiers() {
	a, b := c.a.record, c.b.record
	var shared feature
	switch {
	case a.ArXiv != "" && b.ArXiv != "" && a.ArXiv != b.ArXiv:
		c.forbid(otherArXivID)
		return
	case a.ArXiv != "" && a.ArXiv == b.ArXiv:
		shared = sameArXivID
	case declaresSame(a, b) || declaresSame(b, a) || overlap(a.SameAs, b.SameAs):
		shared = sameOtherID
	case overlap(a.DOIs, b.DOIs):
		shared = sameDOI
	default:
		return
	}
	switch {
	case c.untitled():
		c.identified = c.authors != differ
	case shared == sameDOI:
		c.identified = c.fitsOneDOI()
	default: // the same authors vouch for a changed title
		c.identified = c.relatedTitles() || c.authors == agree
	}
	if !c.identified {
		c.note(beliedID)
		return
	}
	c.note(shared)
	c.conflict = false // the identifier outweighs a difference in the authors
}

// relatedTitles reports whether at least half of the shorter title's words are in the other.
func (c *comparison) relatedTitles() bool {
	return c.title.shared > 0 && 2*c.title.shared >= min(c.a.title.content, c.b.title.content)
}

// fitsOneDOI asks more than other identifiers need, because one DOI is also shared by the
// chapters of a book, by the abstracts of a meeting, and by an article and its erratum.
func (c *comparison) fitsOneDOI() bool {
	a, b, d := &c.a.title, &c.b.title, &c.title
	switch {
	case a.notice != b.notice:
		return false
	case c.mayAccompany() && (c.pages == differ || c.a.record.DOIs[0] != c.b.record.DOIs[0]):
		return false
	case c.relatedTitles() && d.replaced == 0 && d.veto == noVeto:
		sameWords := d.inserted+d.front.words+d.back.words == 0
		return c.pages != differ || sameWords && c.authors != differ && !a.generic
	case c.authors == differ || c.pages == differ:
		return false
	case c.onePreprint:
		return c.relatedTitles() || c.authors == agree
	case c.authors == agree && c.pages == agree: // a translation
		return true
	}
	chapter := c.a.outlet.form == record.Chapter || c.b.outlet.form == record.Chapter
	return 3*d.shared >= 2*max(a.content, b.content) && d.veto == noVeto && !chapter
}

// findExports keeps apart two papers that citewalk exported. The build that made them
// saw all their members and the user's corrections, and this one sees less.
func (c *comparison) findExports() {
	if len(c.a.record.Members) > 0 && len(c.b.record.Members) > 0 {
		c.forbid(twoExports)
	}
}

// findRetractions keeps a notice of retraction from its target. It often has the target's
// title and authors, and a copy of the target may lack the id that the notice names, so
// only a shared identifier joins a notice to anything.
func (c *comparison) findRetractions() {
	a, b := c.a.record, c.b.record
	switch {
	case retracts(a, b) || retracts(b, a):
		c.forbid(retractionOfOther)
	case len(a.Retracts)+len(b.Retracts) > 0:
		c.forbid(retractionNotice)
	}
}

// findAncillary keeps a data set, an erratum or the like from the paper whose title it bears.
// A citation seldom says that it means one, so there the paper only comes first.
func (c *comparison) findAncillary() {
	switch {
	case !c.mayAccompany():
	case c.citing():
		c.note(citedOtherKind)
	default:
		c.forbid(onlyOneIsAncillary)
	}
}

// mayAccompany reports whether one is ancillary, and the other is not of its type. Many sources
// file a notice as an article, so titles that both say what it is count for more.
func (c *comparison) mayAccompany() bool {
	a, b := c.a.record.Type, c.b.record.Type
	bothNotices := c.a.title.notice != noNotice && c.b.title.notice != noNotice
	return a != b && (a.IsAncillary() || b.IsAncillary()) && !bothNotices
}

// findSources applies the trust that a curated source lists no work twice, except as a
// preprint and its published version.
func (c *comparison) findSources() {
	switch {
	case !c.bothCurated():
	case c.a.record.Source != c.b.record.Source:
		c.note(twoCuratedSources)
	case !c.onePreprint || c.authors != agree:
		c.forbid(listedSeparately)
	}
}

func retracts(notice, work *record.Record) bool {
	return slices.ContainsFunc(notice.Retracts, func(id string) bool { return Carries(work, id) })
}

// Carries reports whether a full id is that of r, or one of its identifiers.
func Carries(r *record.Record, id string) bool {
	doi, isDOI := strings.CutPrefix(id, "doi:")
	return id == r.ID() || id == "arxiv:"+r.ArXiv || isDOI && slices.Contains(r.DOIs, doi) || slices.Contains(r.SameAs, id)
}

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(id string) bool { return slices.Contains(b, id) })
}

// declaresSame reports whether a lists b's id, or one of b's DOIs, as another id of its own.
func declaresSame(a, b *record.Record) bool {
	if len(a.SameAs) == 0 {
		return false
	}
	listed := func(doi string) bool { return slices.Contains(a.SameAs, "doi:"+doi) }
	return slices.Contains(a.SameAs, b.ID()) || slices.ContainsFunc(b.DOIs, listed)
}
