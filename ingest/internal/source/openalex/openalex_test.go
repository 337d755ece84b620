package openalex

import (
	"slices"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

func TestWorks(t *testing.T) {
	got := formattest.Records(t, Works, `{"meta":{},"results":[
{"id":"https://openalex.org/W1","doi":"https://doi.org/10.1/X","title":"<i>T</i>","publication_year":2012,"type":"article","is_retracted":true,
 "updated_date":"2024-01-02T00:00:00.5","ids":{"pmid":"https://pubmed.ncbi.nlm.nih.gov/77"},"biblio":{"volume":"7","first_page":"1","last_page":"9"},
 "authorships":[{"author":{"display_name":"Ann Lee"}},{"author":null,"raw_author_name":"B Wu"}],
 "primary_location":{"source":null,"raw_source_name":"E","raw_type":"proceedings-article","landing_page_url":"https://x.example"},
 "locations":[{"pdf_url":"https://arxiv.org/pdf/1209.5809v2"},{"landing_page_url":"https://inria.hal.science/hal-00000001v2"}],
 "referenced_works":["https://openalex.org/W2"],"related_works":["https://openalex.org/W3"]},
{"id":"https://openalex.org/W2","title":null,"type":"journal-article","host_venue":{"display_name":"J"},
 "alternate_host_venues":[{"url":"http://arxiv.org/abs/hep-th/9901001"}]}]}`)
	formattest.Equal(t, got,
		&record.Record{
			Source: "openalex", Key: "W1", DOIs: []string{"10.1/x"}, Title: "T", Year: 2012, Type: record.Conference, Retracted: true,
			Updated: 1704153600, Volume: "7", Pages: "1-9", Authors: []string{"Ann Lee", "B Wu"}, Venue: "E", URL: "https://x.example",
			ArXiv: "1209.5809", SameAs: []string{"pmid:77", "hal:hal-00000001"}, References: []record.Reference{{ID: "W2"}},
			Absent: record.FieldDate | record.FieldAbstract,
		},
		&record.Record{
			Source: "openalex", Key: "W2", Type: record.Article, Venue: "J", ArXiv: "hep-th/9901001",
			Absent: record.FieldAuthors | record.FieldDate | record.FieldPages | record.FieldIDs | record.FieldRetracted |
				record.FieldAbstract | record.FieldReferences,
		})
}

func TestWhatIsNoWork(t *testing.T) {
	got, err := formattest.Read(Works, `{"id":"https://openalex.org/A1","display_name":"Ann Lee"} {"id":"x"}`)
	if err != nil || len(got.Records) != 0 || got.Ignored["OpenAlex author"] != 1 || len(got.Skips) != 1 {
		t.Errorf("got %+v, error %v", got, err)
	}
	if _, err := formattest.Read(Works, `{"files":[{"url":"s3://openalex/data/part_0.gz"}]}`); err == nil {
		t.Error("a manifest was read")
	}
}

func TestRemovals(t *testing.T) {
	const endOfDay = 1704153600 + 86399
	formattest.Equal(t, formattest.Records(t, Removals, "merge_date,id,merge_into_id\n2024-01-02,W1,W2\n2024-01-02,A1,A2\n"),
		&record.Record{Source: "openalex", Key: "W1", Kind: record.Deletion, Updated: endOfDay, SameAs: []string{"openalex:W2"}})
	formattest.Equal(t, formattest.Records(t, Removals, "work_id,deleted_date\nhttps://openalex.org/W3,2 Jan 2024\n"),
		&record.Record{Source: "openalex", Key: "W3", Kind: record.Deletion, Updated: endOfDay})

	got, err := formattest.Read(Removals, "merge_date,id,merge_into_id\n2024-01-02,7,W2\n2024-01-02,W1,A2\nsoon,W1,W2\n")
	if err != nil || len(got.Records) != 0 || len(got.Skips) != 3 {
		t.Errorf("got %+v, error %v", got, err)
	}
}

func TestDOIsOfLocations(t *testing.T) {
	for _, c := range []struct {
		work, location string
		kept           bool
	}{
		{"article", `"landing_page_url":"https://doi.org/10.1101/B","raw_type":"posted-content"`, true},
		{"article", `"id":"doi:10.1101/b"`, true},
		{"article", `"id":"doi:10.1101/b","raw_type":"Dataset"`, false},
		{"article", `"id":"doi:10.1101/b","raw_type":"proceedings"`, false},
		{"book", `"id":"doi:10.1101/b","raw_type":"journal-article"`, false},
		{"dataset", `"id":"doi:10.1101/b"`, false},
		{"book-chapter", `"id":"doi:10.1/book"`, false},
		{"article", `"landing_page_url":"http://doi.org/10.1/BOOK_7"`, false},
	} {
		got := formattest.Records(t, Works, `{"id":"https://openalex.org/W1","doi":"10.1/book_7","type":"`+c.work+`","locations":[{`+c.location+`}]}`)
		want := []string{"10.1/book_7"}
		if c.kept {
			want = append(want, "10.1101/b")
		}
		if !slices.Equal(got[0].DOIs, want) {
			t.Errorf("%s at %s: got %q", c.work, c.location, got[0].DOIs)
		}
	}
}

func TestOpenCopy(t *testing.T) {
	for fields, want := range map[string]string{
		`"best_oa_location":{"pdf_url":"https://a.example/1.pdf","landing_page_url":"https://a.example/1"}`:            "https://a.example/1.pdf",
		`"best_oa_location":{"pdf_url":"ftp://a.example/1.pdf","landing_page_url":"https://a.example/1"}`:              "https://a.example/1",
		`"open_access":{"oa_url":"https://a.example/1"}`:                                                               "https://a.example/1",
		`"locations":[{"is_oa":false,"pdf_url":"https://a.example/1"},{"is_oa":true,"pdf_url":"https://a.example/2"}]`: "https://a.example/2",
		`"locations":[{"pdf_url":"https://arxiv.org/pdf/1209.5809v2"}]`:                                                "https://arxiv.org/pdf/1209.5809",
		`"ids":{"pmcid":"https://www.ncbi.nlm.nih.gov/pmc/articles/77"}`:                                               "https://pmc.ncbi.nlm.nih.gov/articles/PMC77/",
		`"best_oa_location":null`: "",
	} {
		r := formattest.Records(t, Works, `{"id":"https://openalex.org/W1",`+fields+`}`)[0]
		if got := r.OpenCopy + r.CopyFromIDs(); got != want {
			t.Errorf("%s: got %q, want %q", fields, got, want)
		}
	}
}
