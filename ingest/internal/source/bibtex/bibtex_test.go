package bibtex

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
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

func mustRead(t *testing.T, text string) *formattest.Result {
	t.Helper()
	result, err := formattest.Read(Format, text)
	if err != nil || !formattest.Detect(Format, text) {
		t.Fatalf("detected: %v, error: %v", formattest.Detect(Format, text), err)
	}
	return result
}

const library = `Made by ann@example.org (a list)
@preamble{"\def\x{y}"} @STRING(jw = "J. " # {Walks})
@ARTICLE (a, Title = {G{\"o}del's } # "{"}Walk{"}", subtitle = {A study}, journal = JW, % why not
  date = {2001-03/2002}, volume = 12 number = 3,, pages = {4 -- 5}, month = mar,
  author = {van Lee, Jr., Ann AND {Ray and Sons, Inc.}}, author = {Bo Wu and others},
  doi = {https://doi.org/10.1234/A\_b}, file = {/home/ann/10.1234/x.pdf}, abstract = {See arXiv:2001.00001})
@inproceedings{DBLP:conf/w/Lee01, title = {Early}, crossref = {W01}, xdata = {x}, note = {Erratum: doi:10.1234/e}}
@article{, title = {No key}, journal = {arXiv preprint arXiv:2001.00002}}
@misc{a, title = {Same key}, eprint = {42}, eprinttype = {pubmed}, howpublished = {\url{https://x.org/~a--b}}}
@proceedings{w01, title = {Walks 2001}, year = 2001, doi = {10.1234/w}, editor = {Ed, It}}
@xdata{x, volume = {7}}
`

func TestFields(t *testing.T) {
	want := []*record.Record{
		{
			Key: "a", Type: record.Article, Title: `Gödel's "Walk": A study`, Venue: "J. Walks", Year: 2001,
			Volume: "12", Issue: "3", Pages: "4-5", Authors: []string{"van Lee, Ann, Jr.", "Ray and Sons, Inc.", "Bo Wu"},
			DOIs: []string{"10.1234/a_b"}, URL: "https://doi.org/10.1234/A_b", Date: "2001-03/2002", Abstract: "See arXiv:2001.00001",
			MoreAuthors: true,
		},
		{
			Key: "DBLP:conf/w/Lee01", Type: record.Conference, Title: "Early", Venue: "Walks 2001", Year: 2001, Volume: "7",
			SameAs: []string{"dblp:conf/w/Lee01"},
		},
		{Type: record.Preprint, Title: "No key", Venue: "arXiv preprint arXiv:2001.00002", ArXiv: "2001.00002"},
		{Key: "a#2", Title: "Same key", SameAs: []string{"pmid:42"}, URL: "https://x.org/~a--b"},
		{Key: "w01", Type: record.Proceedings, Title: "Walks 2001", Year: 2001, Authors: []string{"Ed, It"}, DOIs: []string{"10.1234/w"}},
	}
	got := mustRead(t, library)
	if diff := cmp.Diff(want, got.Records); diff != "" || !slices.Equal(got.Lines, []int{3, 7, 8, 9, 10}) {
		t.Errorf("lines %v, records (-want +got):\n%s", got.Lines, diff)
	}
}

func TestNames(t *testing.T) {
	for list, want := range map[string]string{
		"A. Lee, B. Ray, C. Wu":                       "A. Lee|B. Ray|C. Wu",
		"Lee, A., Ray, B. and Wu, C.":                 "Lee, A.|Ray, B.|Wu, C.",
		"family=Berg, given=Ann, prefix=van and Wu,":  "van Berg, Ann|Wu",
		"Lee, A.\\,B. and\n  Sandand Ray et al.":      "Lee, A. B.|Sandand Ray",
		"{Lee, A. and Ray, B.}":                       "Lee, A.|Ray, B.",
		"{Food and Drug Office} and {Barnes and Co.}": "Food and Drug Office|Barnes and Co.",
	} {
		if got := strings.Join(names(list), "|"); got != want {
			t.Errorf("names(%q) = %q, want %q", list, got, want)
		}
	}
}

