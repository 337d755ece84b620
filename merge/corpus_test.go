package merge

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A corpus is a data folder under test.
type corpus struct {
	t *testing.T
	*store.Writer
}

func newCorpus(t *testing.T) corpus {
	t.Helper()
	w, err := store.OpenWriter(t.TempDir())
	must(t, err)
	t.Cleanup(func() { must(t, w.Close()) })
	return corpus{t, w}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A plain is a record in the plain format.
type plain = map[string]any

func (c corpus) ingestFile(path string, opts store.IngestOptions) {
	c.t.Helper()
	_, err := c.Ingest(c.t.Context(), []string{path}, opts)
	must(c.t, err)
}

func (c corpus) ingest(opts store.IngestOptions, records ...plain) {
	c.t.Helper()
	var text bytes.Buffer
	for _, r := range records {
		must(c.t, json.NewEncoder(&text).Encode(r))
	}
	path := filepath.Join(c.t.TempDir(), "records.jsonl")
	must(c.t, os.WriteFile(path, text.Bytes(), 0o666))
	opts.Strict, opts.Format = true, "jsonl"
	c.ingestFile(path, opts)
}

func (c corpus) add(source string, records ...plain) {
	c.t.Helper()
	c.ingest(store.IngestOptions{Source: source}, records...)
}

// build builds, verifies and opens a generation.
func (c corpus) build() (Summary, *snapshot.Snapshot) {
	c.t.Helper()
	summary, err := Build(c.t.Context(), c.Writer, Options{Verify: true, AllowShrink: true})
	must(c.t, err)
	g, err := store.Open(c.Dir())
	must(c.t, err)
	c.t.Cleanup(func() { must(c.t, g.Close()) })
	return summary, g.Snapshot()
}

// clusters returns the ids of each paper's members.
func clusters(t *testing.T, s *snapshot.Snapshot) (all [][]string) {
	t.Helper()
	for p, err := range s.Papers() {
		must(t, err)
		var ids []string
		for _, m := range p.Members {
			ids = append(ids, m.ID())
		}
		all = append(all, ids)
	}
	return all
}
