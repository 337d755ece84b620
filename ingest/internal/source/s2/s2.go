// Package s2 reads the datasets of Semantic Scholar: papers, abstracts and citations.
// The rows of its other datasets are counted as ignored.
package s2

import (
	"errors"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/jsonscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

const source = "s2"

// Dataset is a file of any of the datasets. A record's key is its corpus id.
var Dataset = format.Format{
	Name:   "semantic-scholar",
	Detect: jsonscan.SemanticScholar.Detect,
	Read:   jsonscan.Schema{KeyField: "corpusid", Decode: decode}.Read,
}

// A paper and its abstract come in two files, and each row is silent on the other's fields.
var needs = []jsonscan.Need{
	jsonscan.Needs(record.FieldTitle, "title"),
	jsonscan.Needs(record.FieldAuthors, "authors"),
	jsonscan.Needs(record.FieldDate, "publicationdate"),
	jsonscan.Needs(record.FieldVenue, "venue"),
	jsonscan.Needs(record.FieldPages, "journal"),
	jsonscan.Needs(record.FieldType, "publicationtypes"),
	jsonscan.Needs(record.FieldIDs, "externalids"),
	jsonscan.Needs(record.FieldAbstract, "abstract"),
}

func decode(row jsonscan.Value) (*record.Record, error) {
	if row.Has("citingcorpusid") || row.Has("citedcorpusid") {
		return link(row)
	}
	key := row.Get("corpusid").Text()
	if key == "" {
		return nil, errors.New("the row has no corpusid")
	}
	if row.Has("sha") {
		return nil, jsonscan.Ignored("row of Semantic Scholar's paper-ids")
	}
	isFullText := row.Has("content") // its few ids must not replace the paper's
	if isFullText || !row.Has("title") && !row.Has("externalids") && !row.Has("abstract") {
		return nil, jsonscan.Ignored("Semantic Scholar row that is no paper, abstract or citation")
	}
	// Updated stays zero, or the older of a paper's two rows would be turned away.
	journal := row.Get("journal")
	r := &record.Record{
		Source: source, Key: key, Absent: row.Absent(needs),
		SameAs:   []string{source + ":" + key}, // for the citations, if the source is renamed
		Title:    markup.Plain(row.Get("title").Text()),
		Year:     jsonscan.Parse(row.Get("year"), scalar.Year),
		Date:     row.Get("publicationdate").Lenient().Text(),
		Venue:    row.Get("venue").Text(),
		Volume:   journal.Get("volume").Text(),
		Pages:    citation.Pages(journal.Get("pages").Text()),
		Type:     typeOf(row.Get("publicationtypes").Texts()),
		Abstract: row.Get("abstract").Lenient().Text(),
		URL:      scalar.URL(row.Get("url").Text()),
	}
	if r.Venue == "" {
		r.Venue = journal.Get("name").Text()
	}
	for _, author := range row.Get("authors").List() {
		r.Authors = append(r.Authors, author.Get("name").Text())
	}
	Identify(r, row.Get("externalids"))
	// With these, an abstract finds its work in any source.
	Identify(r, row.Lenient().Get("openaccessinfo", "externalids"))
	if row.Has("title") && citation.IsPreprint(r.Venue, r.ArXiv) {
		r.Type = record.Preprint
	}
	return r, nil
}

func link(row jsonscan.Value) (*record.Record, error) {
	citing, cited := row.Get("citingcorpusid").Text(), row.Get("citedcorpusid").Text()
	if citing == "" || cited == "" {
		return nil, jsonscan.Ignored("citation that Semantic Scholar did not resolve")
	}
	return &record.Record{
		Source: source, Kind: record.Link, Key: source + ":" + citing,
		References: []record.Reference{{ID: source + ":" + cited}},
	}, nil
}

// Identify adds to r the ids in a paper's externalids, as the datasets and the API write them.
func Identify(r *record.Record, ids jsonscan.Value) {
	for name, value := range ids.Lenient().Members() {
		id := value.Text()
		if id == "" {
			continue
		}
		switch scheme := strings.ToLower(name); scheme {
		case "doi":
			if doi := record.DOI(id); doi != "" {
				r.DOIs = append(r.DOIs, doi)
			}
		case "arxiv":
			citation.Add(r, "arxiv:"+record.ArXiv(id))
		case "dblp":
			r.SameAs = append(r.SameAs, "dblp:"+id)
		case "pubmed", "medline":
			r.SameAs = append(r.SameAs, "pmid:"+id)
		case "mag": // OpenAlex kept the numbers of the Microsoft Academic Graph as its own ids
			r.SameAs = append(r.SameAs, "openalex:W"+id)
		case "corpusid":
			r.SameAs = append(r.SameAs, source+":"+id)
		}
	}
}

// typeOf prefers Conference, because such papers are also listed as JournalArticle.
func typeOf(names []string) record.Type {
	t := record.Unknown
	for _, name := range names {
		switch name {
		case "Conference":
			return record.Conference
		case "JournalArticle":
			t = record.Article
		case "BookSection":
			t = record.Chapter
		}
	}
	return t
}
