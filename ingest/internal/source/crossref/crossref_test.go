package crossref

import (
	"slices"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

func TestWorks(t *testing.T) {
	got := formattest.Records(t, Works, `{"status":"ok","message-type":"work","message":{"DOI":"10.1\/X","type":"proceedings-article",
"title":["H<sub>2</sub>O"],"subtitle":["a study"],"author":[{"given":"Ann","family":"Lee"},{"name":"X Group"}],"event":{"name":"E"},
"issued":{"date-parts":[[null]]},"published-print":{"date-parts":[[2012]]},"indexed":{"date-time":"2024-01-02T00:00:00Z"},
"relation":{"has-preprint":[{"id-type":"doi","id":"10.2/P"},{"id-type":"arxiv","id":"1209.5809"}],"has-review":[{"id":"10.2/r"}]},
"reference":[{"key":"1","DOI":"10.3/A"},{"article-title":"U","author":"Wu","year":"1999a","journal-title":"J","volume":"7","first-page":"1"},
{"unstructured":"Wu, B. (1999) U."},{"volume-title":"Book"},{"author":"Wu"}]}}`)
	formattest.Equal(t, got, &record.Record{
		Source: "crossref", Key: "10.1/x", DOIs: []string{"10.1/x"}, Type: record.Conference, Title: "H2O: a study", Venue: "E",
		Authors: []string{"Lee, Ann", "X Group"}, Year: 2012, Updated: 1704153600, SameAs: []string{"doi:10.2/p", "arxiv:1209.5809"},
		Absent: record.FieldVenue | record.FieldPages | record.FieldIDs | record.FieldRetracted | record.FieldAbstract,
		References: []record.Reference{
			{ID: "doi:10.3/a"}, {Title: "U", Authors: []string{"Wu"}, Year: 1999, Venue: "J", Volume: "7", Pages: "1"},
			{Text: "Wu, B. (1999) U."}, {Title: "Book"}, {Authors: []string{"Wu"}},
		},
	})
}

func TestRetraction(t *testing.T) {
	for update, want := range map[string]bool{
		`"updated-by":[{"type":"retraction","DOI":"10.1/notice"}]`: true,
		`"updated-by":[{"type":"correction","DOI":"10.1/notice"}]`: false,
		`"update-to":[{"type":"withdrawal","DOI":"10.1/X"}]`:       true,
		`"update-to":[{"type":"retraction","DOI":"10.1/other"}]`:   false,
	} {
		if got := formattest.Records(t, Works, `{"DOI":"10.1/x","title":["T"],`+update+`}`); got[0].Retracted != want {
			t.Errorf("%s: retracted is %v", update, !want)
		}
	}
}

func TestANoticeNamesWhatItRetracts(t *testing.T) {
	got := formattest.Records(t, Works, `{"DOI":"10.1/x","title":["T"],"update-to":[{"type":"retraction","DOI":"10.1/A"},
{"type":"retraction","DOI":"10.1/a"},{"type":"correction","DOI":"10.1/b"},{"type":"removal","DOI":"10.1/c"},{"type":"withdrawal"}]}`)
	if want := []string{"doi:10.1/a", "doi:10.1/c"}; !slices.Equal(got[0].Retracts, want) {
		t.Errorf("it retracts %q, want %q", got[0].Retracts, want)
	}
}

func TestSkipsCarryTheKey(t *testing.T) {
	got, err := formattest.Read(Works, `{"items":[{"DOI":"10.1\/X","title":["a"b"]},{"title":["no DOI"]},{"DOI":"10.1/y"}]}`)
	if err != nil || len(got.Records) != 1 || len(got.Skips) != 2 || got.Skips[0].Key != "10.1/x" {
		t.Errorf("records %v, skips %v, error %v", got.Records, got.Skips, err)
	}
}

func TestAncillaryTypes(t *testing.T) {
	for fields, want := range map[string]record.Type{
		`"type":"component"`: record.Supplement,
		`"type":"journal-article","update-to":[{"DOI":"10.1/y","type":"correction"}]`:  record.Erratum,
		`"type":"journal-article","update-to":[{"DOI":"10.1/y","type":"retraction"}]`:  record.Retraction,
		`"type":"journal-article","update-to":[{"DOI":"10.1/x","type":"correction"}]`:  record.Article,
		`"type":"journal-article","update-to":[{"DOI":"10.1/y","type":"new_version"}]`: record.Article,
	} {
		if got := formattest.Records(t, Works, `{"status":"ok","message-type":"work","message":{"DOI":"10.1/x",`+fields+`}}`)[0].Type; got != want {
			t.Errorf("%s: got %q, want %q", fields, got, want)
		}
	}
}
