package plain

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

type (
	rec  = record.Record
	refs = []record.Reference
)

func TestJSON(t *testing.T) {
	got := formattest.Records(t, JSON, `{"id":"p1","title":"$x$ &amp; <i>y</i>","authors":["A, B and C"],"year":2012,"venue":"V","volume":7,"issue":"2",
"pages":[73,76],"doi":"https://doi.org/10.1/X","arxiv":"arXiv:1209.5809v2","type":"InProceedings","url":"https://x.example/p","retracted":"yes",
"updated":"2024-01-02","members":["dblp:conf/a/B12"],"references":["p2",3,null,"doi:10.1/y",{"title":"U","authors":"A Lee, B Wu","year":"1999a"},{"doi":"10.1/Z"}]}
{"id":2.0,"Title":1984,"published":true,"link":{},"citing":5,"authors":[{"name":"Ann Lee"},{"given":"Bo","family":"Wu"},null],"year":NaN,"venue":{"name":"W"},"doi":null,"url":"javascript:x","references":"p1; p3"}
{"id":"p3","deleted":true}
{"citing":"p1","cited":"p4"}`)
	formattest.Equal(t, got,
		&rec{
			Key: "p1", Title: "$x$ &amp; <i>y</i>", Authors: []string{"A, B and C"}, Year: 2012, Venue: "V", Volume: "7", Issue: "2", Pages: "73-76",
			DOIs: []string{"10.1/x"}, ArXiv: "1209.5809", Type: record.Conference, URL: "https://x.example/p", Retracted: true, Updated: 1704153600,
			SameAs:     []string{"dblp:conf/a/B12"},
			References: refs{{ID: "p2"}, {ID: "3"}, {ID: "doi:10.1/y"}, {Title: "U", Authors: []string{"A Lee", "B Wu"}, Year: 1999}, {ID: "doi:10.1/z"}},
		},
		&rec{Key: "2", Title: "1984", Authors: []string{"Ann Lee", "Wu, Bo"}, Venue: "W", References: refs{{ID: "p1"}, {ID: "p3"}}},
		&rec{Key: "p3", Kind: record.Deletion},
		&rec{Key: "p1", Kind: record.Link, References: refs{{ID: "p4"}}})
}

func TestCSV(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       rec
	}{
		{
			"spreadsheet", "id;title;year;volume;venue;arxiv;references\n12.0;'=x;01/02/2012;7.0;N/A;704.001;13.0\n",
			rec{Key: "12", Title: "=x", Year: 2012, Date: "01/02/2012", Volume: "7", ArXiv: "0704.0010", References: refs{{ID: "13"}}},
		},
		{
			"zotero", "Key,Item Type,Publication Year,Author,Title,Publication Title,DOI,Url,Date,Pages,Issue,Volume,Number\n" +
				"K1,journalArticle,2012,\"Lee, Ann; Wu, Bo\",T,J,10.1/X,http://x.example,2013-01,1-9,2,7,99\n",
			rec{
				Key: "K1", Type: record.Article, Year: 2012, Date: "2013-01", Authors: []string{"Lee, Ann", "Wu, Bo"}, Title: "T", Venue: "J",
				DOIs: []string{"10.1/x"}, URL: "http://x.example", Pages: "1-9", Issue: "2", Volume: "7",
			},
		},
		{
			"scopus", "Authors,Title,Year,Source title,Page start,Page end,Cited by,Document Type,Source,EID\n" +
				"[No author name available],T,2012,J,1,9,5,Conference Paper,Scopus,2-s2.0-1\n",
			rec{Key: "2-s2.0-1", Title: "T", Year: 2012, Venue: "J", Pages: "1-9", Type: record.Conference},
		},
		{
			"web of science", "PT\tAU\tTI\tSO\tPY\tDI\tUT\nJ\tLee, A; Wu, B\t\"T\" x\tJ\t2012\t10.1/x\tWOS:1\t\n",
			rec{Key: "WOS:1", Title: `"T" x`, Authors: []string{"Lee, A", "Wu, B"}, Year: 2012, Venue: "J", DOIs: []string{"10.1/x"}},
		},
		{
			"pubmed", "PMID,Title,Authors,Journal/Book,Publication Year\n77,T,\"Lee A, Wu BC.\",J,2012\n",
			rec{Title: "T", Authors: []string{"Lee A", "Wu BC"}, Venue: "J", Year: 2012, SameAs: []string{"pmid:77"}},
		},
		{"source as the venue", "Title,Source,Volume\nT,J,3\n", rec{Title: "T", Venue: "J", Volume: "3"}},
		{"source as a database", "Title,Source\nT,Scopus\n", rec{Title: "T"}},
		{"dimensions", "\"About the data: Exported in 2024.\"\nTitle,Source title/Anthology title\nT,J\n", rec{Title: "T", Venue: "J"}},
		{"a view after the DOI", "DOI\n10.1/x.1.short\n", rec{DOIs: []string{"10.1/x.1"}}},
		{"one column", "DOI\n10.1/x\n", rec{DOIs: []string{"10.1/x"}}},
		{"link", "id,citing,cited\n1,a,10.1/X\n", rec{Kind: record.Link, Key: "a", References: refs{{ID: "10.1/X"}}}},
		{
			"opencitations", "citing,cited\nomid:br/1 pmid:7 doi:10.1/x,omid:br/2\n",
			rec{Kind: record.Link, Key: "doi:10.1/x", References: refs{{ID: "omid:br/2"}}},
		},
		{"edge list", "Source,Target\na,b\n", rec{Kind: record.Link, Key: "a", References: refs{{ID: "b"}}}},
	} {
		t.Run(c.name, func(t *testing.T) { formattest.Equal(t, formattest.Records(t, CSV, c.text), &c.want) })
	}
}

