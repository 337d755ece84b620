package ris

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/fixtures/realdata"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

const library = `Provider: someone

TY  - JOUR
ID  - 7
T1  - Walks on <i>large</i>
  graphs
A1  - Lee, Ann
Ray, Bob
Y1  - 2001/03//
JO  - J. Walks
SP  - 4
EP  - 5
AB  - As in doi:10.1234/other
L1  - file:///home/ann/10.1234/x.pdf
UR  - https://x.org/a
https://doi.org/10.1234/A
ER  -
2.
TY - BOOK
BT - Walks
ED - Wu, C.
PB - Press
TY  - GEN
ID  - 7
TI  – Runs
JF  - arXiv preprint arXiv:2001.00002
ER
`

func TestFields(t *testing.T) {
	want := []*record.Record{
		{
			Key: "7", Type: record.Article, Title: "Walks on large graphs", Authors: []string{"Lee, Ann", "Ray, Bob"},
			Year: 2001, Venue: "J. Walks", Pages: "4-5", DOIs: []string{"10.1234/a"}, URL: "https://x.org/a",
			Date: "2001-03", Abstract: "As in doi:10.1234/other",
		},
		{Type: record.Book, Title: "Walks", Authors: []string{"Wu, C."}, Venue: "Press"},
		{Key: "7#2", Type: record.Preprint, Title: "Runs", Venue: "arXiv preprint arXiv:2001.00002", ArXiv: "2001.00002"},
	}
	got, err := formattest.Read(Format, library)
	if diff := cmp.Diff(want, got.Records); err != nil || diff != "" || !slices.Equal(got.Lines, []int{3, 19, 23}) {
		t.Errorf("error %v, lines %v, records (-want +got):\n%s", err, got.Lines, diff)
	}
}

func TestDamageBeforeATagIsNotHidden(t *testing.T) {
	got, err := formattest.Read(Format, "TY  - JOUR\n\x1b[1mTI  - Walks\nER  -\n")
	if err != nil || got.Records[0].Title != "\x1b[1mWalks" {
		t.Errorf("got %+v, error %v", got.Records[0], err)
	}
}

func TestDetect(t *testing.T) {
	for text, want := range map[string]bool{library: true, "TYPE - a\n": false, "@misc{a, note={\nTY  - JOUR\n}}": false} {
		if formattest.Detect(Format, text) != want {
			t.Errorf("Detect(%q) is not %v", text, want)
		}
	}
}

func TestCutShort(t *testing.T) {
	got, err := formattest.Read(Format, strings.TrimSuffix(library, "ER\n"))
	if !errors.Is(err, io.ErrUnexpectedEOF) || !strings.Contains(err.Error(), "line 23") || len(got.Records) != 2 {
		t.Errorf("%d records, error %v", len(got.Records), err)
	}
}

func TestRealFiles(t *testing.T) {
	for file, want := range map[string]string{ // count|first record
		"cochrane":      "3|Bywater, T|2011|The Incredible|Trials",
		"endnote":       "10|Boisvert, C.|2024|Description of|Anatomical Record",
		"googlescholar": "10|Barrett, Paul M|2001|Did dinosaurs |Biological Reviews",
		"mendeley":      "10|Boisvert, C|2024|Description of|Anatomical Record",
		"openalex":      "9|Vicente, Alba|2024|A bioprovince |Cretaceous Research",
		"webofscience":  "10|Sampson, SD|2010|New Horned Din|PLOS ONE",
		"zotero":        "10|Yang, Z.|2024|Cellular struc|Nature Communications",
	} {
		text, err := os.ReadFile(realdata.Path(t, "formats/bibliographies/"+file+".ris"))
		if err != nil {
			t.Fatal(err)
		}
		result, err := formattest.Read(Format, string(text))
		if err != nil {
			t.Fatal(err)
		}
		r := result.Records[0]
		if got := fmt.Sprintf("%d|%s|%d|%.14s|%s", len(result.Records), r.Authors[0], r.Year, r.Title, r.Venue); got != want {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
		for _, r := range result.Records {
			if r.Title == "" || r.Year == 0 || len(r.DOIs) == 0 && file == "openalex" {
				t.Errorf("%s: incomplete %+v", file, r)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(library)
	f.Fuzz(func(t *testing.T, text string) {
		got, err := formattest.Read(Format, text+"\nER  -\nTY  - JOUR\nTI  - Last\nER  -\n")
		if err != nil || got.Records[len(got.Records)-1].Title != "Last" {
			t.Errorf("the record after the text is lost: %v", err)
		}
	})
}

func FuzzDialects(f *testing.F) {
	f.Add("PMID- 1\nTI  - [A\n      title].\nFAU - Roy, Ana\nLID - 10.1000/x [doi]\nPT  - Retracted Publication\n")
	f.Add("FN W\nVR 1.0\nPT J\nAU Roy, A\n   Lee, B\nTI T\nCR Day C, 1999, J RUNS, V7, P1\nER\nEF\n")
	f.Add("%0 Book\n%T T\n%A Roy, Ana\n%D 2020\n")
	f.Add("RT Journal Article\nA1 Roy,null;Lee,B\nT1 T\nOP 1-2\nPMID 7\n")
	formattest.Fuzz(f, MEDLINE, WebOfScience, EndNote, RefWorks)
}
