package arxiv

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/record"
)

// Atom is a reply of arXiv's query API.
var Atom = format.Format{Name: "arxiv-atom", Detect: detectAtom, Read: readAtom}

var feed = xmlscan.Layout{Records: []string{"entry"}, Roots: []string{"feed"}, Key: entryID}

func entryID(entry xmlscan.Element) string { return record.ArXiv(entry.Child("id").Text()) }

func detectAtom(head []byte) bool {
	if root := xmlscan.Root(head).Name; root != "feed" && root != "entry" {
		return false
	}
	for tag := range xmlscan.Peek(head) {
		if tag.Name == "id" && strings.Contains(strings.ToLower(tag.Text), "arxiv.org") {
			return true
		}
	}
	return false
}

func readAtom(in io.Reader, out format.Sink) error {
	var refusal error
	err := feed.Read(in, out, func(entry xmlscan.Element) (*record.Record, error) {
		id := entry.Child("id").Text()
		if strings.Contains(id, "/api/errors") {
			refusal = fmt.Errorf("the arXiv API sent an error instead of papers: %.300q", entry.Child("summary").Text())
			return nil, nil
		}
		r := &record.Record{Key: record.ArXiv(id), Updated: xmlscan.Timestamp(entry.Child("updated").Text())}
		if r.Key == "" {
			return nil, fmt.Errorf("%.80q is not an arXiv id", id)
		}
		listing{
			title:      entry.Child("title").Text(),
			journalRef: entry.Child("journal_ref").Text(),
			dois:       strings.Join(entry.Texts("doi"), " "),
			comments:   entry.Child("comment").Raw(),
			abstract:   entry.Child("summary").Prose(),
			submitted:  entry.Child("published").Prose(),
		}.describe(r)
		for author := range entry.All("author") {
			addAuthor(r, author.Child("name").Text())
		}
		return r, nil
	})
	return cmp.Or(err, refusal)
}
