package ingest

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestNotesBesideADumpAreNoRecords(t *testing.T) {
	const cited = "Pell, A. (1998). Lantern decay. Marine Signals, 3, 1-9.\n"
	dir := t.TempDir()
	for name, content := range map[string]string{
		"README.en.md":   "# The dump\n\nVersion 2\nFiles\n\n## References\n" + cited,
		"LICENSE-MIT":    "MIT License\n",
		"NOTES.txt":      "Version 2\n- more papers\n- fewer typos\n",
		"harbour.txt":    "We made this dump from the logs of the harbour, in the spring. It has all that we could find there.\n\n" + cited,
		"notes-dois.txt": "10.1234/a\n",
		"history.txt":    cited,
		"titles.txt":     "Sparse codes for kelp\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var h haul
	err := ReadFile(t.Context(), dir, Options{}, h.add)
	var sources []string
	for _, r := range h.records {
		sources = append(sources, r.Source)
	}
	if err != nil || !slices.Equal(sources, []string{"history", "notes-dois", "titles"}) || h.ignored["README or licence"]+h.ignored["file of prose"] != 4 {
		t.Errorf("records from %q, ignored %v, error %v", sources, h.ignored, err)
	}
}

func TestMarkdownWithFrontMatterKeepsItsTypedList(t *testing.T) {
	const draft = "---\ntitle: Lanterns\nabstract: We count lanterns.\n---\nThey decay [1].\n\n# References\n1. Pell, A. (1998). Lantern decay. Marine Signals, 3, 1-9.\n"
	if h := readString(t, "draft.md", draft, Options{Bibliography: true}); len(h.records) != 1 || h.err != nil {
		t.Errorf("got %v, %v", h.ids(), h.err)
	}
}