func TestSkipsNameTheCause(t *testing.T) {
	for _, c := range []struct {
		format           format.Format
		text, key, cause string
	}{
		{JSON, `{"id":"p","year":"soon"}`, "p", `field "year": "soon"`},
		{JSON, `{"id":"p","title":{"en":"T"}}`, "p", `field "title": expected text`},
		{JSON, `{"id":"p","title":true}`, "p", `field "title": expected text`},
		{JSON, `{"id":"p","deleted":"maybe"}`, "p", "neither true nor false"},
		{JSON, `{"id":["p","q"]}`, "", "expected one id"},
		{JSON, `{"title":"T","deleted":true}`, "", "needs an id"},
		{JSON, `{"year":2012}`, "", "no id, title"},
		{CSV, "id,title,year\np,T,12\n", "p", "four digits"},
		{CSV, "id,title,year\np,T, U,2012\n", "p", "must be in quotes"},
		{CSV, "id,title,updated\np,T,01/02/2024\n", "p", "day or its month first"},
		{CSV, "id,title,volume\nTotal,,27\n", "Total", "a total"},
		{CSV, "id,title,year\nExported on Monday\n", "Exported on Monday", "a note"},
		{CSV, "citing,cited\na,\n", "", "both a citing and a cited"},
	} {
		got, err := formattest.Read(c.format, c.text)
		if err != nil || len(got.Records) > 0 || len(got.Skips) != 1 || got.Skips[0].Key != c.key || !strings.Contains(got.Skips[0].Cause.Error(), c.cause) {
			t.Errorf("%q: records %v, skips %v, error %v", c.text, got.Records, got.Skips, err)
		}
	}
}

func TestCSVWithoutTitlesIsRefused(t *testing.T) {
	const text = "id,name,authors,year\n1,T,A,2012\n"
	if _, err := formattest.Read(CSV, text); !formattest.Detect(CSV, text) || err == nil || !strings.Contains(err.Error(), "no title") {
		t.Errorf("error %v", err)
	}
}

func TestCSVLeavesOtherTextAlone(t *testing.T) {
	for _, text := range []string{"10.1/x\nTitle\n", "TY  - JOUR\nTI  - Title\n", "merge_date,id,merge_into_id\n", "@book{a,\ntitle,year\n"} {
		if formattest.Detect(CSV, text) {
			t.Errorf("claimed %q", text)
		}
	}
}

