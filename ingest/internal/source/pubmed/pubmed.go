// Package pubmed reads PubMed's XML: the yearly baseline, the daily updates, and the
// replies of EFetch.
package pubmed

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/record"
)

const source = "pubmed"

// XML is a file of articles, books and deletions. A record's key is its PubMed id.
var XML = format.Format{Name: "pubmed-xml", Detect: detect, Read: read}

var (
	// wrapped has each description inside an element that adds its ids and references.
	wrapped = xmlscan.Layout{
		Records: []string{"PubmedArticle", "PubmedBookArticle", "DeleteCitation"},
		Roots:   []string{"PubmedArticleSet", "PubmedBookArticleSet"},
		Key:     keyOf,
	}
	// bare has the descriptions alone, as in the older baselines of MEDLINE.
	bare = xmlscan.Layout{
		Records: []string{"MedlineCitation", "BookDocument", "DeleteCitation", "DeleteDocument"},
		Roots:   []string{"MedlineCitationSet", "BookDocumentSet"},
		Key:     keyOf,
	}
)

// layoutOf returns the layout of the file that starts with head, or nil if it is not PubMed's.
func layoutOf(head []byte) *xmlscan.Layout {
	first := xmlscan.Root(head).Name
	for _, layout := range []*xmlscan.Layout{&wrapped, &bare} {
		if slices.Contains(layout.Roots, first) || slices.Contains(layout.Records, first) {
			return layout
		}
	}
	return nil
}

func detect(head []byte) bool { return layoutOf(head) != nil }

func read(in io.Reader, out format.Sink) error {
	buffered := bufio.NewReader(in)
	head, err := buffered.Peek(buffered.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	layout := cmp.Or(layoutOf(head), &wrapped)
	return layout.ReadMany(buffered, out, func(e xmlscan.Element, records []*record.Record) ([]*record.Record, error) {
		if strings.HasPrefix(e.Name(), "Delete") {
			return appendDeletions(records, e, out), nil
		}
		r, err := convert(e, out)
		return append(records, r), err
	})
}

// description returns the MedlineCitation or BookDocument that e is, or holds.
func description(e xmlscan.Element) xmlscan.Element {
	return cmp.Or(e.Child("MedlineCitation"), e.Child("BookDocument"), e)
}

func keyOf(e xmlscan.Element) string { return description(e).Child("PMID").Text() }

func isPMID(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// appendDeletions appends a deletion for each id in list. They have no date, so each withdraws
// whatever was read before it, and PubMed can bring the record back in a later file.
func appendDeletions(records []*record.Record, list xmlscan.Element, out format.Sink) []*record.Record {
	for _, pmid := range list.Texts("PMID") {
		if isPMID(pmid) {
			records = append(records, &record.Record{Source: source, Key: pmid, Kind: record.Deletion})
		} else {
			out.Ignore("deletion of a malformed PubMed id")
		}
	}
	return records
}

func convert(e xmlscan.Element, out format.Sink) (*record.Record, error) {
	pmid := keyOf(e)
	if !isPMID(pmid) {
		return nil, fmt.Errorf("the PubMed id is missing or malformed: %.40q", pmid)
	}
	work := description(e)
	r := &record.Record{
		Source:  source,
		Key:     pmid,
		Updated: revision(work),
		SameAs:  []string{"pmid:" + pmid},
		URL:     "https://pubmed.ncbi.nlm.nih.gov/" + pmid + "/",
	}
	if work.Name() == "BookDocument" {
		describeBook(r, work)
	} else {
		describeArticle(r, work)
	}
	data := cmp.Or(e.Child("PubmedData"), e.Child("PubmedBookData"))
	if text := findDOI(work, data); text != "" {
		if doi := record.DOI(text); doi != "" {
			r.DOIs = []string{doi}
		} else {
			out.Ignore("malformed DOI")
		}
	}
	if id := scalar.PMCID(articleID(data, "pmc")); id != "" {
		r.SameAs = append(r.SameAs, id)
	}
	addReferences(r, work)
	addReferences(r, data)
	addRelations(r, work.Child("CommentsCorrectionsList"))
	return r, nil
}

// revision orders the records of one PubMed id. Some journals publish versions of an article
// under one id, and PubMed goes on revising the old ones, so the version counts before the date.
func revision(work xmlscan.Element) int64 {
	const secondsPerVersion = 1 << 33 // more than any date
	revised := work.Child("DateRevised")
	var parts [3]int
	for i, name := range [...]string{"Year", "Month", "Day"} {
		parts[i], _ = strconv.Atoi(revised.Child(name).Text())
	}
	seconds := xmlscan.Timestamp(fmt.Sprintf("%04d-%02d-%02d", parts[0], parts[1], parts[2]))
	version, _ := strconv.ParseInt(work.Child("PMID").Attr("Version"), 10, 16)
	return max(version-1, 0)*secondsPerVersion + max(seconds, 0)
}
