package mend

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
)

// publish makes the entry of a preprint that of its published version.
func (e *entry) publish() error {
	p := e.checked.Paper
	kind, venueField := e.typeAndVenueField()
	switch {
	case e.inherits():
		return e.notOwn()
	case p.Year == 0 || !slices.Contains(venueFields, venueField):
		return errors.New("the corpus does not say in which journal or proceedings, and when")
	}
	changes := []string{venueField, export.BibText(p.Venue)}
	for _, name := range slices.Concat(venueFields, []string{"howpublished", "month", "day", "issue", "eid"}) {
		if name != venueField {
			changes = append(changes, name, "")
		}
	}
	for _, name := range []string{"publisher", "institution", "organization", "type", "pubstate", "note"} {
		if saysOnlyPreprint(e.Fields[name]) {
			changes = append(changes, name, "")
		}
	}
	year := strconv.Itoa(p.Year)
	if e.mayKnowYearBetter() {
		year = strconv.Itoa(e.cited.Year)
	}
	if e.has("date") {
		changes = append(changes, "date", year)
	}
	if e.has("year") || !e.has("date") {
		changes = append(changes, "year", year)
	}
	changes = append(changes, "volume", export.BibText(p.Volume), "number", export.BibText(p.Issue), "pages", export.BibPages(p.Pages))
	if isPublishedDOI(p.DOI) {
		changes = append(changes, "doi", export.BibID(p.DOI))
	}
	return e.Change(kind, append(changes, e.eprintFields()...)...)
}

// eprintFields returns the fields that keep an arXiv id which the entry has elsewhere, as in its journal.
func (e *entry) eprintFields() []string {
	if e.cited.ArXiv == "" || e.has("eprint") {
		return nil
	}
	archiveField := "archiveprefix"
	if e.isBibLaTeX() || e.has("eprinttype") {
		archiveField = "eprinttype"
	}
	return []string{"eprint", export.BibID(e.cited.ArXiv), archiveField, "arXiv"}
}

// saysOnlyPreprint reports whether a value is like "arXiv" or "arXiv preprint arXiv:1209.5809".
func saysOnlyPreprint(value string) bool {
	found := strings.Fields(fold(value))
	saysMore := func(word string) bool {
		return !strings.HasSuffix(word, "rxiv") && word != "preprint" && !unicode.IsDigit(rune(word[0]))
	}
	return len(found) > 0 && !unicode.IsDigit(rune(found[0][0])) && !slices.ContainsFunc(found, saysMore)
}
