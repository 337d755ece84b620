package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
)

// startZotero starts a stand-in whose library has the items, and returns its address. They are
// all in the collection "Thesis/refs.bib", and none is in "Empty".
func startZotero(t *testing.T, items ...string) string {
	t.Helper()
	all := "[" + strings.Join(items, ",") + "]"
	replies := map[string]string{
		"/collections": `[{"key": "T", "data": {"name": "Thesis"}}, {"key": "E", "data": {"name": "Empty"}},
			{"key": "R", "data": {"name": "refs.bib", "parentCollection": "T"}}]`,
		"/items/top": all, "/collections/R/items/top": all, "/collections/T/items/top": "[]", "/collections/E/items/top": "[]",
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, replies[strings.TrimPrefix(r.URL.Path, "/api/users/0")])
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func zoteroItem(key, field, value string) string {
	return fmt.Sprintf(`{"key": %q, "version": 1, "data": {"key": %[1]q, "itemType": "journalArticle", %q: %q}}`, key, field, value)
}

func TestZoteroInHarvestsAndQueries(t *testing.T) {
	openAlex, data := newServices(t, 200), t.TempDir()
	const note = `{"key": "NOTE2345", "version": 1, "data": {"key": "NOTE2345", "itemType": "note", "note": "Read these"}}`
	zotero := "--zotero-url=" + startZotero(t, note, zoteroItem("ABCD2345", "DOI", "10.1000/60"))

	out := outputOf(t, data, "harvest", "openalex", "--base-url", openAlex.URL+"/openalex", "--around", "zotero:Thesis", zotero)
	wantText(t, out, "Found 1 of 1 entry")
	outputOf(t, data, "build")
	for _, command := range []string{"explore", "missing", "new", "recommend", "venues", "authors"} {
		out := outputOf(t, data, command, "zotero:Thesis/refs.bib", "--known", "zotero:Empty", "--format", "json", zotero)
		wantText(t, out, `"input": "ABCD2345"`, `"status": "matched"`)
	}

	query := []string{"recommend", "--seed", "10.1000/30", "-k", "200", zotero}
	wantText(t, outputOf(t, data, query...), workTitle(60))
	if out := outputOf(t, data, append(query, "--known", "zotero:")...); strings.Contains(out, workTitle(60)) {
		t.Errorf("a known paper is recommended:\n%s", out)
	}
}

func TestZoteroInAWatch(t *testing.T) {
	data, arXiv := newWatchedFolder(t)
	path := filepath.Join(data, "citewalk.toml")
	sources, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	zotero := startZotero(t, zoteroItem("ABCD2345", "title", seedPreprint.title))
	writeTestFile(t, path, fmt.Sprintf("zotero_url = %q\n%s", zotero, strings.Replace(string(sources), "thesis.bib", "zotero:Thesis", 1)))
	wantText(t, outputOf(t, data, "update"), "only takes note")

	arXiv.list(append(closePreprints, seedPreprint)...)
	out, err := program(data, "update", "--zotero-url", startZotero(t)).CombinedOutput()
	if err == nil || !strings.Contains(string(out), "zotero:Thesis has no entries") {
		t.Errorf("the flag did not overrule the file: %v\n%s", err, out)
	}
	outputOf(t, data, "update")
	if entries := feedEntries(t, data); !areClosePreprints(entries) {
		t.Errorf("the feed has %+v", entries)
	}
}

func TestOnlyCommandsThatReadBibliographiesKnowZotero(t *testing.T) {
	a := &app{out: console.New(os.Stdout), log: console.New(os.Stderr)}
	for _, cmd := range a.rootCommand().Commands() {
		has := func(flag string) bool { return cmd.Flags().Lookup(flag) != nil }
		if want := has("entries") || has("around") || cmd.Name() == "update"; has("zotero-url") != want {
			t.Errorf("%s: want --zotero-url: %t", cmd.Name(), want)
		}
	}
}
