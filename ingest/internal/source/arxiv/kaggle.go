package arxiv

import (
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/jsonscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/record"
)

// Kaggle is the snapshot of all arXiv's metadata that Cornell publishes on Kaggle.
var Kaggle = format.Format{
	Name:   "arxiv-kaggle",
	Detect: jsonscan.Kaggle.Detect,
	Read:   jsonscan.Schema{KeyField: "id", Key: scalar.ArXiv, Decode: decodeKaggle}.Read,
}

// Copies of the snapshot are often cut down to a few of its keys.
var kaggleNeeds = []jsonscan.Need{
	jsonscan.Needs(record.FieldTitle, "title"),
	jsonscan.Needs(record.FieldAuthors, "authors_parsed", "authors"),
	jsonscan.Needs(record.FieldVenue, "journal-ref", "journal_ref"),
	jsonscan.Needs(record.FieldIDs, "doi"),
	jsonscan.Needs(record.FieldRetracted, "comments"),
	jsonscan.Needs(record.FieldAbstract, "abstract"),
}

func decodeKaggle(v jsonscan.Value) (*record.Record, error) {
	id := v.Get("id").Text()
	r := &record.Record{Key: scalar.ArXiv(id), Updated: jsonscan.Parse(v.Get("update_date"), scalar.Time)}
	if r.Key == "" {
		return nil, fmt.Errorf("%.80q is not an arXiv id", id)
	}
	listing{
		title:      v.Get("title").Text(),
		journalRef: v.First("journal-ref", "journal_ref").Text(),
		dois:       strings.Join(v.Get("doi").Texts(), " "),
		comments:   v.Get("comments").Text(),
		abstract:   v.Get("abstract").Lenient().Text(),
		submitted:  firstVersionDate(v.Get("versions").Lenient()),
	}.describe(r)
	r.Absent |= v.Absent(kaggleNeeds)

	for _, author := range v.Get("authors_parsed").List() {
		addAuthor(r, parsedName(author.List()))
	}
	if len(r.Authors) == 0 {
		r.Authors = splitAuthors(strings.Join(v.Get("authors").Texts(), ", "))
	}
	return r, nil
}

func firstVersionDate(versions jsonscan.Value) string {
	for _, version := range versions.List() {
		if version.Get("version").Text() == "v1" {
			return version.Get("created").Text()
		}
	}
	return ""
}

// parsedName joins family name, given names and suffix. Further parts are affiliations.
func parsedName(parts []jsonscan.Value) string {
	var name []string
	for _, part := range parts[:min(len(parts), 3)] {
		if text := part.Text(); text != "" {
			name = append(name, text)
		}
	}
	return strings.Join(name, ", ")
}
