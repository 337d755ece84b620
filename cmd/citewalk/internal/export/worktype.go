package export

import (
	"regexp"
	"strings"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/record"
)

// clues tell the type of a work whose records give none. The first that matches decides.
var clues = []struct {
	field   func(*engine.Paper) string
	pattern *regexp.Regexp
	kind    record.Type
}{
	// DBLP's keys.
	{keyOf, regexp.MustCompile(`^conf/`), record.Conference},
	{keyOf, regexp.MustCompile(`^journals/corr/`), record.Preprint},
	{keyOf, regexp.MustCompile(`^journals/`), record.Article},

	// The ACL Anthology has a few journals, and all the rest is meetings.
	{linkOf, regexp.MustCompile(`//aclanthology\.org/(?:[JQ]\d|\d{4}\.(?:cl|tacl|tal|lilt|nejlt|dnd|ijclclp)-)`), record.Article},
	{linkOf, regexp.MustCompile(`//(?:aclanthology\.org|doi\.org/10\.18653/v1)/`), record.Conference},

	// Some journals have a word for a meeting in their names.
	{venueOf, regexp.MustCompile(`(?i)\b(?:journal|transactions)\b`), record.Article},
	{venueOf, regexp.MustCompile(`(?i)\b(?:conferences?|conf|congress|colloquium|meeting|symposium|symp|workshops?)\b`), record.Conference},
	// "Proceedings" alone is no clue: it also starts the names of many journals. Only
	// a meeting has an edition, as in "Proc. 12th VLDB", "ICML 2004" or "CHI '99".
	{venueOf, regexp.MustCompile(`(?i)\bproc(?:eedings|\.)?(?: of)?(?: the)? (?:\d+(?:st|nd|rd|th)|(?:19|20)\d\d)\b`), record.Conference},
	{venueOf, regexp.MustCompile(`\b[A-Z]{3,}[ -]?(?:(?:19|20)\d\d|['’]\d\d)\)?$`), record.Conference},

	// IEEE's DOIs start with a short name. Those of its journals mostly start with T for
	// Transactions, J for Journal, L for Letters or M for Magazine, and the old ones with a number.
	{linkOf, regexp.MustCompile(`//doi\.org/10\.1109/(?:[tjlm\d]|access|proc|comst)`), record.Article},
	{linkOf, regexp.MustCompile(`//doi\.org/10\.1109/`), record.Conference},

	// Springer's DOI for a part of a book is the ISBN and the part's number.
	{linkOf, regexp.MustCompile(`//doi\.org/10\.1007/[\dx-]{13,17}_\d+$`), record.Chapter},

	// Styles print no venue for their catch-all type, so any other is taken for a journal.
	{venueOf, regexp.MustCompile(`.`), record.Article},
}

func keyOf(p *engine.Paper) string {
	_, key, _ := strings.Cut(p.ID, ":")
	return key
}

func linkOf(p *engine.Paper) string  { return p.URL }
func venueOf(p *engine.Paper) string { return p.Venue }

// workType returns the type of a work, as its records give it or else as the clues do. Of
// the ancillary types, the formats know only the data set.
func workType(p *engine.Paper) record.Type {
	if p.Type == record.Dataset || p.Type != record.Unknown && !p.Type.IsAncillary() {
		return p.Type
	}
	for _, clue := range clues {
		if clue.pattern.MatchString(clue.field(p)) {
			return clue.kind
		}
	}
	return record.Unknown
}
