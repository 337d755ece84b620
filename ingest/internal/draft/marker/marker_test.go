package marker

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/record"
)

// tied returns the sentences with each marker as {text=keys}. An unknown label has a question mark.
func tied(texts []string, entries []Entry) []string {
	sentences := make([]record.Sentence, len(texts))
	for i, text := range texts {
		sentences[i].Text = text
	}
	Tie(sentences, entries)
	var shown []string
	for _, s := range sentences {
		text, end := "", 0
		for _, m := range s.Markers {
			var keys []string
			for _, w := range m.Works {
				keys = append(keys, w.Key)
			}
			for _, label := range m.Unknown {
				keys = append(keys, label+"?")
			}
			text += fmt.Sprintf("%s{%s=%s}", s.Text[end:m.Start], s.Text[m.Start:m.End], strings.Join(keys, "|"))
			end = m.End
		}
		shown = append(shown, text+s.Text[end:])
	}
	return shown
}

// check takes the markup of tied out of the sentences, and wants it put back.
func check(t *testing.T, entries []Entry, want ...string) {
	t.Helper()
	var texts []string
	for _, sentence := range want {
		parts := strings.Split(sentence, "{")
		for i := 1; i < len(parts); i++ {
			text, rest, _ := strings.Cut(parts[i], "=")
			_, rest, _ = strings.Cut(rest, "}")
			parts[i] = text + rest
		}
		texts = append(texts, strings.Join(parts, ""))
	}
	if diff := cmp.Diff(want, tied(texts, entries)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func labelled(labels ...string) (entries []Entry) {
	for i, label := range labels {
		entries = append(entries, Entry{Label: label, Works: []*record.Record{{Key: string(rune('a' + i))}}})
	}
	return entries
}

func authorsAndYears() (entries []Entry) {
	for i, text := range []string{
		"Ana Pell, Tomo Okabe, and Pia Lund. 2003. Lantern decay. In NETS.",
		"Ana Pell. 2003. Ropes. In NETS.",
		"Okabe, T., & Lund, P. (2003a). Knots. Nets, 1, 2-3.",
		"Okabe, T., & Lund, P. (2003b). More knots. Nets, 1, 4-5.",
		"Ilse van der Berg and Sol Brändt-Horan. 1993. Kelp. In NETS.",
		"World Tide Organization. (2010). Tides of the world.",
		"Lund, P. (1999). Codes. Nets, 2, 1-9.",
		"Lund, P. (in press). More codes. Nets.",
	} {
		r := citation.Parse(text)
		r.Key = string(rune('a' + i))
		entries = append(entries, Entry{Works: []*record.Record{&r}})
	}
	return entries
}

func TestNumbers(t *testing.T) {
	numbered := labelled("[1]", "[2]", "3.", "4", "(5)")
	for _, entries := range [][]Entry{numbered, labelled("", "", "", "", "")} {
		check(t, entries,
			"Nets tear {[1]=a}, as {[2, 3–5]=b|c|d|e} and {[1]–[3]=a|b|c} show{[4, Theorem 2]=d}.",
			"See {[5, 6]=e|6?} and {[99]=99?}.",
			"By (1) and (2), x[1] lies in [0, 1], y ∈ [1, 2] and z in [1, 1, 2], [1, 500] or [1.5, 2] since [2003].",
			"A note² on SemEval (2007).")
	}
	check(t, numbered, "Nets tear {(1)=a}, and rot {(2, 4-5)=b|d|e}.", "By Eq. (3), f(2) is small (2003).")
	check(t, numbered, "Nets tear{¹=a} and rot.{²,⁴⁻⁵=b|d|e}", "Of 10³ nets of 4 m², x² tore ({ref. 3=c}).")
	check(t, nil, "Nets tear {[1, 2]=1?|2?}, says {Pell (2003)=Pell 2003?}.")
}

func TestLetteredLabels(t *testing.T) {
	check(t, labelled("[POL03]", "[Pel+99a]", "[Pell et al., 1998]", "[Lun]"),
		"See {[POL03, Pel+ 99a]=a|b}, {[Pell et al., 1998]=c}, {[Lun, p. 4]=d} and {[Oka01]=Oka01?}, not [sic] or [1].")
}

func TestEachChapterHasItsList(t *testing.T) {
	entries := labelled("1", "1")
	entries[0].After, entries[1].After = 1, 2
	check(t, entries, "First {[1]=a}.", "Second {[1]=b}.", "Appendix {[1]=b}.")
}

func TestAuthorsAndYears(t *testing.T) {
	check(t, authorsAndYears(),
		"However, {Pell et al. (2003)=a} and {Pell (2003, p. 4)=b} differ from {Pell, Okabe, and Lund [2003]=a}.",
		"Knots slip {(Okabe and Lund, 2003a,b; Pell et al. 2003, p. 4)=c|d|a} or hold {[e.g., Okabe & Lund 2003b]=d}.",
		"In {van der Berg and Brandt-Horan’s (1993)=e} view {(World Tide Organization, 2010: 12)=f} it is so.",
		"Codes {(Lund, 1999, in press)=g|h} help (but not {Pell, 2003=b}, who errs) {(Pell et al.2003)=a}.",
		"Others {(Vance, 2001; Lund 1999; Horan and Lund, 1999)=g|Vance 2001?|Horan and Lund 1999?} agree.",
		"In 2003, Pell left (in 1999) for ACL (2003), (March 2003) and the Penn Treebank (1993), with [1] and (2).")
}

func TestMarkersThatAreThereStay(t *testing.T) {
	sentences := []record.Sentence{{Text: "See [1] and [2].", Markers: []record.Marker{{Start: 12, End: 15, Unknown: []string{"own"}}}}}
	Tie(sentences, labelled("1", "2"))
	if got := sentences[0].Markers; len(got) != 2 || got[0].Start != 4 || len(got[1].Unknown) != 1 {
		t.Errorf("got %+v", got)
	}
}

func FuzzTie(f *testing.F) {
	f.Add("See [1–3], (2)² and (see Pell et al., 2003a,b; Lund (1999), p. 4).")
	lists := [][]Entry{labelled("1", "2", "3"), labelled("POL03"), authorsAndYears()}
	f.Fuzz(func(_ *testing.T, text string) {
		for _, entries := range lists {
			tied([]string{text}, entries) // it panics on markers that overlap or are out of order
		}
	})
}
