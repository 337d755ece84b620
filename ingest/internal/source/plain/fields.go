// Package plain reads citewalk's own format, as JSON and as CSV, and with it the
// tables that reference managers and literature databases export. Text is kept
// as given: no markup is resolved.
package plain

import (
	"errors"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/record"
)

type field int

const (
	id field = iota
	title
	authors
	year
	date
	abstract
	venue
	volume
	issue
	pages
	firstPage
	lastPage
	doi
	arxiv
	pmid
	link
	openCopy
	extra
	kind
	retracted
	updated
	deleted
	members
	externalIDs
	references
	citing
	cited
	fieldCount
)

// synonyms lists each field's names, as csvscan.Name spells them. Where a file
// has several, the first that has a value counts. The names of two letters are
// Web of Science's, those with a comma RefWorks's, and the long paths OpenAlex's.
var synonyms = [fieldCount]string{
	id: `id key paperid recordid articleid documentid publicationid citationkey citekey bibtexkey identifier uid
		eid utuniquewosid ut lensid workid referenceid`,
	title: `title articletitle papertitle documenttitle publicationname itemtitle primarytitle ti titre titel título titulo
		titleprimary title,primary displayname`,
	authors: `authors author authornames authorname authorlist creators creator authorfullnames af au auteurs autoren autores
		authors,primary authorshipsauthordisplayname authorshipsrawauthorname`,
	year: `year publicationyear pubyear yearpublished publishedyear yearofpublication py date publicationdate pubdate
		datepublished published issued année annee jahr año`,
	date: `date publicationdate pubdate datepublished published issued publisheddate publishdate publishedat
		dateofpublication dateissued coverdate pd datum fecha pubdatefreeform pubdatefreefrom`,
	abstract: "abstract abstractnote abstracttext paperabstract ab summary résumé resume zusammenfassung resumen",
	venue: `venue journal journaltitle journalname sourcetitle publicationtitle journalbook booktitle containertitle
		conference conferencename publication secondarytitle so periodicalfull periodicalabbrev titlesecondary
		primarylocationsourcedisplayname primarylocationdisplayname hostvenuedisplayname sourcetitleanthologytitle`,
	volume:      "volume vol journalvolume vl bibliovolume",
	issue:       "issue issuenumber journalissue number is biblioissue",
	pages:       "pages page pagerange pagination pp",
	firstPage:   "firstpage startpage pagestart bp bibliofirstpage otherpages",
	lastPage:    "lastpage endpage pageend ep bibliolastpage otherpages",
	doi:         "doi dois itemdoi doilink doiurl di idsdoi",
	arxiv:       "arxiv arxivid eprint",
	pmid:        "pmid pubmedid pm idspmid",
	link:        "url link uri articleurl primarylocationlandingpageurl",
	openCopy:    "opencopy oaurl openaccessoaurl bestoalocationpdfurl",
	extra:       "extra",
	kind:        "type itemtype documenttype publicationtype entrytype contenttype dt referencetype",
	retracted:   "retracted isretracted",
	updated:     "updated updatedat",
	deleted:     "deleted isdeleted",
	members:     "members sameas",
	externalIDs: "externalids",
	references:  "references refs referenceids citedreferences cr referencedworks",
	citing:      "citing citingid citingdoi citingpaper citingpaperid citer",
	cited:       "cited citedid citeddoi citedpaper citedpaperid",
}

type meaning struct {
	field field
	rank  int // among the field's synonyms
}

// meanings has two for the name of a date, which gives the year too.
var meanings = func() map[string][]meaning {
	m := map[string][]meaning{}
	for f, names := range synonyms {
		for rank, name := range strings.Fields(names) {
			m[name] = append(m[name], meaning{field(f), rank})
		}
	}
	return m
}()

// An entry is a row or an object, with its fields as text.
type entry struct {
	text       [fieldCount]string
	authors    []string
	dois       []string
	members    []string
	references []record.Reference
}

func (e *entry) record(out format.Sink) (*record.Record, error) {
	if e.text[citing] != "" || e.text[cited] != "" && e.text[title] == "" && e.text[id] == "" {
		return e.link()
	}
	r := &record.Record{
		Title: e.text[title], Authors: e.authors, Venue: e.text[venue], Volume: e.text[volume], Issue: e.text[issue],
		Pages: e.text[pages], Type: parseType(e.text[kind]), URL: firstLink(e.text[link]), References: e.references,
		OpenCopy: firstLink(e.text[openCopy]),
	}
	r.MoreAuthors = citation.EndsInEtAl(e.text[authors])
	if r.Pages == "" {
		r.Pages = scalar.Pages(e.text[firstPage], e.text[lastPage])
	}
	if !scalar.Missing(e.text[abstract]) {
		r.Abstract = e.text[abstract]
	}
	// In the place of a year, 2011-12 is likelier to be two years than a month.
	r.Date = e.text[date]
	if r.Date == "" && len(e.text[year]) > len("2011-12") {
		r.Date = e.text[year]
	}
	e.identify(r, out)

	isDeleted, err := parseField(e, deleted, scalar.Bool)
	if err != nil {
		return nil, err
	}
	if r.Updated, err = parseField(e, updated, scalar.Time); err != nil {
		return nil, err
	}
	if r.Year, err = parseField(e, year, scalar.Year); err != nil {
		return nil, err
	}
	if r.Retracted, err = parseField(e, retracted, scalar.Bool); err != nil {
		return nil, err
	}
	switch {
	case isDeleted && r.Key == "":
		return nil, errors.New("a deletion needs an id")
	case isDeleted:
		return &record.Record{Kind: record.Deletion, Key: r.Key, Updated: r.Updated}, nil
	case r.Key == "" && r.Title == "" && r.ArXiv == "" && r.URL == "" && len(r.DOIs)+len(r.SameAs) == 0:
		return nil, errors.New("the record has no id, title, DOI or other identifier")
	}
	return r, nil
}

// firstLink returns the first of the links in text. RefWorks puts several in a cell.
func firstLink(text string) string {
	first, _, _ := strings.Cut(text, " http")
	return scalar.URL(strings.TrimRight(first, ";, "))
}

func parseField[T any](e *entry, f field, parse func(string) (T, error)) (T, error) {
	value, err := parse(e.text[f])
	if err != nil {
		return value, fmt.Errorf("field %q: %w", strings.Fields(synonyms[f])[0], err)
	}
	return value, nil
}

func (e *entry) link() (*record.Record, error) {
	if e.text[citing] == "" || e.text[cited] == "" {
		return nil, errors.New("a citation needs both a citing and a cited id")
	}
	return &record.Record{
		Kind: record.Link, Key: bestID(e.text[citing]), References: []record.Reference{{ID: bestID(e.text[cited])}},
	}, nil
}
