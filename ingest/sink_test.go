package ingest

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/citewalk/citewalk/ingest/internal/syntax/text"
	"github.com/citewalk/citewalk/ingest/record"
)

// finish passes records through a sink.
func finish(t *testing.T, records ...record.Record) *haul {
	t.Helper()
	in, err := text.NewReader(strings.NewReader(""))
	if err != nil {
		t.Fatal(err)
	}
	h := new(haul)
	out := &sink{reading: &reading{yield: h.add}, text: in, file: "f", fileSource: "f"}
	for i := range records {
		if err := out.Record(i+1, &records[i]); err != nil {
			t.Fatal(err)
		}
	}
	return h
}

func TestProse(t *testing.T) {
	for in, want := range map[string]string{
		" a \t\n b\u00a0c\u2028":             "a b c",
		"a  b":                               "a b",
		"Go\u0308del":                        "Gödel",
		"soft\u00adware\u202e \x1b[1m\u009b": "software",
		"Ann Lee <ann@example.org>":          "Ann Lee",
		"Ann Lee (E-mail: ann.lee+x@cs.example.ac.uk)":  "Ann Lee",
		"Ann Lee (Paris, ann@example.fr)":               "Ann Lee (Paris)",
		"Lee, Ann, ANN@EXAMPLE.DE":                      "Lee, Ann",
		"On graphs {ann, bo}@example.edu Example Press": "On graphs Example Press",
		"ann@example.org":                               "",
	} {
		if got := new(tidier).prose("title", in); got != want {
			t.Errorf("%q: got %q, want %q", in, got, want)
		}
	}
	for _, in := range []string{"SETI@home", "Recall@10.5", "Au@SiO2.Ag particles", "NLP@ACL.Proceedings", "CLEF @ 20, ", "می\u200cشود"} {
		if got := new(tidier).prose("title", in); got != strings.TrimSpace(in) {
			t.Errorf("%q became %q", in, got)
		}
	}
}

func TestTheFastPathSkipsNoWork(t *testing.T) {
	for c := range rune(0x400) {
		for _, s := range []string{string(c), "a" + string(c), string(c) + " a", "é " + string(c) + "b", string([]byte{'a', byte(c & 0xFF)})} {
			if isTidy(s) && new(tidier).rewrite("title", s) != s {
				t.Errorf("%q passes as tidy", s)
			}
		}
	}
	if !isTidy("Paul Erdős and Gödel") {
		t.Error("Latin letters take the slow path")
	}
}

func TestWebLink(t *testing.T) {
	for in, want := range map[string]string{
		"HTTP://example.org/a b":                 "http://example.org/a%20b",
		"https://example.org/@ann/post":          "https://example.org/@ann/post",
		"https://ann:secret@example.org/":        "",
		"https://example.org/?m=ann@example.org": "",
		"javascript://%0Aalert(1)":               "",
		"file:///home/ann/a.pdf":                 "",
		"db/conf/www.html":                       "",
		"https://":                               "",
	} {
		if got := webLink(in); got != want {
			t.Errorf("%q: got %q, want %q", in, got, want)
		}
	}
}

func TestFinishedRecord(t *testing.T) {
	h := finish(t, record.Record{
		Key: " k ", Title: "A\ntitle", Authors: []string{"Ann Lee", " ", "bo@example.org", " Cy  Wu"},
		DOIs:   []string{"10.48550/arxiv.1209.5809", "10.1/a@b.org", "10.1/a@b.org"},
		SameAs: []string{"f:k", "pmid:1", "arxiv:1209.5809", "pmid:1"}, Citers: []string{"c", "", "c"},
		References: []record.Reference{{ID: " "}, {ID: "r", Title: " Cited "}},
	})
	want := []*record.Record{{
		Source: "f", Key: "k", Title: "A title", Authors: []string{"Ann Lee", "Cy Wu"},
		DOIs: []string{"10.1/a@b.org"}, ArXiv: "1209.5809", SameAs: []string{"pmid:1"}, Citers: []string{"c"},
		References: []record.Reference{{ID: "r", Title: "Cited"}},
	}}
	if diff := cmp.Diff(want, h.records, cmpopts.EquateEmpty()); diff != "" {
		t.Error(diff)
	}
}

func TestFormattedReferencesAreParsed(t *testing.T) {
	const formatted = "Lee, A., & Wu, C. (2012). Walks on citation graphs. Journal of Examples, 7(2), 73-76. doi:10.1000/xyz"
	r := finish(t, record.Record{Text: formatted, Year: 2011, References: []record.Reference{{Text: formatted}}}).records[0]
	equal(t, []any{"Walks on citation graphs", 2011, []string{"10.1000/xyz"}}, []any{r.Title, r.Year, r.DOIs})
	ref := r.References[0]
	equal(t, []any{"Walks on citation graphs", 2012, "doi:10.1000/xyz"}, []any{ref.Title, ref.Year, ref.ID})
}

func TestContentKeys(t *testing.T) {
	ids := finish(t,
		record.Record{Title: "A title", Year: 2012},
		record.Record{Title: " A  title", Year: 2012, Citers: []string{"c"}},
		record.Record{Title: "A title", Year: 2013},
	).ids()
	// The value is pinned, because users have stored these ids.
	if ids[0] != "f:886b8c8ebaa906bf" || ids[1] != ids[0] || ids[2] == ids[0] {
		t.Errorf("got %v", ids)
	}
}

func TestRecordsThatStateNothingAreSkipped(t *testing.T) {
	h := finish(t,
		record.Record{Title: " ", Year: 2012},
		record.Record{Kind: record.Link, Key: "a"},
		record.Record{Kind: record.Deletion},
		record.Record{Key: "cited"},
	)
	equal(t, []string{"f:cited"}, h.ids())
	equal(t, 3, len(h.skipped))
}

func TestReferencesThatNameNoWorkAreCounted(t *testing.T) {
	wu := []string{"Wu"}
	h := finish(t, record.Record{Key: "k", References: []record.Reference{{}, {Year: 1999}, {Authors: wu, Year: 1999}, {Authors: wu, Pages: "7"}}})
	equal(t, []record.Reference{{Authors: wu, Pages: "7"}}, h.records[0].References)
	equal(t, map[string]int{"reference that names no work": 3}, h.ignored)
}
