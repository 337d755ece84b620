package engine_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/core"
)

// tangle builds a data folder whose papers cite at random, in circles too.
func tangle(t *testing.T) (dir string) {
	random := rand.New(rand.NewPCG(1, 2))
	var records bytes.Buffer
	for i := range 1500 {
		fmt.Fprintf(&records, `{"id": "p%d", "references": ["p%d", "p%d", "p%d"]}`+"\n", i, random.IntN(i+9), random.IntN(i+9), random.IntN(i+9))
	}
	dir = t.TempDir()
	file := filepath.Join(dir, "t.jsonl")
	must(t, os.WriteFile(file, records.Bytes(), 0o666))
	must(t, build(dir, file))
	return dir
}

func TestTheStoredCoreIsTheGraphs(t *testing.T) {
	g, err := store.Open(tangle(t))
	must(t, err)
	defer g.Close()
	made := core.New(g.Snapshot().Graph(), false)
	if diff := cmp.Diff(made, g.Core(), cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("%.2000s", diff)
	}
	var file bytes.Buffer
	must(t, core.Write(&file, made))
	for length := 0; length < file.Len(); length += 1 + length/8 {
		if core.Read(file.Bytes()[:length]) != nil {
			t.Errorf("the first %d bytes of %d were read as a core", length, file.Len())
		}
	}
}

func TestAWalkDoesWithoutADamagedCore(t *testing.T) {
	dir := tangle(t)
	ask := func() *engine.Answer {
		q := engine.NewQuery()
		q.Seeds = entries("t:p700", "t:p900")
		e, err := engine.Open(dir)
		must(t, err)
		defer e.Close()
		return recommend(t, e, q)
	}
	want := ask()
	path := filepath.Join(dir, "generations", "000001", "core")
	file, err := os.ReadFile(path)
	must(t, err)
	for i := range file[len(file)/2:][:400] {
		file[len(file)/2+i] ^= 0xff
	}
	must(t, os.WriteFile(path, file, 0o666))
	if diff := cmp.Diff(want.Results, ask().Results); diff != "" {
		t.Error(diff)
	}
	g, err := store.Open(dir)
	must(t, err)
	defer g.Close()
	if err := g.Verify(t.Context()); !errors.Is(err, store.ErrDamaged) {
		t.Errorf("verifying gave %v", err)
	}
}
