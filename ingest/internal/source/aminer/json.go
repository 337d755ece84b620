package aminer

import (
	"cmp"
	"io"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/jsonscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/record"
)

// JSON is any release from version 10 on. They differ like this:
//
//	Version  Id                     Authors, venue  Abstract
//	10       a UUID                 strings         text
//	11, 12   the MAG id             objects         an inverted index
//	13       hexadecimal, in "_id"  objects         text
//	14       hexadecimal            objects         either
//
// Version 14 has the MAG id in "v12_id".
var JSON = format.Format{Name: "aminer-json", Detect: jsonscan.AMiner.Detect, Read: readJSON}

var types = map[string]record.Type{
	"Journal":     record.Article,
	"Conference":  record.Conference,
	"Repository":  record.Preprint,
	"Book":        record.Book,
	"BookChapter": record.Chapter,
	"Thesis":      record.Thesis,
}

func readJSON(in io.Reader, out format.Sink) error {
	decode := func(paper jsonscan.Value) (*record.Record, error) { return decodePaper(paper, out) }
	return jsonscan.Schema{KeyField: "id", OtherKeyField: "_id", Decode: decode}.Read(in, out)
}

func decodePaper(paper jsonscan.Value, out format.Sink) (*record.Record, error) {
	r := &record.Record{
		Source:   jsonSource,
		Key:      paper.First("id", "_id").Text(),
		Title:    plainTitle(paper.Get("title").Text()),
		Year:     parseYear(field(paper, "year"), out),
		Venue:    nameOf(paper.Get("venue")),
		Volume:   field(paper, "volume"),
		Issue:    field(paper, "issue"),
		Pages:    scalar.Pages(field(paper, "page_start"), field(paper, "page_end")),
		Type:     types[field(paper, "doc_type")],
		Abstract: plainText(field(paper.Lenient(), "abstract")),
	}
	if r.Key == "" {
		return nil, errNoID
	}
	if r.Abstract == "" {
		r.Abstract = plainText(paper.Get("indexed_abstract").Lenient().Uninvert())
	}
	for _, author := range paper.Get("authors").List() {
		r.Authors = append(r.Authors, withoutHomonymNumber(nameOf(author)))
	}
	for _, id := range paper.Get("references").Texts() {
		r.References = append(r.References, record.Reference{ID: id})
	}
	identify(r, paper, out)
	if citation.IsPreprint(r.Venue, r.ArXiv) {
		r.Type = record.Preprint
	}
	return r, nil
}

// field returns a member's text. AMiner often writes a missing one as the string "null".
func field(object jsonscan.Value, name string) string {
	text := object.Get(name).Text()
	if scalar.Missing(text) {
		return ""
	}
	return text
}

// nameOf returns the name of an author or a venue, which is a string or an object.
func nameOf(v jsonscan.Value) string {
	if !v.IsObject() {
		return plainText(v.Text())
	}
	return plainText(cmp.Or(field(v, "raw"), field(v, "name"), field(v, "name_d")))
}

func identify(r *record.Record, paper jsonscan.Value, out format.Sink) {
	if doi := field(paper, "doi"); doi != "" {
		if bare := record.DOI(doi); bare != "" {
			r.DOIs = []string{bare}
		} else if !citation.Identify(r, doi) {
			out.Ignore("malformed DOI")
		}
	}
	// OpenAlex kept the numbers of the Microsoft Academic Graph as its own ids.
	mag := cmp.Or(field(paper, "v12_id"), r.Key)
	if number, err := strconv.ParseUint(mag, 10, 64); err == nil && number > 0 {
		citation.Add(r, "openalex:W"+mag)
	}
	if strings.HasPrefix(r.Volume, "abs/") { // as in DBLP's CoRR records
		r.ArXiv = record.ArXiv(r.Volume)
	}
	for _, link := range paper.Get("url").Lenient().Texts() {
		r.URL = cmp.Or(r.URL, scalar.URL(link))
		// The links were gathered by machine, so a second DOI may be that of another work.
		givesFirstDOI := r.DOIs == nil && strings.Contains(link, "doi.org/")
		if givesFirstDOI || strings.Contains(link, "arxiv.org/") || strings.Contains(link, "dblp.") || strings.Contains(link, "pubmed") {
			citation.Add(r, record.ParseID(link))
		}
	}
}
