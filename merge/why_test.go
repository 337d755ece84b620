package merge

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/merge/internal/rule"
)

// whyCorpus has a pair for every cause.
func whyCorpus(t *testing.T, corrections string) corpus {
	t.Helper()
	const walks, indexes, crabs = "Walking on citation graphs with restarts", "Sparse indexes for long documents", "Tidal rhythms of shore crabs in winter"
	marsh, okafor, novak := []string{"Ada Marsh"}, []string{"Cy Okafor"}, []string{"Eli Novak"}
	c := newCorpus(t)
	c.add("s",
		plain{"id": "full", "title": walks, "authors": marsh, "year": 2011, "doi": "10.1234/walk"},
		plain{"id": "copy", "title": walks, "authors": marsh, "year": 2011, "venue": "Graphs"},
		plain{"id": "bare", "doi": "10.1234/walk"},
		plain{"id": "stub", "arxiv": "1101.00001"},
		plain{"id": "one", "title": indexes, "authors": okafor, "year": 2015, "arxiv": "1501.00001"},
		plain{"id": "two", "title": indexes, "authors": okafor, "year": 2015, "arxiv": "1501.00002"},
		plain{"id": "vague", "title": indexes, "authors": okafor, "year": 2015},
		plain{"id": "crabs", "title": crabs, "authors": novak, "year": 2004, "venue": "Shore", "volume": "3", "pages": "1-9"},
		plain{"id": "early", "title": crabs, "authors": novak, "year": 2003, "doi": "10.1234/early"},
		plain{"id": "late", "title": crabs, "authors": novak, "year": 2004, "doi": "10.1234/late"},
		plain{"id": "old moss", "title": "A field guide to alpine mosses", "year": 1999},
	)
	must(t, os.WriteFile(correctionsPath(c.Dir()), []byte(corrections), 0o666))
	c.build()
	return c
}

func TestWhy(t *testing.T) {
	for _, test := range []struct {
		name, corrections, a, b string
		joined                  bool
		cause                   Cause
		links                   []string
	}{
		{"match", "", "s:full", "s:copy", true, CauseEvidence, []string{"s:full s:copy"}},
		{"no match", "", "s:full", "s:old moss", false, CauseEvidence, nil},
		{"veto", "", "s:one", "s:two", false, CauseEvidence, nil},
		{"chain", "", "s:bare", "s:copy", true, CauseChain, []string{"s:bare s:full", "s:full s:copy"}},
		{"conflict", "", "s:early", "s:crabs", false, CauseConflict, []string{"s:early s:late"}},
		{"tie", "", "s:vague", "s:two", false, CauseUntried, nil},
		{"a DOI names its best carrier", "", "10.1234/WALK", "s:copy", true, CauseEvidence, []string{"s:full s:copy"}},
		{
			"same, twice over", "same s:one s:two\nsame 1501.00002 s:one", "s:two", "s:one",
			true, CauseCorrection, []string{"s:two s:one corrections.txt:1"},
		},
		{
			"same in a chain", "same s:stub s:full", "s:stub", "s:copy",
			true, CauseChain, []string{"s:stub s:full corrections.txt:1", "s:full s:copy"},
		},
		{
			"different", "\ndifferent s:copy s:full", "s:full", "s:copy",
			false, CauseCorrection, []string{"s:full s:copy corrections.txt:2"},
		},
		{
			"different from another member", "same s:full s:bare\ndifferent s:copy s:bare", "s:full", "s:copy",
			false, CauseCorrection, []string{"s:bare s:copy corrections.txt:2"},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			c := whyCorpus(t, test.corrections)
			e, err := Why(c.Dir(), test.a, test.b)
			must(t, err)
			var links []string
			for _, link := range slices.Concat(e.Chain, e.Conflicts) {
				_, line := filepath.Split(link.Correction)
				links = append(links, strings.TrimSpace(link.A+" "+link.B+" "+line))
			}
			if e.Joined != test.joined || e.Cause != test.cause || e.Stale || !slices.Equal(links, test.links) {
				t.Errorf("got %+v\nwant joined %t by %s with %q", e, test.joined, test.cause, test.links)
			}
			sum := 0
			for _, piece := range e.Evidence {
				sum += piece.Points
			}
			if sum != e.Score {
				t.Errorf("the evidence sums to %d, but the score is %d", sum, e.Score)
			}

			applyEdit(t, e.Overrule)
			c.build()
			e, err = Why(c.Dir(), test.a, test.b)
			must(t, err)
			if e.Joined == test.joined || e.Cause != CauseCorrection {
				t.Errorf("after the edit that it advised: joined %t by %s", e.Joined, e.Cause)
			}
		})
	}
}

func applyEdit(t *testing.T, edit Edit) {
	t.Helper()
	list, err := readCorrections(filepath.Dir(edit.File))
	must(t, err)
	text := edit.Add
	for _, c := range list {
		verb := map[bool]string{true: "same", false: "different"}[c.Same]
		if !slices.Contains(edit.Remove, c.Place) {
			text += "\n" + rule.CorrectionLine(append([]string{verb}, c.IDs...)...)
		}
	}
	must(t, os.WriteFile(edit.File, []byte(text), 0o666))
}

func TestWhyAfterACorrectionIsRemoved(t *testing.T) {
	c := whyCorpus(t, "same s:one s:stub\ndifferent s:full s:copy")
	must(t, os.Remove(correctionsPath(c.Dir())))
	for _, ids := range [][2]string{{"s:one", "s:stub"}, {"s:full", "s:copy"}} {
		e, err := Why(c.Dir(), ids[0], ids[1])
		must(t, err)
		if !e.Stale || e.Cause != CauseUnknown {
			t.Errorf("%q: stale %t, cause %s", ids, e.Stale, e.Cause)
		}
	}
}

func TestWhyNeedsTwoRecords(t *testing.T) {
	c := whyCorpus(t, "")
	for id, want := range map[string]string{"s:nothing": "no record has", "10.1234/walk": "the same record"} {
		if _, err := Why(c.Dir(), "s:full", id); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", id, err, want)
		}
	}
}

func TestCorrectionLine(t *testing.T) {
	for id, want := range map[string]string{
		"s:a": "same s:a", "s:a b": `same "s:a b"`, "#s:a": `same "#s:a"`, `s:a"b`: `same s:a"b`, `s:a "b"`: "",
	} {
		if got := rule.CorrectionLine("same", id); got != want {
			t.Errorf("%q: got %q, want %q", id, got, want)
		}
	}
}
