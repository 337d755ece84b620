package csl

import (
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

func TestJSON(t *testing.T) {
	got := formattest.Records(t, JSON, `[
{"id":1,"type":"article-journal","title":"<i>T</i>","container-title":"J","volume":7,"issue":"2","page":"1–9","DOI":"10.1000/X","PMID":"77",
 "author":[{"family":"Berg","given":"Jan","non-dropping-particle":"van der","suffix":"Jr."},{"literal":"X Group"},{}],"issued":{"date-parts":[["2012",3]]}},
{"id":"b","type":"book","title":"B","editor":[{"family":"Lee"}],"issued":{"raw":"May 1999"},"note":"Compare 10.1000/other\nDOI: 10.1000/b"},
{"id":"c","type":"article","title":"C","publisher":"arXiv","number":"1209.5809","issued":{"date-parts":[[null]]}}]`)
	formattest.Equal(t, got,
		&record.Record{
			Key: "1", Type: record.Article, Title: "T", Venue: "J", Volume: "7", Issue: "2", Pages: "1-9", DOIs: []string{"10.1000/x"},
			SameAs: []string{"pmid:77"}, Authors: []string{"van der Berg, Jan, Jr.", "X Group"}, Year: 2012, Date: "2012 3",
		},
		&record.Record{Key: "b", Type: record.Book, Title: "B", Authors: []string{"Lee"}, Year: 1999, Date: "May 1999", DOIs: []string{"10.1000/b"}},
		&record.Record{Key: "c", Type: record.Preprint, Title: "C", ArXiv: "1209.5809"})
}

func TestTypesAsPeopleTypeThem(t *testing.T) {
	for _, name := range []string{"book", "Book", "book.", "ｂｏｏｋ"} {
		if got := TypeOf(name); got != record.Book {
			t.Errorf("%q is %q", name, got)
		}
	}
}