// Each damaged entry stands between two sound ones, and then last in the file.
var damaged = map[string]string{
	"@misc{b,\n title = {B {x},\n year = 2001\n}":                          "skip b@2",
	"@misc{b,\n title = \"B,\n year = 2001\n}":                             "skip b@2",
	"@misc{b,\n title = {B} x},\n year = 2001\n}":                          "skip b@2",
	"@misc{b, title = {B {x}, year = {2001}}":                              "skip b@2",
	"@misc{b,\n title = {B},\n abstract = {{x}, year = {2001},\n}":         "skip b@2",
	"@misc{b,\n abstract = {a {x},\n title = {B},\n year = 2001\n}":        "B 2001",
	"@misc{b,\n abstract = {a} x},\n title = {B},\n year = 2001\n}":        "B 2001",
	"@misc{b, file = {a\\{.pdf}, title = {B}, year = 2001}":                "B 2001",
	"@misc{b, file = {C:\\a\\}, title = {B}, year = 2001}":                 "B 2001",
	"@misc{b,\n title = {B}},\n year = 2001\n}":                            "B 2001",
	"@misc{title = {B}, Early Access Date = {x}, year = 2001}":             "B 2001",
	"@misc{b, title = {B}, annote = {\n@misc{x, title={X}}\n}, year=2001}": "B 2001",
	"@misc{b, title = {B}, crossref = {b}, xdata = {lost}, year = 2001}":   "B 2001",
	"@misc{b,\n title = {B}, check this\n year = 2001\n}":                  "B 2001",
	"@misc{b,\n title = B and more,\n year = 2001\n}":                      "skip b@2",
	"@misc{b, title = {B}, year = 2001}\nEncoding = UTF8":                  "B 2001",
	"@comment{\n@misc{x, title = {X}}\n}\n%@misc{y, title = {Y}}":          "",
}

func summary(result *formattest.Result) string {
	var parts []string
	for _, r := range result.Records {
		parts = append(parts, fmt.Sprint(r.Title, " ", r.Year))
	}
	for _, s := range result.Skips {
		parts = append(parts, fmt.Sprintf("skip %s@%d", s.Key, s.Line))
	}
	return strings.Join(parts, "; ")
}

func TestDamageStaysInItsEntry(t *testing.T) {
	for text, want := range damaged {
		for _, after := range []string{"\n@misc{c, title = {C}}\n", "\n"} {
			got := strings.Replace(summary(mustRead(t, "@misc{a, title = {A}}\n"+text+after)), "; C 0", "!", 1)
			if strings.Contains(got, "!") != (after != "\n") || strings.Replace(got, "!", "", 1) != strings.TrimSuffix("A 0; "+want, "; ") {
				t.Errorf("%s%s\ngives %q, want %q", text, after, got, want)
			}
		}
	}
}

