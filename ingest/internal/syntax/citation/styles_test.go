package citation_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"unicode"

	"github.com/citewalk/citewalk/fixtures/realdata"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/internal/source/bibtex"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/record"
)

// A style prints a name from its family (1), given name (2), initials with (3) and
// without (4) full stops; and a reference from its authors (1), year (2), title (3),
// venue (4), volume (5) and pages (6).
type style struct{ name, comma, and, layout string }

var styles = map[string]style{
	"APA":       {"%[1]s, %[3]s", ", ", ", & ", "%[1]s (%[2]d). %[3]s. %[4]s, %[5]s, %[6]s."},
	"Chicago":   {"%[2]s %[1]s", ", ", ", and ", `%[1]s. "%[3]s." %[4]s %[5]s (%[2]d): %[6]s.`},
	"IEEE":      {"%[3]s %[1]s", ", ", " and ", "[7] %[1]s, “%[3]s,” %[4]s, vol. %[5]s, pp. %[6]s, %[2]d."},
	"ACM":       {"%[2]s %[1]s", ", ", ", and ", "%[1]s. %[2]d. %[3]s. %[4]s %[5]s (%[2]d), %[6]s."},
	"Vancouver": {"%[1]s %[4]s", ", ", ", ", "%[1]s. %[3]s. %[4]s. %[2]d;%[5]s:%[6]s."},
	"LNCS":      {"%[1]s, %[3]s", ", ", ", ", "%[1]s: %[3]s. %[4]s %[5]s, %[6]s (%[2]d)"},
	"plain":     {"%[2]s %[1]s", ", ", " and ", "%[1]s. %[3]s. %[4]s, %[5]s:%[6]s, %[2]d."},
	"Elsevier":  {"%[3]s %[1]s", ", ", ", ", "%[1]s, %[3]s, %[4]s %[5]s (%[2]d) %[6]s."},
}

func (s style) print(r *record.Record) string {
	var authors string
	for i, name := range r.Authors {
		family, given, _ := strings.Cut(name, ", ")
		var dotted, bare []string
		for part := range strings.FieldsSeq(given) {
			initial := string([]rune(part)[:1])
			dotted, bare = append(dotted, initial+"."), append(bare, initial)
		}
		switch {
		case i == 0:
		case i == len(r.Authors)-1:
			authors += s.and
		default:
			authors += s.comma
		}
		authors += fmt.Sprintf(s.name, family, given, strings.Join(dotted, " "), strings.Join(bare, ""))
	}
	text := fmt.Sprintf(s.layout, authors, r.Year, r.Title, r.Venue, r.Volume, r.Pages)
	return strings.NewReplacer("?.", "?", "..", ".").Replace(text)
}

func letters(s string) string {
	return strings.Join(strings.FieldsFunc(s, func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) }), " ")
}

func TestRealArticlesInEachStyle(t *testing.T) {
	var articles []*record.Record
	for _, name := range []string{"mendeley", "endnote-bibtex-bom", "dblp-reformatted", "zotero-bibtex-1000", "biblatex-examples"} {
		text, err := os.ReadFile(realdata.Path(t, "formats/bibliographies/"+name+".bib"))
		if err != nil {
			t.Fatal(err)
		}
		result, err := formattest.Read(bibtex.Format, string(text))
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range result.Records {
			if r.Type == record.Article && r.Year != 0 && r.Venue != "" && r.Volume != "" && r.Pages != "" &&
				len(r.Authors) > 0 && strings.Count(strings.Join(r.Authors, ""), ", ") == len(r.Authors) {
				articles = append(articles, r)
			}
		}
	}
	for name, s := range styles {
		right := 0
		for _, want := range articles {
			got := citation.Parse(s.print(want))
			if letters(got.Title) == letters(want.Title) && got.Year == want.Year && len(got.Authors) == len(want.Authors) {
				right++
			} else if os.Getenv("SHOW") != "" {
				fmt.Printf("%s: %s\n    => %d/%d %d %q\n", name, s.print(want), len(got.Authors), len(want.Authors), got.Year, got.Title)
			}
		}
		t.Logf("%s: title, year and number of authors right for %d of %d", name, right, len(articles))
		if len(articles) < 1000 || right*100 < len(articles)*90 {
			t.Errorf("%s: under 90%%", name)
		}
	}
}
