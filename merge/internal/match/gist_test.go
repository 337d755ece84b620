package match

import (
	"slices"
	"testing"

	"github.com/citewalk/citewalk/ingest/record"
)

func TestGistJoinsFormsOfWordsAndNames(t *testing.T) {
	sketch := func(title string, authors ...string) (s [6]uint16) {
		NewProfile(&record.Record{Title: title, Authors: authors}).Gist(s[:4], s[4:])
		return s
	}
	want := sketch("Walks on Citation Graphs", "Zoë Quill", "Ames, Bo")
	if slices.Index(want[:], 0) != 3 || want[5] == 0 {
		t.Fatalf("three words and two names give %v", want)
	}
	if got := sketch("The walk of citations: a graph walk", "Quill, Z.", "Cy Middle", "B. Ames"); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := sketch("", "Yan Quill"); got[0] != 0 || got[4] == want[4] {
		t.Errorf("a namesake without a title gives %v, beside %v", got, want)
	}
}
