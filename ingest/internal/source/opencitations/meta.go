package opencitations

import (
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/source/csl"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// Meta is a file of OpenCitations Meta. A record's key is its OMID without the scheme: "br/0612".
var Meta = format.Format{Name: "opencitations-meta", Detect: metaTable.detect, Read: metaTable.read}

var metaTable = table{required: []string{"id", "title", "author", "pubdate", "venue"}, convert: convertWork}

func convertWork(row row, out format.Sink) (*record.Record, error) {
	omid := omidIn(row.cell("id"))
	if omid == "" {
		return nil, fmt.Errorf("the ids %.80q hold no OMID", row.cell("id"))
	}
	firstPage, lastPage, _ := strings.Cut(row.cell("page"), "-")
	r := &record.Record{
		Source:  source,
		Key:     omid,
		SameAs:  []string{"omid:" + omid},
		Title:   markup.Plain(row.cell("title")),
		Authors: names(row.cell("author")),
		Date:    row.cell("pubdate"),
		Venue:   withoutIDs(row.cell("venue")),
		Volume:  row.cell("volume"),
		Issue:   row.cell("issue"),
		Pages:   scalar.Pages(firstPage, lastPage),
		Type:    csl.TypeOf(strings.ReplaceAll(row.cell("type"), " ", "-")), // Crossref's names, with spaces
	}
	var err error
	if r.Year, err = scalar.Year(r.Date); err != nil {
		r.Date = ""
		out.Ignore("malformed date")
	}
	if r.Authors == nil && r.Type != record.Chapter && r.Type != record.Conference {
		r.Authors = names(row.cell("editor"))
	}
	identify(r, row.cell("id"), out)
	return r, nil
}

// omidIn returns the OMID in a list of ids, without its scheme. The first dumps call that "meta".
func omidIn(ids string) string {
	for id := range strings.FieldsSeq(ids) {
		scheme, key, _ := strings.Cut(id, ":")
		if scheme == "omid" || scheme == "meta" {
			return key
		}
	}
	return ""
}

// identify adds those of the ids that other sources know a work by.
func identify(r *record.Record, ids string, out format.Sink) {
	for id := range strings.FieldsSeq(ids) {
		scheme, key, _ := strings.Cut(id, ":")
		switch scheme {
		case "doi":
			if doi := record.DOI(key); doi != "" {
				citation.Add(r, "doi:"+doi)
			} else {
				out.Ignore("malformed DOI")
			}
		case "arxiv":
			citation.Add(r, "arxiv:"+record.ArXiv(key))
		case "pmid":
			citation.Add(r, id)
		case "openalex":
			if strings.HasPrefix(key, "W") { // a journal's id starts with S
				citation.Add(r, id)
			}
		}
	}
}

// names reads a list such as "Lee, Ann [omid:ra/1]; [omid:ra/2]", where a name may be missing.
func names(list string) []string {
	var all []string
	for person := range strings.SplitSeq(list, "; ") {
		if name := strings.Trim(withoutIDs(person), ", "); name != "" {
			all = append(all, name)
		}
	}
	return all
}

var idList = lazy.Pattern(`\[[a-z]+:\S`)

// withoutIDs cuts off the ids in brackets that follow the name of a person or a venue.
func withoutIDs(text string) string {
	if found := idList().FindStringIndex(text); found != nil {
		text = text[:found[0]]
	}
	return markup.Plain(strings.TrimSpace(text))
}