func TestSplitAuthors(t *testing.T) {
	for text, want := range map[string]string{
		"A Smith, B Jones":                            "A Smith/B Jones",
		"a smith, b jones, wang":                      "a smith/b jones/wang",
		"Ann Smith, Bo Jones, and Cy Lee":             "Ann Smith/Bo Jones/Cy Lee",
		"Smith, A., Jones, B. C., & Lee, J.-P.":       "Smith, A./Jones, B. C./Lee, J.-P.",
		"Smith, A., Jones, B., The X Group":           "Smith, A./Jones, B./The X Group",
		"Smith A., Jones B.":                          "Smith A./Jones B.",
		"Smith, John, Jones, Mary Ann":                "Smith, John/Jones, Mary Ann",
		"van der Berg, Jan Willem":                    "van der Berg, Jan Willem",
		"Garcia Lopez, Ana Maria and Wu, Bo":          "Garcia Lopez, Ana Maria/Wu, Bo",
		"Smith, A.; Food and Drug Agency; et al.":     "Smith, A./Food and Drug Agency",
		"Roy AB, van der Berg JPM, Day C Jr; X Group": "Roy AB/van der Berg JPM/Day C Jr/X Group",
		"Lee BCD, Fox D.":                             "Lee BCD/Fox D",
		"A Roy, BC Lee, ...":                          "A Roy/BC Lee",
		"Ann Lee|Bo Wu":                               "Ann Lee/Bo Wu",
		"Lee, Ann\nWu, Bo":                            "Lee, Ann/Wu, Bo",
		"Ann Lee, Bo\nWu and others":                  "Ann Lee/Bo Wu",
		"Ann Lee, Carl Roy, Jr., Bo Wu":               "Ann Lee/Carl Roy, Jr./Bo Wu",
		"R Jr., W Bohr, C Jr.":                        "R Jr./W Bohr/C Jr.",
		"J&#233;r&ocirc;me Roy, Ren&#xE9; Lee":        "J&#233;r&ocirc;me Roy/Ren&#xE9; Lee",
		"Ren&#233;; AT&T; Bo Wu":                      "Ren&#233;/AT&T/Bo Wu",
		`['Lee, Ann', "O'Neil, Bo"]`:                  "Lee, Ann/O'Neil, Bo",
		"Lee, Ann [omid:ra/1]; Wu, Bo (5719000001)":   "Lee, Ann/Wu, Bo",
		"王伟, 李娜, 张三":                                  "王伟/李娜/张三",
	} {
		if got := splitAuthors(text); !slices.Equal(got, strings.Split(want, "/")) {
			t.Errorf("%q gave %q", text, got)
		}
	}
}

func TestSplitReferences(t *testing.T) {
	const sici, long = "10.1002/(sici)1-2(1998)3.0.co;2-x", "Lee A., Wu B., A long study of walks on graphs, J. Walks, 7, pp. 1-9, (2012)"
	for text, want := range map[string]refs{
		"":                nil,
		"[]":              nil,
		"a;b | c":         {{ID: "a"}, {ID: "b"}, {ID: "c"}},
		"a, b":            {{ID: "a"}, {ID: "b"}},
		"p1 p2":           {{ID: "p1"}, {ID: "p2"}},
		`["a b", 2]`:      {{ID: "a b"}, {ID: "2"}},
		"10.1/a,b":        {{ID: "10.1/a,b"}},
		sici + ";10.1/y":  {{ID: sici}, {ID: "10.1/y"}},
		long + "; " + "b": {{Text: long}, {ID: "b"}},
	} {
		if diff := cmp.Diff(want, splitReferences(text)); diff != "" {
			t.Errorf("%q (-want +got):\n%s", text, diff)
		}
	}
}

func TestMalformedIDsAreCounted(t *testing.T) {
	want := map[string]int{"malformed DOI": 1, "malformed arXiv id": 1, "malformed PubMed id": 1, "member that is no full id": 1}
	for text, f := range map[string]format.Format{
		`{"id":"p","doi":"10.1000","arxiv":"soon","pmid":"x","members":["q"]} {"id":"q","doi":["https://example.org/doi/10.1000/x"],"arxiv":"N/A"}`: JSON,
		"id,doi,arxiv,pmid,members\np,10.1000,soon,x,q\nq,https://example.org/doi/10.1000/x,N/A,,\n":                                                CSV,
	} {
		got, err := formattest.Read(f, text)
		if err != nil {
			t.Fatal(err)
		}
		formattest.Equal(t, got.Records, &rec{Key: "p"}, &rec{Key: "q", DOIs: []string{"10.1000/x"}})
		if diff := cmp.Diff(want, got.Ignored); diff != "" {
			t.Errorf("%s (-want +got):\n%s", f.Name, diff)
		}
	}
}

func FuzzFormats(f *testing.F) {
	f.Add("id,title,authors,year,doi,arxiv,url,updated,references\np,T,\"Lee, A.; Wu, B.\",2012,10.1/x,704.001,https://link.springer.com/a,1/13/2024,\"['a', 2]\"\n")
	f.Add("citing\tcited\nomid:br/1 doi:10.1/x\tb\n")
	f.Add(`{"id":"p","authors":"Roy AB, Lee B","members":["a:b"],"references":["q",{"title":"U","year":"1999a"}]}`)
	formattest.Fuzz(f, CSV, JSON)
}

func TestInitialsAreNoHeader(t *testing.T) {
	for _, line := range []string{"Pell, A., Okabe, T.I., Lund, P. and", "Pell, AB, Okabe, TI, Lund, SO, 1998. Lantern decay."} {
		if formattest.Detect(CSV, line+"\nLund, P., 2001. Sparse codes.\n") {
			t.Errorf("%q is taken for a header", line)
		}
	}
}
