package main

import (
	"crypto/md5"
	"encoding/json"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/update"
	"github.com/citewalk/citewalk/fixtures/openalextest"
	"github.com/citewalk/citewalk/store"
)

func TestFromABibliographyToRecommendations(t *testing.T) {
	s, data := newServices(t, 500), t.TempDir()
	bib := writeTestFile(t, filepath.Join(t.TempDir(), "refs.bib"), fmt.Sprintf(`
@article{doi, doi = {10.1000/60}}
@article{cited, title = {%s}, year = 2020}
@article{title, title = {%s}, year = 2020}
@article{stale, title = {%s}, year = 2020, doi = {10.9999/none}}
@article{lost, title = {Cats, dogs | and "other" filters}, year = 2020}
`, workTitle(30), workTitle(70), workTitle(80)))
	args := []string{"harvest", "openalex", "--base-url", s.URL + "/openalex", "--around", bib}

	out := outputOf(t, data, args...)
	for _, want := range []string{"Found 4 of 5 entries", "lost: Cats, dogs", fmt.Sprintf("Spent %d of a budget of 500", s.openAlex.Credits.Load())} {
		if !strings.Contains(out, want) {
			t.Errorf("no %q in:\n%s", want, out)
		}
	}
	if spent := s.openAlex.Credits.Load(); spent >= 40 {
		t.Errorf("spent %d credits, but an entry among the references needs no search", spent)
	}
	outputOf(t, data, "build")
	if out := outputOf(t, data, "recommend", bib); !strings.Contains(out, workTitle(20)) && !strings.Contains(out, workTitle(61)) {
		t.Errorf("no neighbour is recommended:\n%s", out)
	}
	papers := outputOf(t, data, "export", "papers")
	for n, want := range map[int]bool{35: true, 140: true, 139: true, strangerWork: false} { // a reference, a citer, its reference, a stranger
		if strings.Contains(papers, workTitle(n)) != want {
			t.Errorf("work %d: want it fetched: %v", n, want)
		}
	}

	for range 3 { // the search for the lost entry is made in three runs
		s.openAlex.Credits.Store(0)
		outputOf(t, data, args...)
	}
	if s.openAlex.Credits.Load() >= 10 {
		t.Errorf("a fourth run spent %d credits, but needs no search", s.openAlex.Credits.Load())
	}
}

func TestASmallBudgetIsKeptAndGoesFurtherEachRun(t *testing.T) {
	s, data := newServices(t, 500), t.TempDir()
	bib := writeTestFile(t, filepath.Join(t.TempDir(), "refs.bib"),
		fmt.Sprintf("@article{a, title = {%s}}\n@article{b, title = {%s}}\n", looseTitle(70), looseTitle(90)))
	for _, unsearched := range [][]string{{"b: " + looseTitle(90)}, {}} {
		s.openAlex.Credits.Store(0)
		var result update.Fetched
		out := outputOf(t, data, "harvest", "openalex", "--base-url", s.URL+"/openalex", "--around", bib, "--budget", "20", "--format", "json")
		if err := json.Unmarshal([]byte(out), &result); err != nil {
			t.Fatal(err)
		}
		if a := result.Around; !slices.Equal(a.Unsearched, unsearched) || a.Citers == 0 || a.Spent > 20 || int64(a.Spent) != s.openAlex.Credits.Load() {
			t.Errorf("the server charged %d for:\n%s", s.openAlex.Credits.Load(), out)
		}
	}
}

func TestAnInterruptedAroundRepeatsNoSearch(t *testing.T) {
	s, undisturbed, data := newServices(t, 500), t.TempDir(), t.TempDir()
	bib := writeTestFile(t, filepath.Join(t.TempDir(), "refs.bib"),
		fmt.Sprintf("@article{a, title = {%s}}\n@article{c, title = {%s}}\n", looseTitle(70), looseTitle(90)))
	args := []string{"harvest", "openalex", "--base-url", s.URL + "/openalex", "--around", bib}
	papers := func(data string) string {
		outputOf(t, data, args...)
		outputOf(t, data, "build")
		return outputOf(t, data, "export", "papers")
	}
	want := papers(undisturbed)

	s.openAlex.SetFault(openalextest.Refuse("cites:", http.StatusTooManyRequests, "Rate limit exceeded"))
	if out, err := program(data, args...).CombinedOutput(); err == nil || !strings.Contains(string(out), "a wait of 15 hours") {
		t.Fatalf("a spent allowance gave %v:\n%s", err, out)
	}
	s.openAlex.SetFault(nil)
	s.openAlex.Credits.Store(0)
	if got := papers(data); got != want || s.openAlex.Credits.Load() >= 10 {
		t.Errorf("the second run spent %d credits; the same papers: %v", s.openAlex.Credits.Load(), got == want)
	}
}

