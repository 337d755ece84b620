package aminer

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

// textReleases hold the same two papers each.
var textReleases = map[string]string{
	"count and short tags": "2\n#*On walks.\n#@Ann Lee,Bo Wu 0001,Guy Day, Jr.\n#t2006\n#cJ\n#index1\n#%2\n#%3\n#!We\nwalk.\n\n" +
		"#*Second\n#@\n#t\n#c\n#index2\n#% \n#!\n",
	"long tags": "#*On walks.\n#@Ann Lee, Bo Wu, Guy Day Jr.\n#year2006\n#confJ\n#citation-1\n#index1\n#arnetid9\n#%2\n#%3\n#!We walk.\n\n" +
		"#*Second\n#year-1\n#index2",
	"index first, no blank line": "#index 1\n#* On walks\n#@ Ann Lee;Bo Wu;Guy Day Jr.\n#o A, B;C;-\n#t 2006\n#c J\n#% 2;3\n#! We walk.\n" +
		"#index 2\n#* Second\n",
}

func TestTextReleases(t *testing.T) {
	for name, text := range textReleases {
		t.Run(name, func(t *testing.T) {
			formattest.Equal(t, formattest.Records(t, Text, text),
				&record.Record{
					Source: textSource, Key: "1", Title: "On walks", Authors: []string{"Ann Lee", "Bo Wu", "Guy Day Jr."},
					Year: 2006, Venue: "J", Abstract: "We walk.", References: []record.Reference{{ID: "2"}, {ID: "3"}},
				},
				&record.Record{Source: textSource, Key: "2", Title: "Second"})
		})
	}
}

func TestDamagedTextCostsOnlyItsPaper(t *testing.T) {
	got, err := formattest.Read(Text, "#*No id\n\nstray words\n\n#*Odd year\n#t300\n#index1\n\n#*T\n#index2\nstray\n\n*Lost its mark\n#index3\n")
	var skipped []int
	for _, skip := range got.Skips {
		skipped = append(skipped, skip.Line)
	}
	if err != nil || !slices.Equal(skipped, []int{1, 3, 9, 13}) || !slices.Equal(got.Lines, []int{5}) || got.Ignored["malformed year"] != 1 {
		t.Errorf("error %v, records on lines %v, skipped %v, ignored %v", err, got.Lines, got.Skips, got.Ignored)
	}
}

const uuid = "00000000-1111-2222-3333-444444444444"

var jsonReleases = []struct {
	name, text string
	key        string
	sameAs     []string
}{
	{"10", `{"abstract":"We walk.","authors":["Ann Lee"],"n_citation":5,"references":["2"],"title":"On walks","venue":"J","year":2006,"id":"` + uuid + `"}`, uuid, nil},
	{"11", `{"id":"1001","title":"On walks","authors":[{"name":"Ann Lee","id":"7"}],"venue":{"raw":"J"},"year":2006,"references":["2"],
"indexed_abstract":{"IndexLength":2,"InvertedIndex":{"walk.":[1],"We":[0]}}}`, "1001", []string{"openalex:W1001"}},
	{"12", `[
,{"id":1001,"authors":[{"name":"Ann Lee","id":7}],"title":"On walks.","year":2006,"doi":"","references":[2],"venue":{"raw":"J"},
"indexed_abstract":{"IndexLength":2,"InvertedIndex":{"walk.":[1],"We":[0]}}}
]`, "1001", []string{"openalex:W1001"}},
	{"13", `[{ "_id" : "53e9", "title" : "On walks", "authors" : [{ "name" : "Ann Lee" }], "year" : NumberInt(2006), "volume" : "null",
"venue" : { "type" : NumberInt(0), "name_d" : "J" }, "n_citation" : NumberInt(0), "references" : ["2"], "abstract" : "We walk." }]`, "53e9", nil},
	{"14", `[{"id":"53e9","title":"On walks","venue":{"raw":"J"},"year":2006,"abstract":"We walk.","authors":[{"name":"Ann Lee"}],
"indexed_abstract":[],"v12_id":1001,"references":["2"]},
]`, "53e9", []string{"openalex:W1001"}},
}

func TestJSONReleases(t *testing.T) {
	for _, release := range jsonReleases {
		t.Run(release.name, func(t *testing.T) {
			formattest.Equal(t, formattest.Records(t, JSON, release.text), &record.Record{
				Source: jsonSource, Key: release.key, SameAs: release.sameAs, Title: "On walks", Authors: []string{"Ann Lee"},
				Year: 2006, Venue: "J", Abstract: "We walk.", References: []record.Reference{{ID: "2"}},
			})
		})
	}
}

func TestJSONIdentifiersAndQuotes(t *testing.T) {
	got := formattest.Records(t, JSON, `
{"_id":"a","n_citation":NumberInt(1),"title":"\\\"a NumberInt(1)\\\"","doi":"https://doi.org/10.1000/X",
 "url":["db/conf/x.html","https://doi.org/10.1000/other","https://dblp.org/rec/conf/www/BrinP98"]}
{"_id":"b","title":"G\\\"odel","venue":{"raw":"CoRR"},"volume":"abs/1209.5809"}`)
	formattest.Equal(t, got,
		&record.Record{
			Source: jsonSource, Key: "a", Title: `"a NumberInt(1)"`, DOIs: []string{"10.1000/x"},
			SameAs: []string{"dblp:conf/www/BrinP98"}, URL: "https://doi.org/10.1000/other",
		},
		&record.Record{Source: jsonSource, Key: "b", Title: "Gödel", Venue: "CoRR", Volume: "abs/1209.5809", ArXiv: "1209.5809", Type: record.Preprint})
}

func TestJSONFaultsAreReported(t *testing.T) {
	got, err := formattest.Read(JSON, `{"_id":"a","year":NumberInt(300),"doi":"none yet"}
{"_id":"b","year":NumberInt(2011),"title":nonsense}
{"title":"No id"}`)
	want := map[string]int{"malformed year": 1, "malformed DOI": 1}
	if err != nil || len(got.Records) != 1 || !maps.Equal(got.Ignored, want) || len(got.Skips) != 2 || got.Skips[0].Key != "b" {
		t.Fatalf("error %v, ignored %v, skipped %v", err, got.Ignored, got.Skips)
	}
	if cause := got.Skips[0].Cause.Error(); strings.Contains(cause, "'N'") {
		t.Errorf("the error blames NumberInt: %s", cause)
	}
}

func TestAPlainRecordWithACountIsNotTaken(t *testing.T) {
	if formattest.Detect(JSON, `{"id":"p1","title":"T","venue":"J","n_citation":3}`) {
		t.Error("it was taken for AMiner's")
	}
}

func FuzzText(f *testing.F) {
	for _, text := range textReleases {
		f.Add(text)
	}
	formattest.Fuzz(f, Text)
}

func FuzzJSON(f *testing.F) {
	for _, release := range jsonReleases {
		f.Add(release.text)
	}
	formattest.Fuzz(f, JSON)
}
