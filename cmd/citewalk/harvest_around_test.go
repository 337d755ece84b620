package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/fixtures/openalextest"
)

// around returns the arguments that harvest around a bibliography from a stand-in.
func around(t *testing.T, baseURL, bibliography string) []string {
	bib := writeTestFile(t, filepath.Join(t.TempDir(), "refs.bib"), bibliography)
	return []string{"harvest", "openalex", "--base-url", baseURL, "--around", bib}
}

func wantText(t *testing.T, out string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(out, want) {
			t.Errorf("no %q in:\n%s", want, out)
		}
	}
}

func TestAroundFindsTitlesWithAndWithoutTheirSubtitles(t *testing.T) {
	entries := []struct{ title, inOpenAlex string }{
		{"Dynamo: Amazon's highly available key-value store", "Dynamo"},
		{"The PageRank citation ranking: bringing order to the web", "The PageRank Citation Ranking"},
		{"Why should I trust you? Explaining the predictions of any classifier", "Why Should I Trust You?"},
		{"Bowling alone -- the collapse and revival of American community", "Bowling alone"},
		{"Sorting things out. Classification and its consequences", "Sorting Things Out"},
		{"Spanner: Google's globally distributed database", "Spanner: Google's globally distributed database"},
		{"Graphs: a theory of sparse expanders", "Graphs: a theory of sparse expanders"}, // behind a page of other hits
	}
	work := func(n int, title, author string) object {
		return object{"id": fmt.Sprint("W", n+1), "title": title, "publication_year": 2007, "authorships": []object{{"raw_author_name": author}}}
	}
	var works []object
	for n := range 100 {
		works = append(works, work(100+n, "Graphs of "+workTitle(n), "Bo Stranger"))
	}
	works = append(works, work(200, "Bigtable", "Bo Stranger"))
	bib := "@article{namesake, title = {Bigtable: a distributed storage system}, author = {Lovelace, Ada}, year = 2007}\n"
	for n, e := range entries {
		works = append(works, work(n, e.inOpenAlex, "Ada Lovelace"))
		bib += fmt.Sprintf("@article{e%d, title = {%s}, author = {Lovelace, Ada}, year = 2007}\n", n, e.title)
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		words := strings.Fields(r.FormValue("search.title"))
		hits := slices.DeleteFunc(slices.Clone(works), func(work object) bool {
			title := strings.ToLower(work["title"].(string))
			return len(words) == 0 || slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(title, word) })
		})
		if err := json.NewEncoder(w).Encode(object{"meta": object{"count": len(hits)}, "results": hits[:min(len(hits), 100)]}); err != nil {
			t.Error(err)
		}
	}))
	defer server.Close()
	out := outputOf(t, t.TempDir(), around(t, server.URL, bib)...)
	wantText(t, out, "Found 7 of 8 entries", "namesake: Bigtable", "Spent 93 of", "7 added")
}

func TestAroundLooksUpArXivIDsAndTheWholeCorpus(t *testing.T) {
	s := newServices(t, lastCoreWork+1)
	for _, entry := range []string{
		"eprint = {2001.00060v2}, archiveprefix = {arXiv}", "url = {https://arxiv.org/abs/2001.00060}", "doi = {10.48550/arXiv.2001.00060}",
		fmt.Sprintf("doi = {10.1000/%d}", lastCoreWork+1),
	} {
		wantText(t, outputOf(t, t.TempDir(), around(t, s.URL+"/openalex", "@article{a, "+entry+"}")...), "Found 1 of 1 entry")
	}
}

func TestAroundGoesOnWhileSearchIsPaused(t *testing.T) {
	s, data := newServices(t, 500), t.TempDir()
	byTitle := fmt.Sprintf("@article{b, title = {%s}}\n@article{c, title = {%s}}\n", looseTitle(70), looseTitle(90))
	args := around(t, s.URL+"/openalex", "@article{a, doi = {10.1000/60}}\n"+byTitle)
	s.openAlex.SetFault(openalextest.Refuse("search", http.StatusServiceUnavailable, "Anonymous search is paused"))
	wantText(t, outputOf(t, data, args...), "Found 1 of 3 entries", "OPENALEX_API_KEY", "b: "+looseTitle(70), "6 citers")

	s.openAlex.TakeRequests()
	out, err := program(t.TempDir(), around(t, s.URL+"/openalex", byTitle)...).CombinedOutput()
	if requests := len(s.openAlex.TakeRequests()); err == nil || requests != 3 {
		t.Errorf("with no entry found, got %v after %d requests", err, requests)
	}
	wantText(t, string(out), "no entry was found", "OPENALEX_API_KEY")

	s.openAlex.SetFault(nil)
	wantText(t, outputOf(t, data, args...), "Found 3 of 3 entries")
}

func TestAroundSharesOutWhatIsLeftOfTheDaysCredits(t *testing.T) {
	s := newServices(t, 500)
	s.openAlex.Allowance.Store(20)
	out := outputOf(t, t.TempDir(), around(t, s.URL+"/openalex",
		fmt.Sprintf("@article{a, title = {%s}}\n@article{b, title = {%s}}\n", looseTitle(70), looseTitle(90)))...)
	wantText(t, out, "Found 1 of 2 entries", "the day's credits have run low", "6 citers")
	if spent := s.openAlex.Credits.Load(); spent > 20 {
		t.Errorf("asked for %d credits of 20", spent)
	}
}