func TestMissingLastBrace(t *testing.T) {
	got := summary(mustRead(t, "@misc{a,\n title = {A},\n year = 2001\n\n@misc{b, title = {B}, year = {2002}\n@misc{c, title = {C}}"))
	if want := "A 2001; B 2002; C 0"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCutShort(t *testing.T) {
	const first = "@misc{a, title = {A}}\n"
	for _, second := range []string{
		"@misc{b,\n title = {B {x} y {z}},\n year = 2001\n}",
		"@misc{b, title = {B}, year = {2001}}",
		"@misc{b,\n abstract = \"a \"stray\" quote\",\n year = 2001\n}",
	} {
		for n := 1; n < len(second); n++ {
			got, err := formattest.Read(Format, first+second[:n])
			if !errors.Is(err, io.ErrUnexpectedEOF) || summary(got) != "A 0" {
				t.Errorf("cut after %q: %q, %v", second[:n], summary(got), err)
			}
		}
	}
}

func TestLimits(t *testing.T) {
	deep := "@misc{a,\n title = " + strings.Repeat("{", 1000) + strings.Repeat("}", 1000) + "\n}\n"
	bomb := "@string{m = {0123456789}}\n" + strings.Repeat("@string{m = m # m}\n", 18)
	for text, want := range map[string]error{deep: format.ErrTooDeep, bomb: errExpansion} {
		got := mustRead(t, text+"@misc{b, title = {B}}")
		if len(got.Records) != 1 || len(got.Skips) == 0 || !errors.Is(got.Skips[0].Cause, want) {
			t.Errorf("got %+v, want %v", got, want)
		}
	}
}

func TestAFileMayGrowOnlySoMuch(t *testing.T) {
	large := "@string{m = {0123456789abcdef}}\n" + strings.Repeat("@string{m = m # m}\n", 15) // half a MiB
	for _, line := range []string{"@string{k%d = m # m}\n", "@misc{k%d, title = m}\n", "@inbook{k%d, title = {T}, crossref = {book}}\n"} {
		text := large + "@book{book, title = m}\n"
		for i := range 100 {
			text += fmt.Sprintf(line, i)
		}
		got, err := formattest.Read(Format, text)
		if !errors.Is(err, errGrowth) || len(got.Records) > 32 {
			t.Errorf("%q: got %d records and the error %v", line, len(got.Records), err)
		}
	}

	const entries = 5000 // which grow by more than freeGrowth
	text := "@string{team = {" + strings.Repeat("x", 3600) + "}}\n"
	entry := "@misc{k, title = {A made-up title of about the length that titles have in real files}, year = 2004, keywords = team}\n"
	if got := mustRead(t, text+strings.Repeat(entry, entries)); len(got.Records) != entries {
		t.Errorf("a large file with macros gave %d records", len(got.Records))
	}
}

func TestRealFiles(t *testing.T) {
	for _, c := range []struct {
		file  string
		count int
		key   string
		want  string // first author|year|start of title|ids
	}{
		{"biblatex-examples", 90, "westfahl:space", "Westfahl, Gary|2000|The True Frontier: C|[][]"},
		{"dblp-export", 32, "DBLP:conf/sac/VaidhyanathanCF24", "Karthik Vaidhyanathan|2024|ML-enabled Service D|[10.1145/3605098.3635942][dblp:conf/sac/VaidhyanathanCF24]"},
		{"dblp-export-bibly", 78, "DBLP:conf/sss/ShapiroPBZ11", "Marc Shapiro|2011|Conflict-Free Replic|[10.1007/978-3-642-24550-3_29][dblp:conf/sss/ShapiroPBZ11]"},
		{"dblp-reformatted", 211, "books/springer/Aalst11", "van der Aalst, Wil M. P.|2011|Process Mining - Dis|[10.1007/978-3-642-19345-3][dblp:books/daglib/0027363]"},
		{"endnote-bibtex-bom", 300, "RN445", "He, Xiaocong|2011|A review of finite e|[10.1016/j.ijadhadh.2011.01.006][]"},
		{"google-scholar-mixed-cs", 57, "achiam2023gpt", "Achiam, Josh|2023|Gpt-4 technical repo|[]2303.08774[]"},
		{"jabref-authors", 212, "GarridoKallstromKummEtAl2016", "Mario Garrido|2016|CORDIC II: A New Imp|[10.1109/tcsii.2015.2483422][dblp:journals/tcas/GarridoKKG16]"},
		{"jabref-chocolate", 15, "Corti_2009", "Corti, Roberto|2009|Cocoa and Cardiovasc|[10.1161/circulationaha.108.827022][]"},
		{"mendeley", 87, "Han2012", "Han, Rui|2012|Lightweight resource|[10.1109/ccgrid.2012.52][]"},
		{"zotero-bibtex-1000", 1000, "goulle_collagenase_2007", "Goulle, F|2007|Collagenase ulcers i|[][]"},
		{"zotero-bibtex-small", 14, "wright_cataloging_2014", "Wright, Alex|2014|Cataloging the world|[][]"},
	} {
		text, err := os.ReadFile(realdata.Path(t, "formats/bibliographies/"+c.file+".bib"))
		if err != nil {
			t.Fatal(err)
		}
		result := mustRead(t, string(text))
		got := ""
		for _, r := range result.Records {
			if r.Key == c.key {
				got = fmt.Sprintf("%s|%d|%.20s|%v%s%v", r.Authors[0], r.Year, r.Title, r.DOIs, r.ArXiv, r.SameAs)
			}
			if text := r.Title + r.Venue + strings.Join(r.Authors, ""); strings.ContainsAny(text, `\{}`) {
				t.Errorf("%s: TeX is left in %q", c.file, text)
			}
		}
		if len(result.Records) != c.count || len(result.Skips) > 0 || got != c.want {
			t.Errorf("%s: %d records, skips %v, %s", c.file, len(result.Records), result.Skips, got)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(library)
	for text := range damaged {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		// An entry is kept whatever comes after it, and lines never go back.
		got, _ := formattest.Read(Format, "@misc{first, title = {A}}\ncomment\n"+text)
		if len(got.Records) == 0 || got.Records[0].Title != "A" || !slices.IsSorted(got.Lines) {
			t.Errorf("got %+v", got)
		}
	})
}

func TestOldArXivIDs(t *testing.T) {
	for fields, want := range map[string]string{
		`eprint = {9711900}, primaryClass = {hep-th}`:                           "hep-th/9711900",
		`eprint = {0211900}, archivePrefix = {arXiv}, primaryClass = {math.DG}`: "math/0211900",
		`eprint = {9711900}, archivePrefix = {hep-th}`:                          "hep-th/9711900",
		`eprint = {1209.5809}, primaryClass = {cs.IR}`:                          "1209.5809",
		`SLACcitation = "%%CITATION = HEP-TH/9711900;%%"`:                       "hep-th/9711900",
		`SLACcitation = "%%CITATION = ARXIV:1209.5809;%%"`:                      "1209.5809",
		`SLACcitation = "%%CITATION = NUPHA,B460,935;%%"`:                       "",
		`eprint = {9711900}, eprinttype = {jstor}`:                              "",
	} {
		if got := formattest.Records(t, Format, "@article{k, title = {T}, "+fields+"}")[0].ArXiv; got != want {
			t.Errorf("%s gives %q, want %q", fields, got, want)
		}
	}
}
