package match

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

// An outlet is where and when a work appeared.
type outlet struct {
	year     int
	form     record.Type // as the record says, else as its venue suggests
	venue    []string    // the words that tell this venue from others
	initials string      // of all its words but the stop words
	volume   string
	page     string // the first
	lastPage string
}

func parseOutlet(r *record.Record) outlet {
	o := outlet{year: r.Year, form: r.Type}
	o.volume, _ = firstNumber(r.Volume)
	var rest string
	o.page, rest = firstNumber(r.Pages)
	o.lastPage, _ = firstNumber(rest)

	suggested := record.Unknown
	var room [32]byte
	initials := room[:0]
	for word := range strings.SplitSeq(fold(r.Venue), " ") {
		if word == "" || words.IsStop(word) || len(initials) == cap(initials) {
			continue
		}
		if word = strings.TrimRight(word, "0123456789"); word == "" || hasDigit(word) {
			continue
		}
		if initials = append(initials, word[0]); word == "acm" || word == "ieee" {
			initials = append(initials, word[1:min(len(word), 1+cap(initials)-len(initials))]...)
		}
		form, telling := venueForms[word]
		if telling && (suggested == record.Unknown || suggested == record.Article) {
			suggested = form
		}
		if (!telling || venueNames[word]) && !venueFillers[word] && len(word) > 1 && ordinal(word) == 0 {
			o.venue = append(o.venue, word)
		}
	}
	o.initials = string(initials)
	if suggested == record.Preprint || o.form == record.Unknown {
		o.form = suggested
	}
	if o.form == record.Unknown && r.ArXiv != "" && r.Venue == "" {
		o.form = record.Preprint
	}
	return o
}

var venueForms = func() map[string]record.Type {
	forms := map[string]record.Type{}
	for form, list := range map[record.Type]string{
		record.Article:    "annals bulletin j journal lett letters magazine quarterly rev review reviews trans transactions",
		record.Conference: "colloquium conf conference congress meeting proc proceedings symp symposium workshop",
		record.Preprint:   "arxiv biorxiv corr medrxiv preprint preprints ssrn",
		record.Report:     "memo memorandum report techreport",
		record.Thesis:     "dissertation phd thesis",
	} {
		for word := range strings.FieldsSeq(list) {
			forms[word] = form
		}
	}
	return forms
}()

// venueNames are the words of venueForms that also tell one journal from another.
var venueNames = set("annals bulletin lett letters magazine quarterly rev review reviews")

var venueFillers = set("acm annual ed eds ieee int intern internat international intl national no pages pp press vol volume")

func (o *outlet) hasWord(word string) bool { return slices.Contains(o.venue, word) }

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

// compareVenues allows for abbreviations and acronyms. It is unknown if they
// share a little.
func compareVenues(a, b *outlet) agreement {
	if len(a.venue) == 0 || len(b.venue) == 0 {
		return unknown
	}
	x, y := a.covered(b), b.covered(a)
	switch {
	case 3*x >= 2*len(a.venue) || 3*y >= 2*len(b.venue):
		return agree
	case x+y > 0:
		return unknown
	}
	return differ
}

// covered returns how many of o's words abbreviate, or are abbreviated by, the other's.
func (o *outlet) covered(other *outlet) (n int) {
	for _, word := range o.venue {
		n += btoi(isAcronym(word, other.initials) || slices.ContainsFunc(other.venue, func(w string) bool {
			return abbreviates(word, w) || abbreviates(w, word)
		}))
	}
	return n
}

// abbreviates accepts "Syst" and "Natl" for "Systems" and "National".
func abbreviates(short, long string) bool {
	return len(short) <= len(long) && short[:2] == long[:2] && isSubsequence(short, long)
}

// isAcronym accepts "VLDB" for "Proceedings of Very Large Data Bases", and one
// letter more, as in "TODS" for "Transactions on Database Systems".
func isAcronym(word, initials string) bool {
	if len(word) < 3 || len(word) > len(initials)+1 {
		return false
	}
	if isSubsequence(word, initials) {
		return true
	}
	for i := 1; i < len(word) && len(word) > 3; i++ {
		if strings.Contains(initials, word[:i]+word[i+1:]) {
			return true
		}
	}
	return false
}

func isSubsequence(short, long string) bool {
	for i := range len(long) {
		if short != "" && short[0] == long[i] {
			short = short[1:]
		}
	}
	return short == ""
}

func compareVolumes(a, b *outlet) agreement {
	if a.volume == "" || b.volume == "" || a.form == record.Preprint || b.form == record.Preprint {
		return unknown
	}
	return agreeIf(a.volume == b.volume)
}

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
func (o *outlet) hasStrayPage() bool { return o.volume == "" && o.lastPage == "" && len(o.page) <= 2 }

// lostDash reports whether o's first page is the other's whole range run together.
func (o *outlet) lostDash(other *outlet) bool {
	rest, ok := strings.CutPrefix(o.page, other.page)
	return ok && other.lastPage != "" && (rest == other.lastPage || len(other.page) > 1 && len(rest) >= len(other.page))
}

// differInForm reports whether two forms cannot be those of one publication.
// Catalogues file a paper in a proceedings volume as a chapter too.
func differInForm(a, b record.Type) bool {
	alike := func(t record.Type) record.Type {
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
	a, b = alike(a), alike(b)
	return a != b && a != record.Unknown && b != record.Unknown
}
