package engine_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

// merged returns an engine on files, given by name, that are ingested with no option.
func merged(t *testing.T, files map[string]string, corrections string) *engine.Engine {
	t.Helper()
	inputs := t.TempDir()
	for name, text := range files {
		must(t, os.WriteFile(filepath.Join(inputs, name), []byte(text), 0o666))
	}
	w, err := store.OpenWriter(t.TempDir())
	must(t, err)
	defer w.Close()
	must(t, os.WriteFile(filepath.Join(w.Dir(), "corrections.txt"), []byte(corrections), 0o666))
	_, err = w.Ingest(t.Context(), []string{inputs}, store.IngestOptions{Strict: true})
	must(t, err)
	_, err = merge.Build(t.Context(), w, merge.Options{Verify: true})
	must(t, err)
	return open(t, w.Dir())
}

func exportOf(t *testing.T, e *engine.Engine) string {
	t.Helper()
	var text bytes.Buffer
	for p, err := range e.Papers() {
		must(t, err)
		must(t, json.NewEncoder(&text).Encode(p))
	}
	return text.String()
}

func TestExportIngestsAsTheSamePapers(t *testing.T) {
	const terns = `"title": "Migration of arctic terns", "authors": ["Ada Marsh"]`
	const tapes = `"title": "Sorting on tapes and drums", "authors": ["Cy Okafor"], "year": 1999, "doi": "10.5555/tapes"`
	first := exportOf(t, merged(t, map[string]string{
		"arxiv.jsonl": `{"id": "1209.5809", ` + terns + `, "year": 2012, "date": "2012-09-26", "type": "preprint", "arxiv": "1209.5809", "doi": "10.5555/a", "abstract": "Of $\\alpha$ terns."}`,
		"s.jsonl": `{"id": "terns", ` + terns + `, "year": 2014, "venue": "Birds &amp; Seas", "arxiv": "1209.5809", "doi": "10.5555/b"}
			{"id": "one", ` + tapes + `, "references": ["terns", "10.5555/moss"]}
			{"id": "two", ` + tapes + `}
			{"id": "t:moss", "title": "A key that is spelt like another paper's id"}`,
		"t.jsonl": `{"id": "moss", "doi": "10.5555/moss", "retracted": true}`,
	}, "different s:one s:two"))
	for _, want := range []string{
		`"year":2014,"date":"2012-09-26"`, `"abstract":"Of $\\alpha$ terns."`, `"dois":["10.5555/b","10.5555/a"]`,
		`"members":["arxiv:1209.5809","s:terns"]`, `"references":["arxiv:1209.5809","t:moss"]`, `"members":["s:two"]`,
	} {
		if !strings.Contains(first, want) {
			t.Errorf("no %s in\n%s", want, first)
		}
	}

	e := merged(t, map[string]string{"papers.jsonl": first}, "")
	if diff := cmp.Diff(first, exportOf(t, e)); diff != "" {
		t.Errorf("(-first +second):\n%s", diff)
	}
	d, err := e.Lookup("s:terns", 0)
	must(t, err)
	if d.ID != "arxiv:1209.5809" || len(d.Members) != 2 || d.Members[1].ID != "s:terns" {
		t.Errorf("a member's id finds %+v", d)
	}
}
