package match

import (
	"math/bits"
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
)

// Threshold is the score at which two records are joined. Ten points are meant
// to multiply the odds of one work against two by about three.
const Threshold = 60

// identifierPoints puts a shared identifier ahead of any other evidence.
const identifierPoints = 200

// A Kind is the main reason for a join.
type Kind uint8

// The kinds of join.
const (
	ByTitle      Kind = iota // title, with authors, year and venue
	ByIdentifier             // a DOI, an arXiv id or another shared id
	ByPreprint               // a preprint and its published version
	ByLocation               // volume, pages and authors, where a title is missing
)

// A Verdict is the outcome of comparing two records.
type Verdict struct {
	Score int
	Kind  Kind
	// Veto, if not empty, says why the records stay apart whatever the score.
	Veto string
	// Conflict says that the records are evidently different works, and not merely
	// too vague to join, so that no cluster may hold both.
	Conflict bool
	// Namesake, which Cites alone sets, says that the title fits and the authors may.
	Namesake bool
	// Evidence is filled by Explain alone.
	Evidence []Evidence
}

// Same reports whether the records describe one work.
func (v Verdict) Same() bool { return v.Veto == "" && v.Score >= Threshold }

// Evidence is one observation and the points that it is worth.
type Evidence struct {
	Points int    `json:"points"`
	Text   string `json:"text"`
}

// Compare weighs the evidence that a and b describe one work. It is symmetric.
func Compare(a, b *Profile) Verdict { return (&scale{a: a, b: b}).weigh() }

// Explain is Compare with the evidence listed.
func Explain(a, b *Profile) Verdict { return (&scale{a: a, b: b, explain: true}).weigh() }

// A scale gathers the evidence on one pair.
type scale struct {
	Verdict
	a, b    *Profile
	explain bool
	// citing says that one record is a citation of a work: its details may be
	// those of a version that the corpus lacks.
	citing bool

	title                         difference
	authors, venue, volume, pages agreement
	preprint                      bool // exactly one is a preprint
	identified                    bool // they share an identifier
}

func (s *scale) add(points int, text string) {
	s.Score += points
	if s.explain {
		s.Evidence = append(s.Evidence, Evidence{points, text})
	}
}

// against is add for evidence that also makes a conflict.
func (s *scale) against(points int, text string) {
	s.add(points, text)
	s.Conflict = true
}

func (s *scale) veto(text string) {
	if s.Conflict = true; s.Veto == "" {
		s.Veto = text
	}
}

func (s *scale) weigh() Verdict {
	// Alignment breaks ties by position, so a fixed order makes it symmetric.
	if s.a.title.letters > s.b.title.letters {
		s.a, s.b = s.b, s.a
	}
	a, b := &s.a.outlet, &s.b.outlet
	s.title = compareTitles(s.a, s.b)
	s.venue, s.volume, s.pages = compareVenues(a, b), compareVolumes(a, b), comparePages(a, b)
	if s.preprint = s.a.Preprint() != s.b.Preprint(); s.preprint {
		s.Kind = ByPreprint
	}
	s.weighAuthors()
	s.weighIdentifiers()
	if s.identified {
		s.Kind, s.Conflict = ByIdentifier, s.Veto != ""
		// The rest only orders the joins of records that share an identifier.
		s.add(min(s.title.shared, 10), "words shared by the titles")
		return s.Verdict
	}
	s.weighTitles()
	s.weighYears()
	s.weighOutlets()
	s.weighSources()
	s.Conflict = s.Conflict && !s.Same()
	return s.Verdict
}

// located reports whether the two name the same place in a journal or volume.
func (s *scale) located() bool {
	return s.pages == agree && s.volume != differ && (s.volume == agree || s.venue == agree)
}

func (s *scale) untitled() bool { return s.a.title.letters == "" || s.b.title.letters == "" }

