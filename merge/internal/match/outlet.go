package match

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
)

// An outlet is where and when a work appeared.
type outlet struct {
	year     int
	form     record.Type // as the record says, else as its venue suggests
	venue    venue
	volume   volume
	page     string // the first
	lastPage string
}

func parseOutlet(r *record.Record) outlet {
	o := outlet{year: r.Year, form: r.Type, venue: parseVenue(r.Venue, r.Volume), volume: parseVolume(r)}
	var rest string
	o.page, rest = firstNumber(r.Pages)
	o.lastPage, _ = firstNumber(rest)

	if o.venue.form == record.Preprint || o.form == record.Unknown {
		o.form = o.venue.form
	}
	if o.form == record.Unknown && r.ArXiv != "" && r.Venue == "" {
		o.form = record.Preprint
	}
	return o
}

// isBook reports whether the record says that it is a book, or names only a publisher.
func (o *outlet) isBook() bool {
	return o.form == record.Book || o.form == record.Unknown && o.venue.isPublisher && o.page == ""
}

// An agreement is the outcome of comparing a field that either record may lack.
type agreement int8

const (
	differ agreement = iota - 1
	unknown
	agree
)

func agreeIf(same bool) agreement {
	if same {
		return agree
	}
	return differ
}

// comparePages compares the first pages.
func comparePages(a, b *outlet) agreement {
	switch {
	case a.page == "" || b.page == "":
		return unknown
	case a.page == b.page && a.page != "1":
		return agree
	case a.lostDash(b) || b.lostDash(a):
		return agree
	case a.page == "1" || b.page == "1": // pages of an offprint, or of an article not yet in an issue
		return unknown
	case a.lastPage != "" && a.lastPage == b.lastPage:
		return unknown
	case a.hasStrayPage() || b.hasStrayPage():
		return unknown
	}
	return differ
}

// hasStrayPage reports a lone small number outside any volume, which is as likely a
// length, an issue or a range cut short.
func (o *outlet) hasStrayPage() bool {
	return o.volume.number == "" && o.lastPage == "" && len(o.page) <= 2
}

// lostDash reports whether o's first page is the other's whole range run together.
func (o *outlet) lostDash(other *outlet) bool {
	rest, ok := strings.CutPrefix(o.page, other.page)
	if !ok || other.lastPage == "" {
		return false
	}
	return rest == other.lastPage || len(other.page) > 1 && len(rest) >= len(other.page)
}

// formsDiffer reports whether two forms cannot be those of one publication.
func formsDiffer(a, b record.Type) bool {
	a, b = broadForm(a), broadForm(b)
	return a != b && a != record.Unknown && b != record.Unknown
}

// broadForm merges the forms that catalogues confuse: they file a paper in a proceedings
// volume as a chapter too. A preprint may become anything. Ancillary works are left to findAncillary.
func broadForm(t record.Type) record.Type {
	if t.IsAncillary() {
		return record.Unknown
	}
	switch t {
	case record.Chapter:
		return record.Conference
	case record.Proceedings:
		return record.Book
	case record.Preprint:
		return record.Unknown
	}
	return t
}
