package engine_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

// Ingest a dump, build a generation, and ask what to read after one paper.
func Example() {
	check := func(err error) {
		if err != nil {
			log.Panic(err)
		}
	}
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "citewalk")
	check(err)
	defer os.RemoveAll(dir)
	dump := filepath.Join(dir, "papers.jsonl")
	check(os.WriteFile(dump, []byte(`{"id": "a", "title": "Random Walks on Graphs", "year": 1993}
{"id": "b", "title": "Ranking Pages by Their Links", "year": 1998, "references": ["a"]}
{"id": "c", "title": "Recommending Citations", "year": 2012, "references": ["b"]}
`), 0o666))

	w, err := store.OpenWriter(dir)
	check(err)
	_, err = w.Ingest(ctx, []string{dump}, store.IngestOptions{})
	check(err)
	_, err = merge.Build(ctx, w, merge.Options{})
	check(err)
	check(w.Close())

	e, err := engine.Open(dir)
	check(err)
	defer e.Close()
	q := engine.NewQuery()
	q.Seeds, q.K = []engine.Entry{engine.ParseEntry("Ranking pages by their links")}, 1
	answer, err := e.Recommend(ctx, q)
	check(err)
	for _, r := range answer.Results {
		fmt.Println(r.ID, r.Title)
	}
	// Output: papers:c Recommending Citations
}
