package export

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"flag"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/fixtures/realdata"
	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func write(t rapid.TB, format string, items ...engine.Result) string {
	f, _ := Named(format)
	var out strings.Builder
	if err := f.Write(&out, items); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func paperOf(r *record.Record) engine.Paper {
	p := engine.Paper{ID: r.ID(), Title: r.Title, Authors: r.Authors, Year: r.Year, Venue: r.Venue, Type: r.Type, ArXiv: r.ArXiv, Abstract: r.Abstract}
	if len(r.DOIs) > 0 {
		p.DOI = r.DOIs[0]
	}
	return p
}

// essence is what must survive a format.
type essence struct {
	Title, DOI, ArXiv string
	Authors           []string
	Year              int
}

func essenceOf(r engine.Paper, title string) essence {
	e := essence{Title: title, DOI: r.DOI, ArXiv: r.ArXiv, Year: r.Year}
	for _, author := range r.Authors {
		parts := strings.Fields(words.Fold(author))
		slices.Sort(parts)
		e.Authors = append(e.Authors, strings.Join(parts, " "))
	}
	return e
}

func readBack(t *testing.T, format, text string) (records []*record.Record, err error) {
	err = ingest.Read(t.Context(), "out", strings.NewReader(text), ingest.Options{Format: format, Strict: true}, func(e ingest.Entry) error {
		records = append(records, e.Record)
		return e.Err
	})
	return records, err
}

// titleAfter returns what a reader makes of a title. RIS and CSL have no escapes,
// and their readers resolve markup. CSV cannot tell our guard from a title's own quote.
func titleAfter(format, title string) string {
	title = oneLine(title)
	if format == "ris" || format == "csl-json" {
		return markup.Plain(title)
	}
	if rest := strings.TrimPrefix(title, "'"); format == "csv" && escapeFormula(rest) == title {
		return rest
	}
	return title
}

var (
	hostile = rapid.SampledFrom([]string{
		"graph", "Walk", " ", " ", "é", "κ", "图", "{", "}", `\`, `\input{x}`, "$", "%", "& ", "#", "_", "^", "~", "`", "'", `"`,
		"-", "--", "< ", ">", "|", ",", ";", "=1+1", "+", "\n@misc{x,", "\r\nER  - \r\nTY  - JOUR\r\n", "\x1b[2J", "\u202e", " and ",
	})
	anyRecord = rapid.Custom(func(t *rapid.T) *record.Record {
		text := func(label string) string {
			return strings.Join(rapid.SliceOfN(hostile, 0, 8).Draw(t, label), "") + "word"
		}
		return &record.Record{
			Source: "test", Key: "p" + strconv.Itoa(rapid.IntRange(0, 9).Draw(t, "key")),
			Title: text("title"), Venue: text("venue"), Abstract: text("abstract"),
			Type: record.Type(rapid.IntRange(0, int(record.Report)).Draw(t, "type")),
			Year: rapid.SampledFrom([]int{0, 1905, 2024}).Draw(t, "year"),
			Authors: rapid.SliceOfN(rapid.SampledFrom([]string{
				"Ada Quill", "Quill, Ada", "Jan van der Berg", "King, Martin, Jr.", "Zoë O'Neil", "ATLAS Collaboration", "Smith JA", "Plato",
			}), 0, 3).Draw(t, "authors"),
			DOIs:  rapid.SampledFrom([][]string{nil, {"10.5555/a_b"}, {"10.5555/(sici)1:2<3::aid-x>3.0.co;2-k"}}).Draw(t, "doi"),
			ArXiv: rapid.SampledFrom([]string{"", "1209.5809", "hep-th/9711200"}).Draw(t, "arxiv"),
		}
	})
)

func TestAnyTextReadsBack(t *testing.T) {
	for _, f := range Formats {
		t.Run(f.Name, func(t *testing.T) {
			rapid.Check(t, func(rt *rapid.T) {
				var items []engine.Result
				var want, got []essence
				for _, r := range rapid.SliceOfN(anyRecord, 1, 4).Draw(rt, "records") {
					if f.keepsFormulas && r.ArXiv != "" {
						r.Title = "word" // it would be taken for TeX
					}
					items, want = append(items, engine.Result{Paper: paperOf(r)}), append(want, essenceOf(paperOf(r), titleAfter(f.Name, r.Title)))
				}
				text := write(rt, f.Name, items...)
				records, err := readBack(t, f.Name, text)
				for _, r := range records {
					if r != nil {
						got = append(got, essenceOf(paperOf(r), r.Title))
					}
				}
				if diff := cmp.Diff(want, got); err != nil || diff != "" || strings.ContainsAny(text, "\x1b\u202e") {
					rt.Fatalf("%v\n%s\n%s", err, diff, text)
				}
			})
		})
	}
}

func TestRealTitlesReadBack(t *testing.T) {
	var items []engine.Result
	for _, name := range []string{"graphs/hepth.jsonl.gz", "graphs/aan.jsonl.gz"} {
		err := ingest.ReadFile(t.Context(), realdata.Path(t, name), ingest.Options{}, func(e ingest.Entry) error {
			if e.Line%10 == 0 && e.Record != nil {
				items = append(items, engine.Result{Paper: paperOf(e.Record)})
			}
			return e.Err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, f := range Formats {
		records, err := readBack(t, "", write(t, f.Name, items...))
		if err != nil || len(records) != len(items) {
			t.Fatalf("%s: read %d of %d: %v", f.Name, len(records), len(items), err)
		}
		for i, r := range records {
			want := items[i]
			title, wantTitle := markup.Plain(r.Title), markup.Plain(titleAfter(f.Name, want.Title))
			if f.keepsFormulas { // which are written anew, with other spaces and script marks
				title, wantTitle = lettersOf(title), lettersOf(wantTitle)
			}
			if title != wantTitle || r.Year != want.Year {
				t.Errorf("%s: %q (%d) came back as %q (%d)", f.Name, want.Title, want.Year, r.Title, r.Year)
			}
		}
	}
}

func lettersOf(title string) string {
	return strings.NewReplacer(" over ", "", " ", "").Replace(words.Fold(title))
}

var sample = engine.Result{Score: 0.25, Paper: engine.Paper{
	ID: "dblp:x", Type: record.Article, Title: "The 100% R&D Walk", Authors: []string{"Zoë van Dijk", "Food and Drug Group"},
	Year: 2012, Venue: "J. Walks", Volume: "7", Pages: "73-76", DOI: "10.5555/a#b", URL: "https://doi.org/10.5555/a%23b", Retracted: true,
}}

func TestBibTeX(t *testing.T) {
	const entry = `@article{vandijk2012100,
  author = {van Dijk, Zoë and {Food and Drug Group}},
  title = {{The 100\% R\&D Walk}},
  journal = {J. Walks},
  year = {2012},
  volume = {7},
  pages = {73--76},
  doi = {10.5555/a#b},
  url = {https://doi.org/10.5555/a%23b},
  note = {Retracted},
}
`
	want := entry + "\n" + strings.Replace(entry, "100,", "100-2,", 1)
	if diff := cmp.Diff(want, write(t, "bibtex", sample, sample)); diff != "" {
		t.Error(diff)
	}
}

func TestEveryFormatHasTheLinkAndTheRetraction(t *testing.T) {
	for _, f := range Formats {
		text := write(t, f.Name, sample)
		if !strings.Contains(text, "https://doi.org/10.5555/a%23b") || !strings.Contains(text, "Retracted") && !strings.Contains(text, ",true,") {
			t.Errorf("%s:\n%s", f.Name, text)
		}
	}
}

func TestEveryFormatHasTheDateAndTheAbstract(t *testing.T) {
	for _, date := range []string{"2012-09", "2012-09-26"} {
		p := engine.Paper{ID: "s:1", Title: "Sheep", Year: 2012, Date: date, Abstract: "<i>Ovis</i>", Plain: &engine.Plain{Title: "Sheep", Abstract: "90% of\nOvis"}}
		for _, f := range Formats {
			text := write(t, f.Name, engine.Result{Paper: p})
			records, err := readBack(t, f.Name, text)
			if err != nil || records[0].Date != date || records[0].Abstract != "90% of Ovis" {
				t.Errorf("%s: %v in\n%s", f.Name, err, text)
			}
		}
	}
}

func TestACitationLeavesOutThePreprintsDate(t *testing.T) {
	for _, name := range []string{"bibtex", "ris", "csl-json"} {
		text := write(t, name, engine.Result{Paper: engine.Paper{Title: "Sheep", Year: 2014, Date: "2012-09-26"}})
		if strings.Contains(text, "2012") || strings.Contains(text, "26") {
			t.Errorf("%s has\n%s", name, text)
		}
	}
}

func TestEveryFormatHasTheReadableText(t *testing.T) {
	p := engine.Paper{Title: "<i>Ovis</i>", Authors: []string{"M&uuml;ller"}, Plain: &engine.Plain{Title: "Ovis", Authors: []string{"Müller"}}}
	for _, f := range Formats {
		text := write(t, f.Name, engine.Result{Paper: p})
		if !strings.Contains(text, "Müller") || !strings.Contains(text, "Ovis") || strings.Contains(text, "/i") {
			t.Errorf("%s has\n%s", f.Name, text)
		}
	}
}

func TestFormOfAPaperWithoutAType(t *testing.T) {
	for want, papers := range map[record.Type][]engine.Paper{
		record.Conference: {
			{ID: "mine:conf/tong/Ash99", Venue: "TONG"},
			{URL: "https://aclanthology.org/P92-9025", Venue: "TONG"},
			{URL: "https://doi.org/10.18653/v1/2020.tong-main.1"},
			{URL: "https://doi.org/10.1109/visual.1999.0"},
			{Venue: "Annual Meeting of the Tongue Society"},
			{Venue: "Proc. 12th TONG"},
			{Venue: "TONG '99"},
			{Venue: "TONG", Type: record.Conference},
		},
		record.Article: {
			{ID: "mine:journals/tong/Ash99", Venue: "Tongue Congress Letters"},
			{URL: "https://aclanthology.org/J92-9001"},
			{URL: "https://aclanthology.org/2021.tacl-1.900"},
			{URL: "https://doi.org/10.1109/tvcg.1999.0"},
			{Venue: "Journal of the World Tongue Congress"},
			{Venue: "Proceedings of the Royal Tongue Society"},
			{Venue: "JTONG"},
		},
		record.Preprint: {{ID: "mine:journals/corr/abs-1", Venue: "CoRR"}},
		record.Chapter:  {{URL: "https://doi.org/10.1007/978-3-000-00000-0_7", Venue: "Tongues"}},
		record.Unknown:  {{ID: "mine:p1", URL: "https://doi.org/10.5555/1"}},
	} {
		for _, p := range papers {
			if got := workType(&p); got != want {
				t.Errorf("%+v is %q, want %q", p, got, want)
			}
		}
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	r := &record.Record{Source: "-s", Key: "1", Title: "\t=1+1", Authors: []string{"@SUM(A1)"}, Venue: "+1"}
	rows, err := csv.NewReader(strings.NewReader(write(t, "csv", engine.Result{Paper: paperOf(r)}))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]string{"'-s:1", "'=1+1", "'@SUM(A1)", "", "'+1"}, rows[1][:5]); diff != "" {
		t.Error(diff)
	}
}

func TestJSONEscapesWhatATerminalObeys(t *testing.T) {
	const text = "a\u009b2J\u202eb<é"
	var out bytes.Buffer
	var back string
	if err := errors.Join(WriteJSON(&out, text), json.Unmarshal(out.Bytes(), &back)); err != nil {
		t.Fatal(err)
	}
	if want := `"a\u009b2J\u202eb<é"` + "\n"; out.String() != want || back != text {
		t.Errorf("wrote %q, which reads as %q", out.String(), back)
	}
}

func TestParseName(t *testing.T) {
	for in, want := range map[string]name{
		"Ada B. Quill":        {"Quill", "Ada B.", ""},
		"Jan van der Berg":    {"van der Berg", "Jan", ""},
		"Martin King Jr.":     {"King", "Martin", "Jr."},
		"King, Martin, Jr.":   {"King", "Martin", "Jr."},
		"Smith JA":            {"Smith", "JA", ""},
		"Ministry of Floats":  {"Ministry of Floats", "", ""},
		"Friends of Kelp":     {"Friends of Kelp", "", ""},
		"Tide Foundation":     {"Tide Foundation", "", ""},
		"ATLAS Collaboration": {"ATLAS Collaboration", "", ""},
		"A, B, C, D":          {"A, B, C, D", "", ""},
		"A.B.Cole":            {"Cole", "A.B.", ""},
		"A.~B.~Cole":          {"Cole", "A. B.", ""},
		"J.-P.Serre":          {"Serre", "J.-P.", ""},
		"Yu.A.de Wit":         {"de Wit", "Yu.A.", ""},
		"A. B.Cole Jr.":       {"Cole", "A. B.", "Jr."},
		"Cole A.B.":           {"Cole", "A.B.", ""},
		"Plato":               {"Plato", "", ""},
		"":                    {},
	} {
		if got := parseName(in); got != want {
			t.Errorf("parseName(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestLinksCannotEndABibTeXField(t *testing.T) {
	text := write(t, "bibtex", engine.Result{Paper: engine.Paper{DOI: `10.5555/}\x`, URL: `https://example.org/{`}})
	for _, want := range []string{`doi = {10.5555/%7D%5Cx},`, `url = {https://example.org/%7B},`} {
		if !strings.Contains(text, want) {
			t.Errorf("no %s in\n%s", want, text)
		}
	}
}
