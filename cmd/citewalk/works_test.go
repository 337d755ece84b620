package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/citewalk/citewalk/fixtures/openalextest"
)

// harbourWorks are a seed, W1, and works that cite it. Only W2 to W4 are papers with likely dates.
func harbourWorks() []openalextest.Work {
	works := []openalextest.Work{{ID: "seed", Title: "Drift of moored rafts", Authors: []string{"Lev Anker"}, Year: 2015, DOI: "10.5555/seed"}}
	add := func(w openalextest.Work, monthsAhead int) {
		day := time.Now().UTC().AddDate(0, monthsAhead, -2)
		w.ID, w.Year, w.Date = fmt.Sprint(len(works)), day.Year(), day.Format(time.DateOnly)
		w.Authors, w.Venue, w.References = []string{"Hedda Sorn"}, "Journal of Rafts", []string{"seed"}
		works = append(works, w)
	}
	const title = "Moored rafts in tidal basins"
	add(openalextest.Work{Title: title, DOI: "10.5555/tidal", OtherDOIs: []string{"10.1101/tidal"}, OpenPDF: "https://example.org/a b{.pdf"}, 0)
	add(openalextest.Work{Title: "Ropes for rafts, in next season's issue", OpenPDF: "javascript:alert(1)"}, 6)
	add(openalextest.Work{Title: "Ballast is all a raft needs", ArXiv: "1706.00001"}, 120)
	add(openalextest.Work{Title: "Rafts of the far future"}, 120)
	for _, kind := range []string{"dataset", "supplementary-materials", "peer-review", "paratext", "erratum", "retraction"} {
		add(openalextest.Work{Title: title, Type: kind}, 0)
	}
	return works
}

func TestWorksFromOpenAlex(t *testing.T) {
	works := harbourWorks()
	f := newFetchTrial(t, works)
	if out, err := f.command("explore", "--seed", "10.5555/seed").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	run := func(command string) string { return outputOf(t, f.data, strings.Fields(command)...) }
	listed := func(command string) []string {
		return slices.Sorted(slices.Values(listedIDs(t, run(command+" --format json"))))
	}

	t.Run("lists only papers unless asked", func(t *testing.T) {
		want := []string{"openalex:W2", "openalex:W3", "openalex:W4"}
		for _, query := range []string{"explore", "explore --recent", "missing", "new --since 2016", "recommend"} {
			if got := listed(query + " --seed openalex:W1"); !slices.Equal(got, want) {
				t.Errorf("%s lists %q", query, got)
			}
			if got := listed(query + " --seed openalex:W1 --all-works"); !slices.Contains(got, "openalex:W5") {
				t.Errorf("%s --all-works lists %q", query, got)
			}
		}
		if got := listed("recommend --seed openalex:W1 --all-works -k 20"); len(got) != len(works)-1 {
			t.Errorf("all works are %q", got)
		}
		if got := listed("new --seed openalex:W1"); !slices.Equal(got, want[:2]) {
			t.Errorf("new lists %q", got)
		}
		for _, query := range []string{"venues", "authors"} {
			wantText(t, run(query+" --seed openalex:W1 --format json"), `"papers": 3,`)
			wantText(t, run(query+" --seed openalex:W1 --format json --all-works"), `"papers": 10,`)
		}
	})

	t.Run("finds the others", func(t *testing.T) {
		wantText(t, run("search tidal basins"), "openalex:W6")
		wantText(t, run("show openalex:W6"), "dataset")
		wantText(t, run("recommend --seed openalex:W6"), "Drift of moored rafts")
		wantText(t, run("show 10.1101/tidal"), "openalex:W2", "10.5555/tidal")
	})

	t.Run("shows open copies", func(t *testing.T) {
		for format, want := range map[string]string{
			"table":    "https://example.org/a%20b{.pdf",
			"json":     `"open_copy": "https://example.org/a%20b{.pdf"`,
			"csv":      ",https://example.org/a%20b{.pdf",
			"bibtex":   "pdf = {https://example.org/a%20b%7B.pdf}",
			"ris":      "L1  - https://example.org/a%20b{.pdf",
			"csl-json": `"open_copy": "https://example.org/a%20b{.pdf"`,
		} {
			wantText(t, run("show openalex:W2 --format "+format), want)
		}
		wantText(t, run("show openalex:W4"), "https://arxiv.org/pdf/1706.00001", "2017-06")
		if shown := run("show openalex:W3"); strings.Contains(shown, "Open copy") {
			t.Errorf("a script is taken for an open copy:\n%s", shown)
		}
		answer, _ := callTool(t, startMCP(t, f.data), "show", object{"id": "openalex:W2"})
		wantText(t, answer, `"open_copy":"https://example.org/`)
	})

	t.Run("reads its export back", func(t *testing.T) {
		exported, again := run("export papers"), t.TempDir()
		outputOf(t, again, "ingest", "--strict", writeTestFile(t, filepath.Join(t.TempDir(), "papers.jsonl"), exported))
		outputOf(t, again, "build")
		if got := outputOf(t, again, "export", "papers"); got != exported {
			t.Errorf("got\n%s\nwant\n%s", got, exported)
		}
	})
}

func TestWatchesReportAncillaryWorksOnlyIfAsked(t *testing.T) {
	dir, data := t.TempDir(), t.TempDir()
	config := writeTestFile(t, filepath.Join(dir, "citewalk.toml"), `
[[source]]
name = "lab"
paths = ["lab.jsonl"]
[[watch]]
name = "papers"
bibliography = ["seeds.txt"]
[[watch]]
name = "all"
bibliography = ["seeds.txt"]
all_works = true`)
	writeTestFile(t, filepath.Join(dir, "seeds.txt"), "lab:a\n")
	var report struct {
		Watches []struct{ Results []struct{ ID string } }
	}
	records := ""
	for _, added := range []string{
		`{"id":"a","title":"Drift of moored rafts","year":2015}`,
		`{"id":"b","title":"Tide gauges, 1990 to 2020","type":"dataset","year":2021,"references":["a"]}`,
	} {
		records += added + "\n"
		writeTestFile(t, filepath.Join(dir, "lab.jsonl"), records)
		out := outputOf(t, data, "update", "--config", config, "--format", "json")
		if err := json.Unmarshal([]byte(out), &report); err != nil {
			t.Fatal(err)
		}
	}
	if got := fmt.Sprint(report.Watches); got != "[{[]} {[{lab:b}]}]" {
		t.Errorf("the watches report %s", got)
	}
}
