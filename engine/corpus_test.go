package engine_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/fixtures/realdata"
	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// build makes a data folder of one curated file.
func build(dir, file string) error {
	w, err := store.OpenWriter(dir)
	if err != nil {
		return err
	}
	_, err = w.Ingest(context.Background(), []string{file}, store.IngestOptions{Curated: new(true), Strict: true})
	if err == nil {
		_, err = merge.Build(context.Background(), w, merge.Options{Verify: true})
	}
	return errors.Join(err, w.Close())
}

func open(t testing.TB, dir string) *engine.Engine {
	t.Helper()
	e, err := engine.Open(dir)
	must(t, err)
	t.Cleanup(func() { must(t, e.Close()) })
	return e
}

// A plain is a record in the plain format.
type plain = map[string]any

// corpus returns an engine on records of the source "t".
func corpus(t testing.TB, records ...plain) *engine.Engine {
	t.Helper()
	var text bytes.Buffer
	for _, r := range records {
		must(t, json.NewEncoder(&text).Encode(r))
	}
	dir := t.TempDir()
	file := filepath.Join(dir, "t.jsonl")
	must(t, os.WriteFile(file, text.Bytes(), 0o666))
	must(t, build(dir, file))
	return open(t, dir)
}

// realDir holds the data folders of the real graphs, each built once.
var (
	realDir    string
	realBuilds sync.Map
)

func TestMain(m *testing.M) {
	var err error
	if realDir, err = os.MkdirTemp("", "citewalk-test"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(realDir)
	m.Run()
}

func realGraph(t testing.TB, name string) *engine.Engine {
	t.Helper()
	return realCorpus(t, "graphs", name)
}

func realCorpus(t testing.TB, folder, name string) *engine.Engine {
	t.Helper()
	dir, file := filepath.Join(realDir, name), realdata.Path(t, folder+"/"+name+".jsonl.gz")
	once, _ := realBuilds.LoadOrStore(name, sync.OnceValue(func() error { return build(dir, file) }))
	must(t, once.(func() error)())
	return open(t, dir)
}

func entries(texts ...string) []engine.Entry {
	var list []engine.Entry
	for _, text := range texts {
		list = append(list, engine.ParseEntry(text))
	}
	return list
}

func recommend(t testing.TB, e *engine.Engine, q engine.Query) *engine.Answer {
	t.Helper()
	a, err := e.Recommend(context.Background(), q)
	must(t, err)
	return a
}

func ids(a *engine.Answer) []string {
	var list []string
	for _, r := range a.Results {
		list = append(list, r.ID)
	}
	return list
}
