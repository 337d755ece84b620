package yamlbib

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

const pandoc = `---
nocite: "[@*]"
references:
- author:
  - family: Lund
    given: Pia
  container-title: Net Letters
  id: kelp
  issued: 2001-03
  title: Codes for *Laminaria* in [DNA]{.nocase}
  type: article-journal
  volume: 07
- id: 12
  issued:
    - year: 1999
      month: 5
  title: >-
    Counting
    knots
  DOI: 10.5555/m.2
...
`

func TestCSL(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, CSL, pandoc),
		&record.Record{
			Key: "kelp", Type: record.Article, Title: "Codes for Laminaria in DNA", Authors: []string{"Lund, Pia"},
			Year: 2001, Date: "2001-03", Venue: "Net Letters", Volume: "07",
		},
		&record.Record{Key: "12", Title: "Counting knots", Year: 1999, Date: "1999 5", DOIs: []string{"10.5555/m.2"}})
}

const typst = `# My library
lund:2001:
  type: Article
  title: {value: Kelp codes, verbatim: true}
  author: ["Lund, Pia", {name: Berg, given-name: Jan, prefix: van}]
  page-range: 3-9
  parent: &meeting
    - type: proceedings
      title: Nets
      date: 2001

knots:
  type: article
  title: Knots
  serial-number:
    arxiv: 2003.13720
  parent: *meeting
`

func TestHayagriva(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, Hayagriva, typst),
		&record.Record{
			Key: "lund:2001", Type: record.Conference, Title: "Kelp codes", Authors: []string{"Lund, Pia", "van Berg, Jan"},
			Year: 2001, Date: "2001", Venue: "Nets", Pages: "3-9",
		},
		&record.Record{Key: "knots", Type: record.Conference, Title: "Knots", Year: 2001, Date: "2001", Venue: "Nets", ArXiv: "2003.13720"})
}

func TestTextPastedFromAPage(t *testing.T) {
	pasted := "```yaml\n" + strings.ReplaceAll(typst, ": ", ":\u00a0") + "```\n"
	formattest.Equal(t, formattest.Records(t, Hayagriva, pasted), formattest.Records(t, Hayagriva, typst)...)
}

func TestThousandsOfAuthors(t *testing.T) {
	text := "- id: a\n  title: T\n  author:\n" + strings.Repeat("  - family: Lund\n    given: Pia\n", 3000)
	formattest.Count(t, formattest.Records(t, CSL, text), formattest.Counts{Records: 1, Titles: 1, Authors: 3000})
}

func TestOtherTextIsNotClaimed(t *testing.T) {
	for _, text := range []string{"- Kelp: a title\n- doi: 10.5555/a\n", "---\ntitle: A draft\nid: 7\n---\n- note: x\n", "To read:\n  Knots\n"} {
		if formattest.Detect(CSL, text) || formattest.Detect(Hayagriva, text) {
			t.Errorf("%q is claimed", text)
		}
	}
}

func TestAFaultCostsOneEntry(t *testing.T) {
	for value, want := range map[string]string{
		"Kelp: a study":                     "malformed YAML on line 2",
		`"Kelp`:                             "malformed YAML",
		"*Kelp":                             "no anchor",
		strings.Repeat("[", 10_000):         format.ErrTooDeep.Error(),
		strings.Repeat("a\n  k: ", maxKeys): errTooWide.Error(),
		strings.Repeat("a", maxEntryBytes):  errTooLarge.Error(),
	} {
		got, err := formattest.Read(Hayagriva, "bad:\n  title: "+value+"\n"+typst)
		if err != nil || len(got.Records) != 2 || len(got.Skips) != 1 || got.Skips[0].Key != "bad" ||
			!strings.Contains(got.Skips[0].Cause.Error(), want) {
			t.Errorf("%.20s: error %v, %d records, skipped %v", value, err, len(got.Records), got.Skips)
		}
	}
}

func TestAnAliasBombIsRefused(t *testing.T) {
	text := "a0: &a0 []\n"
	for i := range 60 {
		text += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	if _, err := formattest.Read(Hayagriva, text); !errors.Is(err, errAliases) {
		t.Errorf("got error %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(pandoc)
	f.Add(typst)
	formattest.Fuzz(f, CSL, Hayagriva)
}
