package s2

import (
	"slices"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

const rows = `{"corpusid":1,"externalids":{"MAG":"1001","ArXiv":"1209.5809"},"title":"T","venue":"arXiv.org","publicationtypes":["JournalArticle"]}
{"corpusid":2,"openaccessinfo":{"externalids":{"DOI":"10.1000/X","Medline":"7","MAG":null}},"abstract":"A"}
{"sha":"5229","corpusid":1,"primary":true}
{"corpusid":1,"externalids":{"doi":null},"content":{"text":"The full text"}}
{"citationid":5,"citingcorpusid":1,"citedcorpusid":2}
`

func TestDatasets(t *testing.T) {
	got := formattest.Records(t, Dataset, rows)
	if len(got) != 3 {
		t.Fatalf("got %d records, want a paper, an abstract and a citation", len(got))
	}
	paper, abstract := got[0], got[1]
	if paper.Type != record.Preprint || !slices.Contains(paper.SameAs, "openalex:W1001") {
		t.Errorf("paper: %+v", paper)
	}
	if !slices.Equal(abstract.DOIs, []string{"10.1000/x"}) || !slices.Contains(abstract.SameAs, "pmid:7") || abstract.Absent&record.FieldIDs == 0 {
		t.Errorf("abstract: %+v", abstract)
	}
}

func FuzzDataset(f *testing.F) {
	f.Add(rows)
	formattest.Fuzz(f, Dataset)
}