func TestOnlyAWholeAndPlausibleDumpRemovesRecords(t *testing.T) {
	mirror, data := t.TempDir(), t.TempDir()
	server := httptest.NewServer(http.FileServer(http.Dir(mirror)))
	defer server.Close()
	for _, step := range []struct {
		records   int
		end, flag string
		says      string
		staged    int
	}{
		{20, "</dblp>", "", "20 added", 20},
		{20, "</dblp>", "", "Nothing is new", 20},
		{19, "", "", "cut short", 20},
		{19, "</dblp>", "", "1 deleted", 19},
		{5, "</dblp>", "", "again with --allow-shrink", 19},
		{5, "</dblp>", "--allow-shrink", "14 deleted", 5},
	} {
		dump := "<dblp>\n"
		for n := range step.records {
			dump += fmt.Sprintf("<article key=\"journals/x/P%d\"><title>%s</title></article>\n", n, workTitle(n))
		}
		dump += step.end
		writeTestFile(t, filepath.Join(mirror, "dblp.xml"), dump)
		writeTestFile(t, filepath.Join(mirror, "dblp.xml.md5"), fmt.Sprintf("%x", md5.Sum([]byte(dump))))
		out, _ := program(data, append([]string{"harvest", "dblp", "--base-url", server.URL + "/dblp.xml"}, strings.Fields(step.flag)...)...).CombinedOutput()
		staged, err := store.ReadStaged(data)
		if err != nil || staged.Sources[0].Records != step.staged || !strings.Contains(string(out), step.says) {
			t.Fatalf("%+v left %+v, %v:\n%s", step, staged, err, out)
		}
	}
}

func TestHarvestUsage(t *testing.T) {
	s, data := newServices(t, 1), filepath.Join(t.TempDir(), "data")
	for args, want := range map[string]string{
		"":                               "needs one of arxiv",
		"citeseer":                       "cannot be harvested",
		"openalex":                       "either --filter or --around",
		"hal --set cs":                   "--set is for arxiv",
		"openalex --filter x --budget 5": "--budget goes with --around",
		"arxiv --pause 3":                "no length of time",
		"openalex --filter x&api_key=k":  "OPENALEX_API_KEY",
	} {
		cmd := program(data, append([]string{"harvest", "--base-url", s.URL}, strings.Fields(args)...)...)
		if out, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != exitUsage || !strings.Contains(string(out), want) {
			t.Errorf("%q: status %d and %q, want %q", args, cmd.ProcessState.ExitCode(), out, want)
		}
	}
	if _, err := os.Stat(data); err == nil {
		t.Error("wrong usage made a data folder")
	}
}

func TestTheAPIKeyIsWrittenNowhere(t *testing.T) {
	const key = "open-sesame"
	data := t.TempDir()
	checkFolder := func() {
		err := filepath.WalkDir(data, func(path string, e fs.DirEntry, err error) error {
			if err == nil && !e.IsDir() && filepath.Base(filepath.Dir(path)) != "staging" {
				if b, _ := os.ReadFile(path); strings.Contains(string(b), key) {
					t.Errorf("%s holds the key", path)
				}
			}
			return err
		})
		if err != nil {
			t.Error(err)
		}
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		checkFolder() // while the lock is held
		http.Error(w, "unknown key "+r.FormValue("api_key"), http.StatusUnauthorized)
	}))
	defer server.Close()
	cmd := program(data, "harvest", "openalex", "--filter", "x:y", "--base-url", server.URL)
	cmd.Env = append(cmd.Env, "OPENALEX_API_KEY="+key)
	log, _ := cmd.CombinedOutput()
	if all := string(log) + outputOf(t, data, "status"); strings.Count(all, "unknown key [key]") != 2 || strings.Contains(all, key) {
		t.Errorf("got:\n%s", all)
	}
	checkFolder()
}