func (s *scale) weighIdentifiers() {
	a, b := s.a.record, s.b.record
	sameDOI := overlap(a.DOIs, b.DOIs)
	switch {
	case a.ArXiv != "" && b.ArXiv != "" && a.ArXiv != b.ArXiv:
		s.veto("the arXiv ids differ")
	case a.ArXiv != "" && a.ArXiv == b.ArXiv:
		s.trust("the same arXiv id", true)
	case names(a, b) || names(b, a) || overlap(a.SameAs, b.SameAs):
		s.trust("a shared id", true)
	case sameDOI:
		s.trust("the same DOI", false)
	case len(a.DOIs) > 0 && len(b.DOIs) > 0 && !s.preprint && !s.citing:
		s.against(-70, "the DOIs differ")
	}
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
	close := related && d.replaced == 0 && d.decisive == "" && ta.notice == tb.notice
	switch {
	case s.untitled():
		s.identified = s.authors != differ
	case specific:
		s.identified = related || s.authors == agree
	case close:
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

// titlePoints is what a title is worth by the number of its content words.
var titlePoints = [...]int{0, 20, 35, 48, 60, 66, 72, 77, 81, 85}

func (s *scale) weighTitles() {
	ta, tb, d := &s.a.title, &s.b.title, &s.title
	if s.untitled() {
		s.Kind = ByLocation
		if !s.located() || s.authors != agree {
			s.add(-Threshold, "a title is missing, and pages and authors do not make up for it")
		}
		return
	}
	points := titlePoints[min(d.shared, len(titlePoints)-1)]
	switch namesakes := max(s.a.Namesakes, s.b.Namesakes); {
	case d.shared == 0 && !ta.generic:
		s.against(-Threshold, "the titles share no word")
		return
	case ta.generic || tb.generic:
		s.add(0, "a generic title")
		if s.authors != agree && !s.located() || s.pages != agree && !(s.a.Curated && s.b.Curated) && !s.citing && !s.bothVolumes() {
			s.add(-Threshold, "no pages and authors tell it from others of that title")
		}
		if s.bothVolumes() {
			s.add(points+Threshold*btoi(s.authors == unknown), "both are the whole volume")
		}
	case d.isNone():
		s.add(points, "the same title")
		s.weighNamesakes(points, namesakes)
	default:
		s.add(points, "words shared by the titles")
		s.weighNamesakes(points, namesakes)
	}
	s.weighDifference()
	if ta.notice != tb.notice {
		s.veto("only one is an erratum, a comment, a reply or a review")
	}
	if ta.symbols != tb.symbols {
		s.add(-15, "the titles differ in a symbol")
	}
}

func (s *scale) bothVolumes() bool {
	return s.a.outlet.form == record.Proceedings && s.b.outlet.form == record.Proceedings
}

func (d *difference) isNone() bool { return *d == difference{shared: d.shared} }

func (s *scale) weighNamesakes(points, namesakes int) {
	if worth := max(0, 70-14*bits.Len(uint(namesakes))); namesakes > 0 && worth < points {
		s.add(worth-points, "other works have this title")
	}
}

func (s *scale) weighDifference() {
	d := &s.title
	if d.typos > 0 {
		s.add(-4*d.typos, "words spelt differently")
	}
	if d.moved > 0 {
		s.add(-15-3*d.moved, "words in another order")
	}
	if d.inserted > 0 {
		s.add(-12-12*d.inserted, "words within one title that the other lacks")
	}
	for _, e := range d.ends {
		switch {
		case e.words == 0:
		case e.clause:
			s.add(-12-min(e.words, 8), "one title has a further clause")
		default:
			s.add(-20-2*min(e.words, 8), "one title goes on where the other stops")
		}
	}
	if d.replaced > 0 {
		s.against(-45-20*d.replaced, "the titles say different things in one place")
	}
	if d.decisive != "" && !(s.located() && s.authors == agree && d.replaced == 0) {
		s.veto(d.decisive)
	}
}

func (s *scale) weighAuthors() {
	n, m := len(s.a.authors), len(s.b.authors)
	fewer, more := min(n, m), max(n, m)
	if fewer == 0 {
		return
	}
	shared := min(max(sharedAuthors(s.a, s.b), sharedAuthors(s.b, s.a)), more)
	bonus := 7 * (min(shared, 3) - 1)
	s.authors = agreeIf(shared > 0)
	switch {
	case shared == 0:
		s.against(-50, "no author in common")
	case shared == more:
		s.add(32+bonus, "the same authors")
	case shared >= fewer:
		s.add(24+bonus, "the authors of one are among those of the other")
	case 2*shared >= fewer:
		s.add(12+bonus, "most authors in common")
	default:
		s.authors = unknown
		s.add(-10, "few authors in common")
	}
}

func (s *scale) weighYears() {
	a, b := &s.a.outlet, &s.b.outlet
	if a.year == 0 || b.year == 0 {
		return
	}
	earlier := s.a
	if b.year < a.year {
		earlier = s.b
	}
	switch gap := abs(a.year - b.year); {
	case gap == 0:
		s.add(15, "the same year")
	case s.preprint && s.authors == agree && (earlier.Preprint() || gap == 1 || s.title.isNone()):
		s.add(-min(gap, 15), "a preprint appears in another year")
	case s.citing && gap <= 2 && earlier.record.ArXiv != "":
		s.add(-5*gap, "a preprint is published later")
	case gap == 1 && (s.located() || s.volume == agree):
		s.add(0, "a year apart, in the same volume")
	case s.located():
		s.add(-20, "years apart, at the same pages")
	case s.venue == differ && !s.citing:
		s.against(-60-5*min(gap, 8), "another venue in another year")
	case gap == 1 && max(s.a.Namesakes, s.b.Namesakes) >= 2 && !s.citing:
		s.against(-45, "a year apart, under a title that recurs")
	case gap == 1:
		s.add(-15, "a year apart")
	default:
		s.against(-40-6*min(gap, 10), "years apart")
	}
}

func (s *scale) weighOutlets() {
	a, b := &s.a.outlet, &s.b.outlet
	if s.preprint {
		if s.located() {
			s.add(25, "the preprint names these pages")
		}
		return
	}
	// A citation's details choose among versions, but rule none out.
	mismatch := func(points int, text string) {
		if s.citing {
			s.add(points/4, text)
		} else {
			s.against(points, text)
		}
	}
	switch s.venue {
	case agree:
		s.add(10, "the same venue")
	case differ:
		s.add(-10, "the venues seem to differ")
	}
	switch s.volume {
	case agree:
		s.add(10, "the same volume")
	case differ:
		mismatch(-70+45*btoi(s.pages == agree), "the volumes differ")
	}
	switch s.pages {
	case agree:
		s.add(25, "the same pages")
	case differ:
		mismatch(-70, "the pages differ")
	}
	sameYear := a.year == b.year || a.year == 0 || b.year == 0
	if differInForm(a.form, b.form) && s.pages != agree && (s.venue != agree || !sameYear) {
		mismatch(-80, "they are different kinds of publication, such as a conference paper and a journal article")
	}
}

// weighSources applies the trust in curated sources.
func (s *scale) weighSources() {
	a, b := s.a, s.b
	switch {
	case !a.Curated || !b.Curated:
	case a.record.Source != b.record.Source:
		s.add(5, "two curated sources")
	case !s.preprint || s.authors != agree:
		s.veto("a curated source lists them separately")
	}
}
