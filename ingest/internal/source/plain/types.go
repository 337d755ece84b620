package plain

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/citewalk/citewalk/ingest/internal/syntax/csvscan"
	"github.com/citewalk/citewalk/ingest/record"
)

// types knows our own names and those of BibTeX, RIS, CSL, Crossref, Zotero,
// RefWorks, Scopus and Web of Science.
var types = func() map[string]record.Type {
	m := map[string]record.Type{}
	for t, names := range map[record.Type]string{
		record.Article:     "journal journalarticle articlejournal journalpaper researcharticle review letter jour j",
		record.Conference:  "inproceedings conferencepaper paperconference proceedingsarticle proceedingspaper conferenceabstract meetingabstract poster conf cpaper",
		record.Preprint:    "eprint postedcontent arxiv",
		record.Book:        "monograph editedbook referencebook book,whole book,edited",
		record.Chapter:     "incollection inbook bookchapter booksection bookpart encyclopediaarticle chap book,section",
		record.Proceedings: "conferenceproceedings",
		record.Thesis:      "phdthesis mastersthesis dissertation thes dissertationthesis",
		record.Report:      "techreport technicalreport workingpaper rprt",
		record.Dataset:     "data",
		record.Supplement:  "supplementarymaterials supplementarymaterial supplement component",
		record.PeerReview:  "peerreview",
		record.Paratext:    "frontmatter backmatter journalissue",
		record.Erratum:     "correction corrigendum publishederratum",
		record.Retraction:  "retractionnotice retractionofpublication",
	} {
		for name := range strings.FieldsSeq(t.String() + " " + names) {
			m[name] = t
		}
	}
	return m
}()

// parseType returns Unknown for a name that it does not know. Of "Article; Early
// Access" it reads the first part.
func parseType(name string) record.Type {
	name, _, _ = strings.Cut(name, ";")
	return types[csvscan.Name(norm.NFKC.String(name))]
}
