package list

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
)

const (
	pell = "Pell, A. and T. Okabe (1998). Lantern decay in tidal meshes. Marine Signals, 3:1-9."
	lund = "Pia Lund. Sparse codes for kelp. In Proceedings of NETS, 2001."
)

// told returns what a text is read as: its title, authors, entries and sentences.
func told(t *testing.T, text string) (got []string) {
	t.Helper()
	result, err := formattest.Read(Format, text)
	if err != nil || !formattest.Detect(Format, text) {
		t.Errorf("%s\nis not read: %v", text, err)
	}
	if own := result.Own; own != nil && own.Title != "" {
		got = append(got, strings.Join(append([]string{"title " + own.Title}, own.Authors...), " / "))
	}
	for _, r := range result.Records {
		got = append(got, "entry "+r.Title+strings.Join(r.DOIs, " ")+r.ArXiv)
	}
	for _, s := range result.Sentences {
		line := fmt.Sprintf("%d %s: %s", s.Line, s.Section, s.Text)
		for _, m := range s.Markers {
			for _, work := range m.Works {
				line += fmt.Sprint(" →", slices.Index(result.Records, work)+1)
			}
		}
		got = append(got, line)
	}
	return got
}

func TestProseIsNoList(t *testing.T) {
	const decay, codes = "entry Lantern decay in tidal meshes", "entry Sparse codes for kelp"
	for text, want := range map[string][]string{
		"# Lanterns at sea\nAnn Lee and Bob Ray\n\n## 1. Aims\nLanterns **decay** [2]. Knots\nslip [1].\n\n```\nrun it.\n```\n| a | b |\n\n" +
			"## 2 References\n1. " + pell + "\n2. " + lund + "\n\n## Appendix\n- More nets\n": {
			"title Lanterns at sea / Ann Lee / Bob Ray", decay, codes, "5 Aims: Lanterns decay [2]. →2", "5 Aims: Knots slip [1]. →1", "18 Appendix: More nets",
		},
		"Lanterns at sea\n\nAbstract: Nets tear.\n\nMethods\n\nRopes rot (Lund, 2001).\n\nFigure 1: A rope.\n\nReferences\n" + lund + "\nKnots of a net\n10.1234/a": {
			"title Lanterns at sea", codes, "entry Knots of a net", "entry 10.1234/a", "3 Abstract: Nets tear.", "7 Methods: Ropes rot (Lund, 2001). →1",
		},
		"---\ntitle: \"Lanterns\"\nauthor: Ann Lee\n---\n# Literature\nThey were counted by hand.\nNo count is recent.\nWe count again.": {
			"title Lanterns / Ann Lee", "6 Literature: They were counted by hand.", "7 Literature: No count is recent.", "8 Literature: We count again.",
		},
		"These are the papers I mentioned.\n10.1234/a":                         {"entry 10.1234/a"},
		pell + "\nUseful for chapter 2.\nThis paper is the basis of our work.": {decay, "2 : Useful for chapter 2.", "3 : This paper is the basis of our work."},
		"Lanterns in 2024\nDraft, 3 May 2024\n\nWe count lanterns.\n2. Method\nWe weigh them.\n# References\n- [Knots of a net](https://doi.org/10.1234/a)": {
			"title Lanterns in 2024", "entry Knots of a net10.1234/a", "4 : We count lanterns.", "6 Method: We weigh them.",
		},
		"---\ntitle: Lanterns\nabstract: |\n  We count\n  Lanterns\nauthor: Ann Lee\n---\nThey decay.\n# References\n" + lund: {
			"title Lanterns / Ann Lee", codes, "4 Abstract: We count Lanterns", "8 : They decay.",
		},
		"We halve the decay of lanterns.": {"1 : We halve the decay of lanterns."},
		"Lanterns decay in tidal meshes, as the counts made in\nBergen show. Pell and Okabe (1998) blamed the\nsalt in the water.": {
			"1 : Lanterns decay in tidal meshes, as the counts made in Bergen show.", "2 : Pell and Okabe (1998) blamed the salt in the water.",
		},
		"Pell and Okabe (1998) blamed the salt.\nKnots slip.\n\n" + pell + "\nPia Lund, Ravi Desmukh and Kei Horan.\nSparse codes for kelp. In Proceedings of\nNETS, 2001.": {
			decay, codes, "1 : Pell and Okabe (1998) blamed the salt. →1", "2 : Knots slip.",
		},
		"We follow doi:10.1234/a in all of this.":                                     {"entry 10.1234/a", "1 : We follow doi:10.1234/a in all of this."},
		"我们研究灯的衰减。结果表明涂层有效。":                                                          {"1 : 我们研究灯的衰减。", "1 : 结果表明涂层有效。"},
		"Here are the papers I mentioned:\n10.1234/a\n10.1234/b":                      {"entry 10.1234/a", "entry 10.1234/b"},
		"Hi Ann,\n\nI hope that all is well. Here are two papers:\nKnots\nKelp codes": {"entry Knots", "entry Kelp codes", "1 : Hi Ann,", "3 : I hope that all is well.", "3 : Here are two papers:"},
	} {
		if diff := cmp.Diff(want, told(t, text)); diff != "" {
			t.Errorf("%s\n(-want +got):\n%s", text, diff)
		}
	}
}

func TestTitlesAreNoProse(t *testing.T) {
	titles := []string{
		"Salt is all you need.", "Harbour nets are few-knot catchers.", "Why most published tide tables are false.",
		"Kelp has a mouth, and it must speak: kelp as a field.", "We need to talk about standard ropes.", "What do we know about knots?",
		"Tar reduces the risk of rot in old hemp ropes.",
	}
	for _, frame := range []string{"%s", "# My list\n%s", "References\n%s", "Some papers:\n%s"} {
		for _, between := range []string{"\n", "\n\n", "\n- "} {
			for n := 1; n <= len(titles); n++ {
				text := fmt.Sprintf(frame, strings.TrimLeft(between, "\n")+strings.Join(titles[:n], between))
				if got, _ := formattest.Read(Format, text); len(got.Records) != n || got.Own != nil {
					t.Errorf("%s\ngives %d entries and the draft %+v", text, len(got.Records), got.Own)
				}
			}
		}
	}
}

func TestProseAloneGuidesAndWarns(t *testing.T) {
	got, _ := formattest.Read(Format, "# Lanterns\nWe count lanterns. They decay.\n")
	if got.Own.Abstract != "" || len(got.Sentences) != 2 || len(got.Warnings) != 1 || len(got.Ignored) == 0 {
		t.Errorf("got %+v", got)
	}
}
