package mend

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

// An entry is one of the file's: as it is written, as it was understood, and as it was judged.
type entry struct {
	*ingest.BibTeXEntry
	cited   *record.Record // nil if it could not be read
	checked *engine.Checked
	// isParent says that other entries inherit its fields, and so would get any DOI that it is given.
	isParent bool
}

// mend changes what it can. For all else that is wrong, it returns a reason.
func (e *entry) mend() (made repairs, left []string) {
	switch {
	case e.cited == nil:
		return 0, []string{e.checked.Reason}
	case e.checked.Verdict == engine.NotFound:
		left = append(left, "it was not found")
	}
	for _, f := range e.checked.Findings {
		before := maps.Clone(e.Fields)
		kind, err := e.mendFinding(f)
		if err == nil && maps.Equal(before, e.Fields) {
			err = errors.New("it is not clear what to change")
		}
		switch {
		case err == nil:
			made |= kind
		case f.Kind == "differs":
			left = append(left, fmt.Sprintf("%s: %v", f.Field, err))
		case f.Kind == "published":
			left = append(left, fmt.Sprintf("since published: %v", err))
		default:
			left = append(left, f.Message)
		}
	}
	// After a change, the next round's verdict decides.
	if made == 0 && !e.isParent && e.lacksDOI() && e.set("doi", export.BibID(e.checked.Paper.DOI)) == nil {
		made = givenDOI
	}
	return made, left
}

func (e *entry) mendFinding(f engine.Finding) (repairs, error) {
	switch {
	case !f.Certain || e.checked.Paper == nil:
		return 0, errors.New("another paper or version may be meant")
	case e.Fields == nil:
		return 0, errors.New("the entry's syntax is damaged")
	case f.Kind == "published":
		return updated, e.publish()
	}
	switch f.Field {
	case "title":
		return corrected, e.correctTitle(f)
	case "authors":
		return corrected, e.correctAuthors(f)
	case "year":
		return corrected, e.correctYear(f)
	case "venue":
		return corrected, e.correctVenue(f)
	case "volume":
		return corrected, e.replace("volume", export.BibText(f.Expected))
	case "pages":
		return corrected, e.replace("pages", export.BibPages(f.Expected))
	}
	return corrected, e.correctID(f)
}

// set changes fields, given as a name and a value in turn.
func (e *entry) set(namesAndValues ...string) error { return e.Change(e.Type, namesAndValues...) }

// replace changes a field that the entry itself must have.
func (e *entry) replace(name, value string) error {
	if !e.has(name) {
		return e.notOwn()
	}
	return e.set(name, value)
}

func (e *entry) has(name string) bool { return strings.TrimSpace(e.Fields[name]) != "" }

func (e *entry) inherits() bool { return e.has("crossref") || e.has("xdata") }

// notOwn returns the error for a wrong value that is not in the field where it belongs.
func (e *entry) notOwn() error {
	if e.inherits() {
		return fmt.Errorf("it is inherited from %s", strings.TrimSpace(e.Fields["crossref"]+" "+e.Fields["xdata"]))
	}
	return errors.New("it is not in the usual field")
}

// mayKnowYearBetter reports whether the entry may have the journal's year, and the corpus only the
// preprint's. A record from arXiv can name a journal without saying when or where in it.
func (e *entry) mayKnowYearBetter() bool {
	const mostYearsInPress = 3
	p := e.checked.Paper
	isFromArXiv := p.ArXiv != "" && p.Volume+p.Pages == "" && p.Type != record.Conference
	later := e.cited.Year - p.Year
	return isFromArXiv && later > 0 && (later <= mostYearsInPress || e.cited.Volume+e.cited.Pages != "")
}

func (e *entry) correctYear(f engine.Finding) error {
	if e.mayKnowYearBetter() {
		return errors.New("the corpus may have only the preprint's")
	}
	var changes []string
	for _, name := range []string{"year", "date"} {
		if strings.Contains(e.Fields[name], f.Given) {
			changes = append(changes, name, strings.ReplaceAll(e.Fields[name], f.Given, f.Expected))
		}
	}
	if changes == nil {
		return e.notOwn()
	}
	return e.set(changes...)
}

// venueFields may name a journal or a meeting. The first that an entry has is the one that is read.
var venueFields = []string{"journal", "journaltitle", "booktitle", "eventtitle"}

func (e *entry) correctVenue(f engine.Finding) error {
	at := slices.IndexFunc(venueFields, e.has)
	if at < 0 || fold(e.Fields[venueFields[at]]) != words.Fold(f.Given) {
		return e.notOwn()
	}
	name, venue := venueFields[at], export.BibText(f.Expected)
	kind, field := e.typeAndVenueField()
	// A paper of no stated type is called an article for want of a clue.
	isOtherType := e.Type == "article" && kind == "inproceedings" || e.Type == "inproceedings" && e.checked.Paper.Type == record.Article
	if isOtherType && f.Expected == e.checked.Paper.Venue {
		return e.Change(kind, name, "", field, venue)
	}
	return e.set(name, venue)
}

// typeAndVenueField returns the type that the paper's entry should have, and the field for its venue.
func (e *entry) typeAndVenueField() (kind, field string) {
	kind, field = export.BibType(e.checked.Paper)
	if field == "journal" && e.isBibLaTeX() && !e.has("journal") {
		field = "journaltitle"
	}
	return kind, field
}

func (e *entry) isBibLaTeX() bool { return e.has("journaltitle") || e.has("date") && !e.has("year") }

// fold returns the words of some TeX, as they are compared.
func fold(tex string) string { return words.Fold(markup.Plain(tex)) }
