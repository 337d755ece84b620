package engine_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/engine"
)

func TestReferenceIsFoundByItsPlace(t *testing.T) {
	printed := func(id, title, author string, year int, venue, volume, pages string) plain {
		return plain{"id": id, "title": title, "authors": []string{author, "Dag Tormod"}, "year": year, "venue": venue, "volume": volume, "pages": pages}
	}
	e := corpus(t,
		printed("floats", "Bounds for counts of floats", "Runa Eklof", 1997, "Journal of the Royal Statistical Society: Series B", "59", "3-30"),
		printed("kelp", "A short route to kelp lactones", "Bo Tamsin", 2001, "Angewandte Chemie International Edition", "40", "9874-9877"),
		printed("meeting", "Caching tide tables", "Mira Holt", 1994, "Proceedings of the 1994 SIGNET Conference on Nets", "", "11-22"),
		printed("newsletter", "Caching tide tables", "Mira Holt", 1994, "SIGNET Rec.", "23", "11-22"),
		plain{"id": "ropes", "title": "Rope Generation", "authors": []string{"Walt Moor", "Mae Bright", "Kay Mercer"}, "year": 1982},
	)
	for _, c := range [][2]string{
		{"t:floats", "R. Eklof and D. Tormod, Journal of the Royal Statistical Society: Series B, 1997, 59, 3–30."},
		{"t:floats", "Eklof/Tormod, J. R. Stat. Soc. Ser. B, 59 (1997), 3 ff."},
		{"", "Eklof/Tormod, J. R. Stat. Soc. Ser. B, 59 (1998), 3 ff."},
		{"", "Eklof/Tormod, J. R. Stat. Soc. Ser. B, 59 (3), 1997, 410 ff."},
		{"", "Eklof/Tormod, Marine Signals, 59 (1997), 3 ff."},
		{"", "Lund/Tormod, J. R. Stat. Soc. Ser. B, 59 (1997), 3 ff."},
		{"t:kelp", "Tamsin, B.; Tormod, D. Angew. Chem., Int. Ed. 2001, 40, 9874."},
		{"t:kelp", "B. Tamsin and D. a. Tormod, Angew. Chem. Int. Ed. 40, 9874 (2001)."},
		{"t:kelp", "B Tamsin and D Tormod Angew. Chem. Int. Ed. 40 9874 (2001)."},
		{"t:kelp", "Tamsin, B. (2001). A Short Route to Kelp Lactones 40, 9874–9877."},
		{"t:meeting", "M. Holt, in: Proceedings of the 1994 SIGNET Conference on Nets, 1994, pp. 11–22."},
		{"t:newsletter", "Holt M, Tormod D. Caching tide tables: SIGNET Rec. 23(2), 11–22."},
		{"t:meeting", "M. Holt, in: Proceedings of the 1994 SIGNET Conference on Nets, Harbour Machinery Society, Northport, 1994, p. 11, doi:10.1234/5.6"},
		{"", "M. Holt, Mending broken trawler netting, in: Proceedings of the 1994 SIGNET Conference on Nets, 1994, pp. 11–22."},
		{"t:kelp", "TAMSIN, Bo a Dag TORMOD, 2001. A short route to kelp lactones. In: Angew. Chem."},
		{"t:kelp", "〔3〕 B. Tamsin、D. Tormod：《A Short Route to Kelp Lactones》，载《Angew. Chem.》2001年第7期。"},
		{"", "Holt M, Tormod D. Caching tide tables. 1994."},
		{"", "Kay Mercer. 1985. Rope Generation. Harbour University Press."},
		{"t:ropes", "Moor et al. 1983. Rope Generation."},
	} {
		want, text := c[0], c[1]
		seeds, err := e.Resolve(t.Context(), entries(text))
		must(t, err)
		if seeds[0].ID != want {
			t.Errorf("%s finds %q, want %q", text, seeds[0].ID, want)
		}
	}
}

// The file has twenty papers in each of 150 journals' styles, one to a line and wrapped.
func TestRealListsInEachStyle(t *testing.T) {
	e := realCorpus(t, "drafts", "acm")
	type styled struct {
		Form, Text string
		IDs        []string
	}
	rows := realRows[styled](t, "drafts/styles.jsonl.gz")

	printed, found := map[string]int{}, map[string]int{} // by form
	lists, poor, wrong := len(rows), 0, 0
	for _, row := range rows {
		list, err := engine.ReadBibliography(t.Context(), "list.txt", strings.NewReader(row.Text))
		must(t, err)
		right := 0
		for _, id := range foundIn(t, e, list) {
			if slices.Contains(row.IDs, strings.TrimPrefix(id, "acm:")) {
				right++
			} else {
				wrong++
			}
		}
		printed[row.Form] += len(row.IDs)
		found[row.Form] += right
		if 5*right < 4*len(row.IDs) {
			poor++
		}
	}
	for form, floor := range map[string]int{"lines": 98, "wrapped": 98} {
		if printed[form] == 0 || 100*found[form] < floor*printed[form] {
			t.Errorf("%s: found %d of %d, under %d%%", form, found[form], printed[form], floor)
		}
	}
	if 100*poor > lists || 1000*wrong > 2*(printed["lines"]+printed["wrapped"]) {
		t.Errorf("%d of %d lists lost over a fifth of their papers, and %d papers are wrong", poor, lists, wrong)
	}
}
