package pdf

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
)

const opening = `16b|Walks on harbour nets^*^

12|Ann Lee^1,a^, Bob Ray^2^
8|^1^Kelp Bay Works, North Quay

10b|Abstract
9|We walk along the ropes of a net, and count all its knots.

10b|1 Introduction
`

const threeReferences = `
10b|References
8|1. A. Pell. Lantern decay in tidal meshes. Marine Signals 3, 1-9 (1998).
7|10 20 30
7|Depth
7|5 15 25
7|Knots
8|2. P. Lund. Sparse codes for kelp. Marine Signals 7, 33-48 (2001).

14b|A label in a figure
8|3. I. Varnhagen. Counting knots. Harbour Work 11, 10-19 (1999).
`

func TestBody(t *testing.T) {
	got, result := titles(t, setPages(opening+`Nets tear in every storm that comes over the flats.^1,2^ Ropes
rot in the salt,^3^ and the 10^2^ knots of each of them will slip
before the winter, at a rate which is given by the formula

				r = 2 k + 1	(1)

where k counts the knots. The crews of the outer basin have

8|^4^They are paid by the hour, and not by the knot.
`+"\f"+`Harbour and the quay in which they were counted and mended
North quay	12	14
South quay	7	9

Table 1: The knots that were counted on each of the quays in
the first week of the year.

always known that this is so, and they mend the nets by hand.
`+threeReferences+`
14b|A Appendix
The steps that the crews take on each of the days are these:
1. Crew Rests: stay on the quay until the next tide comes.
2. Crew Counts: walk along the net from north to south.^1-3^
3. Crew Mends: tie each loose knot, and go back to the start.`))
	got = append(got, result.Own.Title, strings.Join(result.Own.Authors, ", "))
	for _, s := range result.Sentences {
		line := fmt.Sprintf("%d %s: %s", s.Page, s.Section, s.Text)
		for _, m := range s.Markers {
			for _, work := range m.Works {
				line += fmt.Sprint(" →", slices.Index(result.Records, work)+1)
			}
		}
		got = append(got, line)
	}
	want := []string{
		"Lantern decay in tidal meshes", "Sparse codes for kelp", "Counting knots", "Walks on harbour nets", "Ann Lee, Bob Ray",
		"1 Abstract: We walk along the ropes of a net, and count all its knots.",
		"1 Introduction: Nets tear in every storm that comes over the flats.¹,² →1 →2",
		"1 Introduction: Ropes rot in the salt,³ and the 10² knots of each of them will slip before the winter, " +
			"at a rate which is given by the formula where k counts the knots. →3",
		"1 Introduction: The crews of the outer basin have always known that this is so, and they mend the nets by hand.",
		"1 Introduction: They are paid by the hour, and not by the knot.",
		"2 Appendix: The steps that the crews take on each of the days are these:",
		"2 Appendix: Crew Rests: stay on the quay until the next tide comes.",
		"2 Appendix: Crew Counts: walk along the net from north to south.¹⁻³ →1 →2 →3",
		"2 Appendix: Crew Mends: tie each loose knot, and go back to the start.",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// forCorpus is a sink that wants no body.
type forCorpus struct{ formattest.Result }

func (*forCorpus) WantsBody() bool { return false }

func TestPaperWithoutList(t *testing.T) {
	content := paper{title: "Walks on nets", abstract: "We walk along the ropes of a net.", columns: 1}.pdf()
	got, result := titles(t, content)
	if len(got) != 0 || len(result.Warnings) != 1 || result.Sentences[1].Markers[0].Unknown[0] != "Pell and Okabe 1998" {
		t.Errorf("got %q, the warnings %q and %+v", got, result.Warnings, result.Sentences[1])
	}
	if err := read(t.Context(), content, new(forCorpus)); err != errNoList { //nolint:errorlint // It is not wrapped.
		t.Errorf("for the corpus, got %v", err)
	}
}

func TestListWithoutHeadingOrLabels(t *testing.T) {
	p := paper{title: "Walks on nets", columns: 2, unheaded: true}
	for year := 1990; year < 2000; year++ {
		p.references = append(p.references, fmt.Sprintf("Pell, A. and Okabe, T. (%d). Lanterns in tidal meshes. Marine Signals, 3, 1-9.", year))
	}
	if got, _ := titles(t, p.pdf()); len(got) != len(p.references) {
		t.Errorf("got %q", got)
	}
}

func TestSlowBodyCostsNoReference(t *testing.T) {
	defer func(usual time.Duration) { maxBodyTime = usual }(maxBodyTime)
	maxBodyTime = 0
	page := strings.Repeat("Nets tear in every storm that comes over the flats.\n", 5) + "\f"
	got, result := titles(t, setPages(opening+strings.Repeat(page, 9)+threeReferences))
	if len(got) != 3 || len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "slow to read") {
		t.Errorf("got %q and the warnings %q", got, result.Warnings)
	}
}

func TestTwoColumnsBeforeALongerAppendixInOne(t *testing.T) {
	narrow := strings.Repeat("Nets tear in every storm and\nthen they have to be mended.\n", 10)
	wide := strings.Repeat("The ropes of the nets rot in the salt, and so they have to be tarred.\n", 40)
	_, result := titles(t, setPages(opening+narrow+threeReferences+"\f14b|A Appendix\n"+wide))
	if got, want := len(result.Sentences), 1+10+40; got != want {
		t.Errorf("%d sentences, want %d", got, want)
	}
}
