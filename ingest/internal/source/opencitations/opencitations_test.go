package opencitations

import (
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

const meta = `id,title,author,issue,volume,venue,page,pub_date,type,publisher,editor
omid:br/061 openalex:W1001 doi:10.1000/X pmid:7 arxiv:1209.5809,On Walks,"Lee, Ann [omid:ra/1 orcid:0]; [omid:ra/2]; X Group, [omid:ra/3]",2,7,J [Online] [omid:br/9 doi:10.1000/[1:j]],5-5,2012-09,journal article,P [omid:ra/4],
meta:br/062 isbn:1 openalex:S5,A Book,[omid:ar/1],,,,,1999,reference book,,"Wu, Bo [omid:ra/5]"
`

func TestMeta(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, Meta, meta),
		&record.Record{
			Source: source, Key: "br/061", Type: record.Article, Title: "On Walks", Authors: []string{"Lee, Ann", "X Group"},
			Year: 2012, Date: "2012-09", Venue: "J [Online]", Volume: "7", Issue: "2", Pages: "5",
			DOIs: []string{"10.1000/x"}, ArXiv: "1209.5809", SameAs: []string{"omid:br/061", "openalex:W1001", "pmid:7"},
		},
		&record.Record{
			Source: source, Key: "br/062", Type: record.Book, Title: "A Book", Authors: []string{"Wu, Bo"},
			Year: 1999, Date: "1999", SameAs: []string{"omid:br/062"},
		})
}

const index = `id,citing,cited,creation,timespan,journal_sc,author_sc
oci:061-062,omid:br/061,omid:br/062,2012-09,P13Y,no,no
oci:061-063,omid:br/061 pmid:7 doi:10.1000/X,omid:br/063 pmid:8,2012-09,,no,no
`

func TestIndex(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, Index, index),
		&record.Record{Source: source, Kind: record.Link, Key: "omid:br/061", References: []record.Reference{{ID: "omid:br/062"}}},
		&record.Record{Source: source, Kind: record.Link, Key: "doi:10.1000/x", References: []record.Reference{{ID: "pmid:8"}}})
}

func TestARowWithoutItsIDsIsSkipped(t *testing.T) {
	works, err := formattest.Read(Meta, meta+"doi:10.1000/y,T,,,,,,,,,\n")
	if err != nil || len(works.Records) != 2 || len(works.Skips) != 1 {
		t.Errorf("Meta: error %v, skipped %v", err, works.Skips)
	}
	links, err := formattest.Read(Index, index+"oci:1,omid:br/061,,,,,\n")
	if err != nil || len(links.Records) != 2 || len(links.Skips) != 1 {
		t.Errorf("Index: error %v, skipped %v", err, links.Skips)
	}
}

func TestOtherTablesAreLeftAlone(t *testing.T) {
	if formattest.Detect(Index, "citing,cited\na,b\n") || formattest.Detect(Meta, "id,title,author,pub_date,venue\na,T,A,2012,J\n") {
		t.Error("a table without OMIDs was taken")
	}
}

func FuzzTables(f *testing.F) {
	f.Add(meta)
	f.Add(index)
	formattest.Fuzz(f, Meta, Index)
}
