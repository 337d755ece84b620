package staging

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/ingest/record"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string) *DB {
	t.Helper()
	db, err := Open(dir)
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

func batchOf(t *testing.T, records int) *Batch {
	t.Helper()
	b := NewBatch(t.TempDir(), 1<<14)
	input := b.Input(0)
	for i := range records {
		must(t, input.Add(&record.Record{Source: "s", Key: strconv.Itoa(i)}))
	}
	return b
}

func TestNewerVersionIsRefusedByName(t *testing.T) {
	dir := t.TempDir()
	db := open(t, dir)
	db.State.Version = version + 1
	must(t, errors.Join(db.saveState(), db.Close()))
	if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "format version 4, and this citewalk reads version 3") {
		t.Errorf("error %v", err)
	}
}

func TestInterruptedApplyIsCountedAndFinished(t *testing.T) {
	const records = 3000
	dir, b := t.TempDir(), batchOf(t, records)
	db := open(t, dir)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	first, err := db.Apply(ctx, b, Rules{Progress: func(int) { cancel() }})
	if !errors.Is(err, context.Canceled) || first.Added == 0 {
		t.Fatalf("%+v, error %v", first, err)
	}
	must(t, db.Close())

	db = open(t, dir)
	if db.State.Revision == "" || db.State.source("s").Records != first.Added {
		t.Errorf("after %d were added: %+v, %+v", first.Added, db.State, db.State.source("s"))
	}
	second, err := db.Apply(t.Context(), b, Rules{})
	if want := (Outcome{Added: records - first.Added, Unchanged: first.Added}); err != nil || second != want {
		t.Errorf("got %+v, %v; want %+v", second, err, want)
	}
}

func TestApplyGoesOnAcrossReopening(t *testing.T) {
	defer func(old int) { reopenBytes = old }(reopenBytes)
	reopenBytes = 1500
	db := open(t, t.TempDir())
	for _, step := range []struct {
		records int
		want    Outcome
	}{
		{100, Outcome{Added: 100}},
		{200, Outcome{Added: 100, Unchanged: 100}},
		{185, Outcome{Unchanged: 185, Deleted: 15}},
		{185, Outcome{Unchanged: 185}},
	} {
		before := db.db
		got, err := db.Apply(t.Context(), batchOf(t, step.records), Rules{Complete: true})
		if err != nil || got != step.want || db.db == before {
			t.Fatalf("got %+v, %v; want %+v, and a new handle", got, err, step.want)
		}
	}
}

func TestOpensAfterACrashLeftEmptyLogs(t *testing.T) {
	dir := t.TempDir()
	db := open(t, dir)
	_, err := db.Apply(t.Context(), batchOf(t, 3), Rules{})
	must(t, errors.Join(err, db.Close()))
	for _, name := range []string{"00007.mem", "000007.vlog"} {
		must(t, os.WriteFile(filepath.Join(dir, name), nil, 0o666))
	}
	n := 0
	must(t, open(t, dir).Each(func([]byte) error { n++; return nil }))
	if n != 3 {
		t.Errorf("%d records are left of 3", n)
	}
}

func TestCheck(t *testing.T) {
	for want, r := range map[string]record.Record{
		"over the limit":  {Source: "s", Key: strings.Repeat("k", maxKey)},
		"without a colon": {Source: "s:t", Key: "k"},
		"one cited work":  {Source: "s", Key: "k", Kind: record.Link},
	} {
		if err := Check(&r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
