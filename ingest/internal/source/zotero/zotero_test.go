package zotero

import (
	"maps"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

const twoPages = `[
{"key":"N1","library":{"id":0},"data":{"key":"N1","itemType":"note","note":"<p>See 10.1000/other</p>"}},
{"key":"A1","meta":{"parsedDate":"2012-01-02"},"data":{"itemType":"journalArticle","title":"On <i>walks</i>",
 "creators":[{"creatorType":"author","firstName":"Jan","lastName":"van Berg"},{"creatorType":"author","name":"X Group"},
  {"creatorType":"translator","lastName":"Wu"}],"abstractNote":"We walk.","publicationTitle":"J","volume":"7","issue":"2",
 "pages":"1–9","date":"01/02/2012","DOI":"10.1000/X","url":"https://example.org/a","extra":"Unlike 10.1000/other\nPMID: 77"}},
{"key":"F1","data":{"itemType":"attachment","title":"Full Text PDF","parentItem":"A1"}},
{"key":"T1","data":{"itemType":"book","title":"Thrown away","deleted":1}}]
[{"key":"P1","data":{"itemType":"preprint","title":"P","repository":"arXiv","archiveID":"arXiv:1209.5809","date":""}},
{"key":"B1","itemType":"book","title":"B","creators":[{"creatorType":"editor","lastName":"Lee"}],"date":"1999","extra":"DOI: 10.1000/b"}]
[]`

func TestItems(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, JSON, twoPages),
		&record.Record{
			Key: "A1", Type: record.Article, Title: "On walks", Authors: []string{"van Berg, Jan", "X Group"}, Abstract: "We walk.",
			Venue: "J", Volume: "7", Issue: "2", Pages: "1-9", Year: 2012, Date: "2012-01-02",
			DOIs: []string{"10.1000/x"}, SameAs: []string{"pmid:77"}, URL: "https://example.org/a",
		},
		&record.Record{Key: "P1", Type: record.Preprint, Title: "P", Venue: "arXiv", ArXiv: "1209.5809"},
		&record.Record{Key: "B1", Type: record.Book, Title: "B", Authors: []string{"Lee"}, Year: 1999, Date: "1999", DOIs: []string{"10.1000/b"}})
}

func TestWhatIsNoWorkIsCounted(t *testing.T) {
	got, err := formattest.Read(JSON, twoPages+`{"key":"C1","data":{"name":"A collection"}}`)
	want := map[string]int{"Zotero note": 1, "Zotero attachment": 1, "item in Zotero's trash": 1}
	if err != nil || !maps.Equal(got.Ignored, want) || len(got.Skips) != 1 || got.Skips[0].Key != "C1" {
		t.Errorf("error %v, ignored %v, skipped %v", err, got.Ignored, got.Skips)
	}
}

func FuzzJSON(f *testing.F) {
	f.Add(twoPages)
	formattest.Fuzz(f, JSON)
}
