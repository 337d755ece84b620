// Package endnote reads the XML that EndNote, Zotero, Mendeley and Bookends
// export a library as.
package endnote

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// XML is an exported library.
var XML = format.Format{Name: "endnote-xml", Detect: detect, Read: read}

var library = xmlscan.Layout{Records: []string{"record"}, Roots: []string{"xml", "records"}, Key: recordNumber}

func recordNumber(e xmlscan.Element) string { return e.Child("rec-number").Text() }

func detect(head []byte) bool {
	previous := ""
	for tag := range xmlscan.Peek(head) {
		switch tag.Name {
		case "xml", "records", "record":
			previous = tag.Name
		case "database", "source-app", "rec-number", "foreign-keys", "ref-type", "contributors", "titles", "dates":
			return previous == "record"
		default:
			return false
		}
	}
	return previous == "records" // an empty library
}

func read(in io.Reader, out format.Sink) error {
	return library.Read(in, out, func(e xmlscan.Element) (*record.Record, error) {
		r := &record.Record{
			Key:     recordNumber(e),
			Type:    typeOf(e.Child("ref-type")),
			Title:   markup.Plain(e.Child("titles", "title").Text()),
			Authors: people(e.Child("contributors")),
			Year:    cmp.Or(xmlscan.Year(e.Child("dates", "year").Text()), xmlscan.Year(e.Child("dates", "pub-dates").Text())),
			Venue: markup.Plain(cmp.Or(e.Child("titles", "secondary-title").Text(),
				e.Child("periodical", "full-title").Text(), e.Child("periodical", "abbr-1").Text())),
			Volume:   e.Child("volume").Text(),
			Issue:    cmp.Or(e.Child("number").Text(), e.Child("issue").Text()),
			Pages:    e.Child("pages").Text(),
			Date:     e.Child("dates", "pub-dates", "date").Prose(),
			Abstract: markup.Plain(e.Child("abstract").Prose()),
		}
		addIdentifiers(r, e)
		if r.Title == "" && r.Authors == nil && r.DOIs == nil && r.ArXiv == "" && r.SameAs == nil {
			return nil, errors.New("the record has no title, author or identifier")
		}
		return r, nil
	})
}

// people returns the authors or, failing them, the editors.
func people(contributors xmlscan.Element) []string {
	for _, role := range [...]string{"authors", "secondary-authors"} {
		if names := contributors.Child(role).Texts("author"); names != nil {
			for i, name := range names {
				// A final comma keeps EndNote from splitting an organisation's name.
				names[i] = markup.Plain(strings.TrimSuffix(name, ","))
			}
			return names
		}
	}
	return nil
}

// typeOf prefers the type's name, because exporters disagree on the numbers.
func typeOf(refType xmlscan.Element) record.Type {
	switch strings.ToLower(cmp.Or(refType.Attr("name"), refType.Text())) {
	case "journal article", "electronic article", "magazine article", "17", "43":
		return record.Article
	case "conference paper", "conference proceedings", "10", "47":
		return record.Conference
	case "book", "edited book", "electronic book", "6", "28":
		return record.Book
	case "book section", "electronic book section", "encyclopedia", "5":
		return record.Chapter
	case "thesis", "32":
		return record.Thesis
	case "report", "27":
		return record.Report
	case "preprint", "unpublished work", "manuscript", "34":
		return record.Preprint
	}
	return record.Unknown
}

// addIdentifiers looks wherever exporters put one. It leaves out attachments,
// whose paths name the user's folders, and notes, which can be about other works.
func addIdentifiers(r *record.Record, e xmlscan.Element) {
	for word := range strings.FieldsSeq(e.Child("electronic-resource-num").Text()) {
		addIdentifier(r, word)
	}
	for _, kind := range [...]string{"related-urls", "web-urls"} {
		for _, link := range e.Child("urls", kind).Texts("url") {
			if r.URL == "" && (strings.HasPrefix(link, "https://") || strings.HasPrefix(link, "http://")) {
				r.URL = link
			}
			addIdentifier(r, link)
		}
	}
	// A bare number in these fields only looks like an arXiv id.
	for _, text := range [...]string{r.Venue, r.Volume, r.Issue, r.Pages, e.Child("accession-num").Text()} {
		for word := range strings.FieldsSeq(text) {
			if strings.ContainsAny(word, ":/") {
				addIdentifier(r, strings.Trim(word, "()[],."))
			}
		}
	}
}

func addIdentifier(r *record.Record, text string) {
	id := record.ParseID(text)
	switch scheme, key, _ := strings.Cut(id, ":"); scheme {
	case "arxiv":
		r.ArXiv = cmp.Or(r.ArXiv, record.ArXiv(key))
	case "doi":
		if doi := record.DOI(key); doi != "" && !slices.Contains(r.DOIs, doi) {
			r.DOIs = append(r.DOIs, doi)
		}
	case "dblp", "hal", "openalex", "citeseer", "pmid":
		if !slices.Contains(r.SameAs, id) {
			r.SameAs = append(r.SameAs, id)
		}
	}
}
