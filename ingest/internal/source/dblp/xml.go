// Package dblp reads the XML dump of the DBLP bibliography. It needs no DTD.
package dblp

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/record"
)

// XML is dblp.xml, or any run of its records.
var XML = format.Format{Name: "dblp", Detect: detect, Read: read}

var layout = xmlscan.Layout{
	Records: []string{"article", "inproceedings", "www", "proceedings", "book", "incollection", "phdthesis", "mastersthesis", "data", "person"},
	Marker:  "key",
	Roots:   []string{"dblp"},
	Key:     func(e xmlscan.Element) string { return e.Attr("key") },
}

func detect(head []byte) bool {
	seen := 0
	for tag := range xmlscan.Peek(head) {
		if tag.Name == "dblp" || slices.Contains(layout.Records, tag.Name) && tag.Attr("key") != "" {
			return true
		}
		// Excerpts put their records under a wrapper or two of their own.
		seen++
		const mostWrappers = 3
		if seen > mostWrappers || strings.EqualFold(tag.Name, "html") {
			break
		}
	}
	return false
}

func read(in io.Reader, out format.Sink) error {
	var memory allocator
	return layout.Read(in, out, func(e xmlscan.Element) (*record.Record, error) {
		key := e.Attr("key")
		switch {
		case e.Name() == "person" || strings.HasPrefix(key, "homepages/"):
			out.Ignore("person")
			return nil, nil
		case key == "":
			return nil, errors.New("the record has no key")
		}
		return publication(e, key, &memory), nil
	})
}

func publication(e xmlscan.Element, key string, memory *allocator) *record.Record {
	r := &memory.records.take(1)[0]
	r.Source, r.Key = "dblp", key
	r.Type = workType(e.Name())
	r.Updated = xmlscan.Timestamp(e.Attr("mdate"))
	var journal, book, school, series, publisher, home, month xmlscan.Element
	authors := make([]string, 0, 16) // stays on the stack
	var editors []string
	for field := range e.Children() {
		switch string(field.NameBytes()) {
		case "author":
			authors = appendName(authors, field)
		case "editor":
			editors = appendName(editors, field)
		case "title":
			r.Title = cmp.Or(r.Title, withoutFullStop(field.Text()))
		case "year":
			r.Year = xmlscan.Year(field.Text())
		case "month":
			month = field
		case "volume":
			r.Volume = field.Text()
		case "number":
			r.Issue = field.Text()
		case "pages":
			r.Pages = field.Text()
		case "ee":
			addLink(r, field.Text(), memory)
		case "cite":
			if target := field.Text(); strings.Trim(target, ".") != "" {
				r.References = append(r.References, record.Reference{ID: target})
			}
		case "journal":
			journal = field
		case "booktitle":
			book = field
		case "school":
			school = field
		case "series":
			series = field
		case "publisher":
			publisher = field
		case "url":
			home = field
		}
	}
	r.Authors = editors
	if len(authors) > 0 {
		r.Authors = memory.strings.take(len(authors))
		copy(r.Authors, authors)
	}
	r.Date = scalar.JoinDate(r.Year, month.Prose(), "")
	r.Venue = cmp.Or(journal, book, school, series, publisher).Text()
	if r.URL == "" && strings.HasPrefix(home.Raw(), "http") {
		addLink(r, home.Text(), memory)
	}
	if r.URL == "" {
		r.URL = "https://dblp.org/rec/" + key
	}
	classify(r, e.Attr("publtype"))
	return r
}

func workType(element string) record.Type {
	switch element {
	case "article":
		return record.Article
	case "inproceedings":
		return record.Conference
	case "proceedings":
		return record.Proceedings
	case "book":
		return record.Book
	case "incollection":
		return record.Chapter
	case "phdthesis", "mastersthesis":
		return record.Thesis
	}
	return record.Unknown
}

// classify tells the preprints and reports that DBLP files as articles.
func classify(r *record.Record, publtype string) {
	r.Retracted = strings.Contains(publtype, "withdrawn")
	switch {
	case r.Venue == "CoRR" || strings.HasPrefix(r.Key, "journals/corr/") && r.Venue == "":
		r.Type = record.Preprint
		if r.ArXiv == "" {
			r.ArXiv = cmp.Or(record.ArXiv(r.Volume), arxivInKey(r.Key))
		}
	case r.Type == record.Article && strings.HasPrefix(r.Key, "tr/"):
		r.Type = record.Report
	case r.Type == record.Article && strings.Contains(publtype, "informal"):
		r.Type = record.Preprint
	}
}

// arxivInKey reads keys such as journals/corr/abs-0909-1785.
func arxivInKey(key string) string {
	return record.ArXiv(strings.Replace(strings.TrimPrefix(key, "journals/corr/abs-"), "-", ".", 1))
}

// addLink takes the identifiers out of a link to the work.
func addLink(r *record.Record, link string, memory *allocator) {
	if r.URL == "" && (strings.HasPrefix(link, "https://") || strings.HasPrefix(link, "http://")) {
		r.URL = link
	}
	doi := record.DOI(link)
	if strings.HasPrefix(doi, "10.48550/") || doi == "" && strings.Contains(link, "/abs/") {
		if id := record.ArXiv(link); id != "" {
			r.ArXiv = cmp.Or(r.ArXiv, id)
			return
		}
	}
	switch {
	case doi == "":
		if strings.Contains(link, "hal.") || strings.Contains(link, "archives-ouvertes.fr") {
			if id := record.ParseID(link); strings.HasPrefix(id, "hal:") && !slices.Contains(r.SameAs, id) {
				r.SameAs = append(r.SameAs, id)
			}
		}
	case r.DOIs == nil:
		r.DOIs = memory.strings.take(1)
		r.DOIs[0] = doi
	case !slices.Contains(r.DOIs, doi):
		r.DOIs = append(r.DOIs, doi)
	}
}

func appendName(names []string, person xmlscan.Element) []string {
	if name := withoutHomonymNumber(person.Text()); name != "" {
		return append(names, name)
	}
	return names
}

// withoutHomonymNumber turns "Wei Wang 0001" into "Wei Wang".
func withoutHomonymNumber(name string) string {
	if at := len(name) - len(" 0001"); at > 0 && name[at] == ' ' && !strings.ContainsFunc(name[at+1:], isNoDigit) {
		return name[:at]
	}
	return name
}

func isNoDigit(c rune) bool { return c < '0' || c > '9' }

// withoutFullStop drops the stop that DBLP adds to titles, but no ellipsis.
func withoutFullStop(title string) string {
	if strings.HasSuffix(title, "...") {
		return title
	}
	return strings.TrimSuffix(title, ".")
}
