package citeseer

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// Document is CiteSeerX's XML for one paper with its parsed citations, in the
// layout of its repository or of its metadata export.
var Document = format.Format{Name: "citeseer-document", Detect: detectDocument, Read: readDocuments}

var documents = xmlscan.Layout{Records: []string{"document"}, Roots: []string{"documents"}, Key: documentKey}

func detectDocument(head []byte) bool {
	const idPrefix = "10.1.1." // of every paper in CiteSeerX
	seen := 0
	inDocument := false
	for tag := range xmlscan.Peek(head) {
		inDocument = inDocument || tag.Name == "document"
		seen++
		if seen > 1 && !inDocument {
			break
		}
		namesCluster := tag.Name == "clusterid" || tag.Name == "doicluster"
		hasIDAttribute := tag.Name == "document" && strings.HasPrefix(tag.Attr("id"), idPrefix)
		isIDElement := tag.Name == "doi" && strings.HasPrefix(tag.Text, idPrefix)
		if namesCluster || hasIDAttribute || isIDElement {
			return inDocument
		}
	}
	return false
}

// documentKey also reads the element "doi", which is CiteSeerX's id and no DOI.
func documentKey(document xmlscan.Element) string {
	return cmp.Or(document.Attr("id"), value(document, "doi"))
}

func readDocuments(in io.Reader, out format.Sink) error {
	return documents.Read(in, out, func(document xmlscan.Element) (*record.Record, error) {
		key := documentKey(document)
		if key == "" {
			return nil, errors.New("the document has no id")
		}
		work := describeWork(document)
		r := &record.Record{
			Source: source, Key: key, Type: venueTypes[strings.ToUpper(value(document, "venType"))],
			Title: work.Title, Authors: work.Authors, Year: work.Year,
			Venue: work.Venue, Volume: work.Volume, Issue: value(document, "number"), Pages: work.Pages,
		}
		if abstract := document.Child("abstract").Prose(); !scalar.Missing(abstract) {
			r.Abstract = markup.Plain(abstract)
		}
		if work.ID != "" {
			r.SameAs = []string{work.ID}
		}
		for url := range document.Child("fileInfo", "urls").All("url") {
			addLink(r, url.Text())
		}
		for citation := range document.Child("citations").All("citation") {
			cited := describeWork(citation)
			cited.Text = value(citation, "raw")
			if cited.ID != "" || cited.Title != "" || cited.Text != "" {
				r.References = append(r.References, cited)
			}
		}
		return r, nil
	})
}

var venueTypes = map[string]record.Type{"JOURNAL": record.Article, "CONFERENCE": record.Conference, "TECHREPORT": record.Report}

// describeWork reads the fields that a document and a citation share. Its ID is
// the work's cluster, which is all that ties a citation to a document. Clusters
// have a name space of their own, because classic keys are numbers too.
func describeWork(e xmlscan.Element) record.Reference {
	work := record.Reference{
		Title:   markup.Plain(value(e, "title")),
		Authors: authorsOf(e),
		Year:    xmlscan.Year(value(e, "year")),
		Venue:   markup.Plain(value(e, "venue")),
		Volume:  value(e, "volume"),
		Pages:   strings.ReplaceAll(value(e, "pages"), "--", "-"),
	}
	if cluster, err := strconv.Atoi(cmp.Or(value(e, "clusterid"), value(e, "doicluster"))); err == nil && cluster > 0 {
		work.ID = "citeseer-cluster:" + strconv.Itoa(cluster)
	}
	return work
}

// authorsOf reads author elements in their stated order, or a list joined by commas.
func authorsOf(e xmlscan.Element) []string {
	var names []string
	authors := slices.Collect(e.Child("authors").All("author"))
	if len(authors) == 0 {
		for name := range strings.SplitSeq(value(e, "authors"), ",") {
			addAuthor(&names, name)
		}
		return names
	}
	order := func(author xmlscan.Element) int {
		n, _ := strconv.Atoi(value(author, "order"))
		return n
	}
	slices.SortStableFunc(authors, func(a, b xmlscan.Element) int { return cmp.Compare(order(a), order(b)) })
	for _, author := range authors {
		addAuthor(&names, value(author, "name"))
	}
	return names
}

// value returns a field's text. The exports write a missing value as their
// language prints it.
func value(e xmlscan.Element, name string) string {
	if text := e.Child(name).Text(); text != "null" && text != "None" {
		return text
	}
	return ""
}
