package server

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
	"github.com/citewalk/citewalk/engine"
)

// preprints builds a corpus without citations: t:0 to t:23, one a month from January 2023.
// The even ones are on glaciers, and the odd ones on sourdough.
func preprints(t *testing.T) (dir string) {
	subjects := []string{"Glacier Meltwater", "Sourdough Fermentation"}
	places := []string{"Norway", "Chile", "Nepal", "Alaska", "Iceland", "Peru"}
	seasons := []string{"Spring", "Summer", "Autumn", "Winter"}
	var records []object
	for i := range 24 {
		subject := subjects[i%2]
		records = append(records, object{
			"id": fmt.Sprint(i), "title": fmt.Sprintf("%s of %s in %s", subject, places[i/4], seasons[i%4]),
			"authors": []string{"Ada " + []string{"Ash", "Birch"}[i%2]}, "venue": subject + " Letters",
			"year": 2023 + i/12, "date": fmt.Sprintf("%d-%02d-15", 2023+i/12, 1+i%12),
			"abstract": "We measure " + subject + " <i>in situ</i>.",
		})
	}
	dir = t.TempDir()
	publishRecords(t, dir, records)
	return dir
}

func TestNewAnswersAsTheEngineDoes(t *testing.T) {
	dir := preprints(t)
	s := start(t, dir)
	e, err := engine.Open(dir)
	must(t, err)
	defer e.Close()
	list := func(names ...string) []engine.Entry { return query.Entries(names) }
	for body, q := range map[string]engine.FreshQuery{
		`{"seeds": ["t:1"]}`:                          {Seeds: list("t:1"), K: 10},
		`{"about": "glacier", "since": 2024, "k": 3}`: {About: "glacier", Since: "2024", K: 3},
		`{"seeds": ["t:0"], "like": ["t:2"], "dislike": ["t:20"], "known": ["t:22"], "since": "2024-03"}`: {
			Seeds: list("t:0"), Like: list("t:2"), Dislike: list("t:20"), Known: list("t:22"), Since: "2024-03", K: 10,
		},
	} {
		answer, err := e.New(t.Context(), q)
		must(t, err)
		if len(answer.Results) == 0 {
			t.Errorf("%s finds nothing", body)
		}
		text, err := json.Marshal(answer)
		must(t, err)
		var want object
		must(t, json.Unmarshal(text, &want))
		got := parse[object](t, s.expect(200, "POST /api/v1/new", body))
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s: -engine +server:\n%s", body, diff)
		}
	}
}

func TestNewReadsSince(t *testing.T) {
	s := start(t, preprints(t))
	ask := func(status int, since string) response {
		t.Helper()
		return s.expect(status, "POST /api/v1/new", `{"seeds": ["t:1"], "since": `+since+`}`)
	}
	for since, firstDay := range map[string]string{
		`2024`: "2024-01-01", `"2024"`: "2024-01-01", `"2024-03"`: "2024-03-01", `"2024-03-31"`: "2024-03-31",
		`0`: "2024-11-15", `""`: "2024-11-15",
	} {
		answer := parse[engine.FreshAnswer](t, ask(200, since))
		isEarly := func(r engine.Result) bool { return r.Date < firstDay }
		if answer.Since != firstDay || len(answer.Results) == 0 || slices.ContainsFunc(answer.Results, isEarly) {
			t.Errorf("since %s: want papers from %s on, got since %s and %+v", since, firstDay, answer.Since, answer.Results)
		}
	}
	for _, since := range []string{`"yesterday"`, `"2024-02-30"`, `2024.5`, `-1`, `true`, `[2024]`} {
		ask(400, since).has(t, "since must be a year or a date")
	}
	s.expect(400, "POST /api/v1/new", `{"seeds": ["t:1"], "until": 2024}`).has(t, "unknown field")
	s.expect(422, "POST /api/v1/new", `{"seeds": ["t:999"]}`).has(t, `"status": "missing"`)
}

func TestAboutNeedsNoSeeds(t *testing.T) {
	s := start(t, preprints(t))
	for _, c := range []struct{ route, settings, finds string }{
		{"explore", ``, "Sourdough Fermentation of"},
		{"new", ``, "Sourdough Fermentation of"},
		{"recommend", `, "ranker": "blend", "diversify": "none"`, "Sourdough Fermentation of"},
		{"venues", `, "ranker": "blend"`, `"name": "Sourdough Fermentation Letters"`},
		{"authors", `, "ranker": "blend"`, `"name": "Ada Birch"`},
	} {
		line := "POST /api/v1/" + c.route
		s.expect(200, line, `{"about": "sourdough"`+c.settings+`}`).has(t, c.finds)
		s.expect(200, line, `{"about": "`+strings.Repeat("sourdough ", 1001)+`"`+c.settings+`}`).has(t, "only the first 10000 bytes")
		s.expect(422, line, `{"about": "turnips"`+c.settings+`}`)
	}
	s.expect(400, "POST /api/v1/recommend", `{"about": "sourdough"}`).has(t, "only the ranker blend")
}

// The page tells these two kinds of entry by the words of their reasons.
func TestReasonsSayWhichEntriesCanGuide(t *testing.T) {
	s := start(t, preprints(t))
	s.expect(200, "POST /api/v1/explore", `{"seeds": ["Turnips Grown on Meltwater"]}`).has(t, `"status": "missing"`, `; its own words guide the query"`)
	s.expect(200, "POST /api/v1/resolve?name=my.jsonl", "{\"id\": \"a\", \"title\": \"Turnips\"}\n{broken\n").has(t, `"reason": "it cannot be read`)
}

func TestExportHasAbstractsAndDates(t *testing.T) {
	const abstract = "We measure Glacier Meltwater in situ."
	s := start(t, preprints(t))
	dates := map[string]string{"bibtex": "2023-03-15", "ris": "2023/03/15", "csv": "2023-03-15", "csl-json": "[2023,3,15]"}
	for _, f := range export.Formats {
		file := s.expect(200, "POST /api/v1/export", fmt.Sprintf(`{"ids": ["t:2"], "format": %q}`, f.Name))
		file.has(t, abstract)
		if !strings.Contains(strings.Join(strings.Fields(file.body), ""), dates[f.Name]) {
			t.Errorf("the date is not in %s", file.body)
		}
	}

	dir := t.TempDir()
	publishRecords(t, dir, []object{{"id": "long", "title": "At Length", "abstract": strings.Repeat("word ", 300)}})
	s = start(t, dir, func(c *Config) { c.Limits.PaperBytes = 1000 })
	s.expect(413, "POST /api/v1/export", `{"ids": ["t:long"], "format": "ris"}`).has(t, "abstracts")
}
