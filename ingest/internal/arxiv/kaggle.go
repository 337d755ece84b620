package arxiv

import (
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/jsonscan"
	"github.com/citewalk/citewalk/ingest/internal/scalar"
	"github.com/citewalk/citewalk/ingest/record"
)

// Kaggle is the snapshot of all arXiv's metadata that Cornell publishes on Kaggle.
var Kaggle = format.Format{
	Name:   "arxiv-kaggle",
	Detect: jsonscan.Kaggle.Detect,
	Read:   jsonscan.Schema{KeyField: "id", Key: scalar.ArXiv, Decode: decodeKaggle}.Read,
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
		abstract:   v.Get("abstract").Text(),
	}.describe(r)

	for _, author := range v.Get("authors_parsed").List() {
		addAuthor(r, parsedName(author.List()))
	}
	if len(r.Authors) == 0 {
		r.Authors = splitAuthors(strings.Join(v.Get("authors").Texts(), ", "))
	}
	return r, nil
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
