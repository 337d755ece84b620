package citation

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
)

// readCitedReference reads Web of Science's "Day C, 1999, J RUNS, V7, P1", which
// has no title, and reports whether text is of that form.
func readCitedReference(r *record.Record, text string) bool {
	author, rest, _ := strings.Cut(text, ", ")
	year, rest, _ := strings.Cut(rest, ", ")
	venue, rest, _ := strings.Cut(rest, ", ")
	if !isNumber(year) || Year(year) == 0 || venue != strings.ToUpper(venue) {
		return false
	}
	var volume, page string
	for detail := range strings.SplitSeq(rest, ", ") {
		switch {
		case !hasDigit(detail) || strings.ContainsAny(detail, " ."):
		case detail[0] == 'V':
			volume = detail[1:]
		case detail[0] == 'P' || detail[0] == 'p': // "pE12"
			page = detail[1:]
		}
	}
	if volume == "" && page == "" {
		return false
	}
	r.Year, r.Venue, r.Volume, r.Pages = Year(year), venue, volume, page
	if author != "[Anonymous]" {
		r.Authors = Names(author)
	}
	return true
}
