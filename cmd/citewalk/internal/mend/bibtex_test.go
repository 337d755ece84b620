package mend

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/fixtures/realdata"
)

// TestFixedFileCompiles fixes a real file against a corpus that disagrees with each of its entries.
func TestFixedFileCompiles(t *testing.T) {
	path := realdata.Path(t, "more/papers/hepth-torics.bib")
	if _, err := exec.LookPath("bibtex"); err != nil {
		t.Skip("bibtex is not installed")
	}
	seeds, err := engine.ReadBibliographyFile(t.Context(), path)
	must(t, err)
	var records strings.Builder
	for i, seed := range seeds {
		cited := seed.Cited()
		paper := map[string]any{
			"id": cited.Key, "title": cited.Title, "authors": cited.Authors, "year": cited.Year, "arxiv": cited.ArXiv,
			"venue": cited.Venue, "volume": cited.Volume, "pages": cited.Pages, "doi": "10.1234/a_" + cited.Key,
		}
		switch {
		case cited.Venue == "":
			paper["venue"] = `Fields & "Strings" 100%`
		case i%3 == 0:
			paper["authors"] = append(cited.Authors, "Łukasz Müller")
		case i%3 == 1:
			paper["title"] = `Étale K3 "{and} ` + cited.Title
		}
		must(t, json.NewEncoder(&records).Encode(paper))
	}
	original, err := os.ReadFile(path)
	must(t, err)
	r := fix(t, open(t, "t", records.String()), string(original))
	t.Logf("%d corrected, %d updated, %d given a DOI", r.Corrected, r.Updated, r.GivenDOI)
	if r.Corrected == 0 || r.Updated == 0 || r.GivenDOI == 0 {
		t.Error("the file lacks a kind of change")
	}

	items, warnings := compile(t, original)
	fixedItems, fixedWarnings := compile(t, r.Content)
	if fixedItems != items || items != len(seeds) || fixedWarnings > warnings {
		t.Errorf("%d items and %d warnings became %d and %d", items, warnings, fixedItems, fixedWarnings)
	}
}

// compile runs BibTeX on all the entries of a file.
func compile(t *testing.T, bib []byte) (items, warnings int) {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "refs.bib"), bib, 0o666))
	must(t, os.WriteFile(filepath.Join(dir, "paper.aux"), []byte("\\citation{*}\n\\bibstyle{plain}\n\\bibdata{refs}\n"), 0o666))
	bibtex := exec.CommandContext(t.Context(), "bibtex", "paper")
	bibtex.Dir = dir
	log, err := bibtex.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, log)
	}
	list, err := os.ReadFile(filepath.Join(dir, "paper.bbl"))
	must(t, err)
	return strings.Count(string(list), `\bibitem`), strings.Count(string(log), "Warning--")
}
