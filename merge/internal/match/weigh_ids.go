package match

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
)

func (s *scale) weighIdentifiers() {
	a, b := s.a.record, s.b.record
	sameDOI := overlap(a.DOIs, b.DOIs)
	switch {
	case a.ArXiv != "" && b.ArXiv != "" && a.ArXiv != b.ArXiv:
		s.veto("the arXiv ids differ")
		s.Exclusive = true
	case a.ArXiv != "" && a.ArXiv == b.ArXiv:
		s.trust("the same arXiv id", true)
	case names(a, b) || names(b, a) || overlap(a.SameAs, b.SameAs):
		s.trust("a shared id", true)
	case sameDOI:
		s.trust("the same DOI", false)
	}
}

// weighExports keeps apart two papers that citewalk exported. The build that made them
// saw all their members and the user's corrections, and this one sees less.
func (s *scale) weighExports() {
	if len(s.a.record.Members) > 0 && len(s.b.record.Members) > 0 {
		s.veto("citewalk exported them as two papers")
		s.Exclusive = true
	}
}

// weighRetractions keeps a notice of retraction from its target. It often has the target's
// title and authors, and a copy of the target may lack the id that the notice names, so
// only a shared identifier joins a notice to anything.
func (s *scale) weighRetractions() {
	a, b := s.a.record, s.b.record
	switch {
	case retracts(a, b) || retracts(b, a):
		s.veto("one is the notice of the other's retraction")
		s.Exclusive = true
	case len(a.Retracts)+len(b.Retracts) > 0 && !s.identified:
		s.veto("one is a notice of retraction, and they share no identifier")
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

// names reports whether a says that it is the same work as b.
func names(a, b *record.Record) bool {
	return len(a.SameAs) > 0 && (slices.Contains(a.SameAs, b.ID()) ||
		slices.ContainsFunc(b.DOIs, func(doi string) bool { return slices.Contains(a.SameAs, "doi:"+doi) }))
}

// trust accepts a shared identifier unless the rest belies it. Identifiers get
// pasted on the wrong record, and a DOI is also shared by the chapters of a book,
// the abstracts of a meeting, and an article and its erratum. A specific id
// never is, so with it the same authors vouch for a changed title.
func (s *scale) trust(what string, specific bool) {
	ta, tb := &s.a.title, &s.b.title
	d := &s.title
	related := 2*d.shared >= min(ta.content, tb.content) && d.shared > 0
	alike := related && d.replaced == 0 && d.decisive == "" && ta.notice == tb.notice
	switch {
	case s.untitled():
		s.identified = s.authors != differ
	case specific:
		s.identified = related || s.authors == agree
	case alike:
		s.identified = s.pages != differ || d.inserted+d.ends[0].words+d.ends[1].words == 0 && s.authors != differ && !ta.generic
	case ta.notice != tb.notice || s.authors == differ || s.pages == differ:
	case s.preprint:
		s.identified = related || s.authors == agree
	default: // translated, or retitled
		s.identified = s.authors == agree && s.pages == agree ||
			3*d.shared >= 2*max(ta.content, tb.content) && d.decisive == "" && !s.isPart()
	}
	if s.identified {
		s.add(identifierPoints, what)
	} else {
		s.add(0, what+", which the other fields belie")
	}
}

func (s *scale) isPart() bool {
	return s.a.outlet.form == record.Chapter || s.b.outlet.form == record.Chapter
}
