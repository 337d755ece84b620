//go:build linux || darwin

package main

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

const storedFolders = "../../store/testdata"

// copyStored returns a copy of the data folder of a format version, and what its release exported.
func copyStored(t *testing.T, version string) (dir, exported string) {
	dir = t.TempDir()
	noError(t, os.CopyFS(dir, os.DirFS(filepath.Join(storedFolders, version))))
	text, err := os.ReadFile(filepath.Join(storedFolders, version+".jsonl"))
	noError(t, err)
	return dir, string(text)
}

// wantPapers fails unless the folder exports each of the lines.
func wantPapers(t *testing.T, dir, lines string) {
	t.Helper()
	got := outputOf(t, dir, "export", "papers")
	for line := range strings.Lines(lines) {
		if !strings.Contains(got, line) {
			t.Fatalf("the export lacks %s\n%.2000s", line, got)
		}
	}
}

func TestEachFormatVersionAnswersAndBuilds(t *testing.T) {
	for _, version := range []string{"v1", "v2", "v3", "v4"} {
		dir, exported := copyStored(t, version)
		wantText(t, outputOf(t, dir, "explore", "--seed", "b"), "Random Walks on Imaginary Graphs", "Walking Twice as Far")
		wantPapers(t, dir, exported)
		succeed(t, dir, "ingest", filepath.Join(storedFolders, "inputs", "other.bib"))
		succeed(t, dir, "build", "--full")
		succeed(t, dir, "verify", "--all")
		wantPapers(t, dir, exported)
	}
}

func TestUpdateFillsInWhatVersion1Lacked(t *testing.T) {
	dir, _ := copyStored(t, "v1")
	wantText(t, outputOf(t, dir, "status"), "before abstracts and full dates were kept: 4 of made, 1 of other")
	succeed(t, dir, "update", "--config", filepath.Join(storedFolders, "inputs", "citewalk.toml"))
	wantText(t, outputOf(t, dir, "show", "made:a"), "A walker strays", "2001-02-03")
	wantText(t, outputOf(t, dir, "status"), "were kept: 1 of other.")
}

// writeInputs writes files, given by name, to a new folder, and returns a function that gives their paths.
func writeInputs(t *testing.T, files map[string]string) func(name string) string {
	dir := t.TempDir()
	for name, text := range files {
		noError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	return func(name string) string { return filepath.Join(dir, name) }
}

func wantSamePapers(t *testing.T, dir, fresh string) {
	t.Helper()
	if diff := cmp.Diff(outputOf(t, fresh, "export", "papers"), outputOf(t, dir, "export", "papers")); diff != "" {
		t.Errorf("-fresh +got:\n%s", diff)
	}
}

func TestACompleteTableReplacesWhatItBroughtInVersion1(t *testing.T) {
	path := writeInputs(t, map[string]string{
		"citewalk.toml": "[[source]]\nname = 'lab'\npaths = ['made.jsonl']\ncurated = true\ncomplete = true",
		"made.jsonl":    `{"id":"e","title":"Retitled"}`,
	})
	dir, _ := copyStored(t, "v1")
	fresh := t.TempDir()
	inputs := filepath.Join(storedFolders, "inputs")
	succeed(t, fresh, "ingest", filepath.Join(inputs, "other.bib"), filepath.Join(inputs, "links.csv"))
	for _, folder := range []string{dir, fresh} {
		succeed(t, folder, "update", "--allow-shrink", "--config", path("citewalk.toml"))
	}
	wantSamePapers(t, dir, fresh)
	wantText(t, outputOf(t, dir, "status"), "were kept: 1 of other.")
}

func TestLeftoversAreHealed(t *testing.T) {
	path := writeInputs(t, map[string]string{
		"citewalk.toml":   "[[source]]\nname = 'lab'\npaths = ['lab.jsonl']\ncomplete = true",
		"lab.jsonl":       `{"id":"a","title":"Buoys"}` + "\n" + `{"id":"b","title":"Jetties"}`,
		"lab.hand.jsonl":  `{"id":"h","title":"By hand"}`,
		"dump.2026.jsonl": `{"id":"p1","title":"Tides"}` + "\n" + `{"id":"p2","title":"Ropes"}`,
		"twice.jsonl":     `{"id":"p1","title":"Cranes"}` + "\n" + `{"id":"p2","title":"Docks","references":["twice:p1"]}`,
	})
	dir, fresh := t.TempDir(), t.TempDir()
	noError(t, os.CopyFS(dir, os.DirFS(filepath.Join(storedFolders, "leftovers"))))
	succeed(t, fresh, "ingest", path("lab.hand.jsonl"))
	update := []string{"update", "--allow-shrink", "--config", path("citewalk.toml")}
	for _, folder := range []string{dir, fresh} {
		succeed(t, folder, "ingest", "--complete", path("dump.2026.jsonl"), path("twice.jsonl"))
		succeed(t, folder, update...)
	}
	wantSamePapers(t, dir, fresh)

	// What came by hand stays, and the advice on it works.
	wantText(t, outputOf(t, dir, "status"), "no table has brought them since: 1 of lab.")
	succeed(t, dir, "remove", "--allow-shrink", "--source", "lab")
	wantText(t, outputOf(t, dir, update...), "lab: 2 added")
}

func TestAKilledMigrationLosesNothing(t *testing.T) {
	args := []string{"ingest", writeEdition(t, 0), filepath.Join(storedFolders, "inputs", "other.bib")}
	dir, exported := copyStored(t, "v1")
	took := succeed(t, dir, args...)
	random := rand.New(rand.NewPCG(*killSeed, 0))
	for range *kills / 3 {
		dir, _ = copyStored(t, "v1")
		p := processIn(t, dir, args...)
		noError(t, p.Start())
		time.Sleep(time.Duration(random.Int64N(int64(took))))
		_ = p.Process.Kill() // it may have ended
		_ = p.Wait()
		wantPapers(t, dir, exported)
		succeed(t, dir, "build", "--full")
		succeed(t, dir, "verify")
		wantPapers(t, dir, exported)
	}
}
