// Package csl reads CSL-JSON, the format of Zotero, Pandoc and citeproc.
package csl

import (
	"cmp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/jsonscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// JSON is a list of CSL items, or one item.
var JSON = format.Format{
	Name:   "csl-json",
	Detect: jsonscan.CSL.Detect,
	Read:   jsonscan.Schema{KeyField: "id", Decode: decode}.Read,
}

func decode(item jsonscan.Value) (*record.Record, error) {
	r := Describe(item)
	r.Key = item.First("id", "citation-key").Text()
	if r.Venue == "" {
		r.Venue = markup.Plain(item.First("container-title-short", "journalAbbreviation", "event-title", "event").Text())
	}
	citation.Identify(r, item.First("DOI", "doi").Text())
	citation.Identify(r, item.First("URL", "url").Text())
	if pmid := item.Get("PMID").Text(); pmid != "" {
		citation.Identify(r, "PMID:"+pmid)
	}
	// A bare number in these only looks like an arXiv id.
	publisher := item.Get("publisher").Text()
	for _, text := range [...]string{item.Get("number").Text(), r.Venue, r.Volume, r.Pages} {
		if strings.Contains(strings.ToLower(text), "arxiv") {
			citation.Identify(r, text)
		} else if strings.EqualFold(publisher, "arxiv") {
			r.ArXiv = cmp.Or(r.ArXiv, record.ArXiv(text))
		}
	}
	identifyFromNote(r, item.Get("note").Text())
	if r.ArXiv != "" && r.Type != record.Thesis && citation.IsPreprint(r.Venue, r.ArXiv) {
		r.Type = record.Preprint
	}
	return r, nil
}

// identifyFromNote reads the "name: value" lines in which Zotero and Manubot keep
// identifiers. The rest of a note can be about other works.
func identifyFromNote(r *record.Record, note string) {
	for line := range strings.Lines(note) {
		switch name, value, _ := strings.Cut(strings.TrimSpace(line), ":"); strings.ToLower(name) {
		case "doi", "arxiv", "pmid":
			citation.Identify(r, line)
		case "standard_id", "tex.eprint", "_eprint":
			citation.Identify(r, value)
		}
	}
}

// Describe returns a record with the fields that Crossref's works share with
// CSL, which they extend: all but the identifiers and references.
func Describe(item jsonscan.Value) *record.Record {
	r := &record.Record{
		Title:   scalar.Title(markup.Plain(item.Get("title").Text()), markup.Plain(item.Get("subtitle").Text())),
		Authors: names(item.Get("author")),
		Venue:   markup.Plain(item.Get("container-title").Text()),
		Volume:  item.Get("volume").Text(),
		Issue:   item.Get("issue").Text(),
		Pages:   citation.Pages(item.First("page", "article-number", "page-first").Text()),
		Type:    TypeOf(item.Get("type").Text()),
	}
	r.Abstract = abstract(item.Get("abstract").Lenient().Text())
	if len(r.Authors) == 0 && r.Type != record.Chapter && r.Type != record.Conference {
		r.Authors = names(item.Get("editor"))
	}
	for _, date := range [...]string{"issued", "published", "published-print", "published-online", "posted", "approved"} {
		if year, written := dateOf(item.Get(date)); year != 0 {
			r.Year, r.Date = year, written
			break
		}
	}
	return r
}

// types holds CSL's names, and those that Crossref and OpenAlex use instead.
var types = map[string]record.Type{
	"article-journal": record.Article, "journal-article": record.Article,
	"article-magazine": record.Article, "review": record.Article, "review-book": record.Article,
	"paper-conference": record.Conference, "proceedings-article": record.Conference, "speech": record.Conference,
	"posted-content": record.Preprint, "preprint": record.Preprint,
	"book": record.Book, "monograph": record.Book, "edited-book": record.Book, "reference-book": record.Book,
	"chapter": record.Chapter, "book-chapter": record.Chapter, "book-section": record.Chapter, "book-part": record.Chapter,
	"entry-encyclopedia": record.Chapter, "entry-dictionary": record.Chapter, "reference-entry": record.Chapter,
	"proceedings": record.Proceedings,
	"thesis":      record.Thesis, "dissertation": record.Thesis,
	"report":  record.Report,
	"dataset": record.Dataset, "database": record.Dataset,
	"component": record.Supplement, "supplementary-materials": record.Supplement,
	"peer-review": record.PeerReview,
	"paratext":    record.Paratext, "journal-issue": record.Paratext, "journal-volume": record.Paratext,
	"erratum": record.Erratum, "retraction": record.Retraction,
}

// TypeOf translates the name of a type in CSL, at Crossref or at OpenAlex, however it was typed.
func TypeOf(name string) record.Type {
	if t, ok := types[name]; ok {
		return t
	}
	return types[strings.ToLower(strings.Trim(norm.NFKC.String(name), ". "))]
}

func names(list jsonscan.Value) []string {
	var all []string
	for _, person := range list.List() {
		if name := markup.Plain(name(person)); name != "" {
			all = append(all, name)
		}
	}
	return all
}

// name writes "Family, Given, Suffix", which keeps a family name of several words whole.
func name(person jsonscan.Value) string {
	if !person.IsObject() {
		return person.Text()
	}
	family, given := person.Get("family").Text(), person.Get("given").Text()
	if family == "" {
		return cmp.Or(person.First("literal", "name").Text(), given)
	}
	if particle := person.Get("non-dropping-particle").Text(); strings.HasSuffix(particle, "'") || strings.HasSuffix(particle, "-") {
		family = particle + family
	} else if particle != "" {
		family = particle + " " + family
	}
	for _, part := range [...]string{given + " " + person.Get("dropping-particle").Text(), person.Get("suffix").Text()} {
		part = strings.TrimSpace(part)
		if part != "" {
			family += ", " + part
		}
	}
	return family
}

// dateOf returns a year of 0 for a date without one: CSL allows "n.d.", "in press" and "44 BC".
func dateOf(date jsonscan.Value) (year int, written string) {
	if dates := date.List(); len(dates) > 0 { // YAML has a range as a list
		date = dates[0]
	}
	if !date.IsObject() {
		year, _ = scalar.Year(date.Text())
		return year, date.Text()
	}
	// The year, month and day of the start of a range. YAML has them under their names.
	var parts [3]string
	for i, name := range [...]string{"year", "month", "day"} {
		parts[i] = date.Get(name).Lenient().Text()
	}
	if dates := date.Get("date-parts").List(); len(dates) > 0 {
		given := dates[0].List()
		for i := range min(len(given), len(parts)) {
			parts[i] = given[i].Lenient().Text()
		}
	}
	if parts[0] == "" {
		written = date.First("raw", "literal", "date-time").Text()
		year, _ = scalar.Year(written)
		return year, written
	}
	year, _ = scalar.Year(parts[0])
	if month, _ := strconv.Atoi(parts[1]); month > 12 { // a season
		return year, ""
	}
	return year, scalar.JoinDate(year, parts[1], parts[2])
}

var (
	abstractHeading = lazy.Pattern(`(?i)<(?:jats:)?(?:title|p)\b[^<>]*>\s*(?:abstract|summary)[.:]?\s*</(?:jats:)?(?:title|p)>`)
	jatsTag         = lazy.Pattern(`</?jats:[^<>]*>`)
	// Crossref drops the spaces around an element: "of<jats:italic>Vibrio</jats:italic>in".
	crampedItalics = lazy.Pattern(`([\pL.,])(<jats:italic>)|(</jats:italic>)(\pL)`)
)

// abstract turns JATS or HTML into plain text, without the heading that only says what it is.
func abstract(text string) string {
	if !strings.Contains(text, "<") {
		return markup.Plain(text)
	}
	text = abstractHeading().ReplaceAllLiteralString(text, " ")
	if strings.Contains(text, "<jats:italic>") {
		text = crampedItalics().ReplaceAllString(text, "$1$3 $2$4")
	}
	return jatsTag().ReplaceAllLiteralString(markup.Plain(text), " ")
}
