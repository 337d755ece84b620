package staging

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/dgraph-io/badger/v4"

	"github.com/citewalk/citewalk/ingest/record"
)

// stage opens staging, adds records, and closes it.
func stage(t *testing.T, dir string, records ...record.Record) {
	t.Helper()
	db := open(t, dir)
	must(t, add(t, db, records))
	must(t, db.Close())
}

func add(t *testing.T, db *DB, records []record.Record) error {
	b := NewBatch(t.TempDir(), 1<<24)
	input := b.Input(0)
	for i := range records {
		must(t, input.Add(&records[i]))
	}
	_, err := db.Apply(t.Context(), b, Rules{})
	return err
}

func noisyRecords(count, size int) []record.Record {
	random := rand.New(rand.NewPCG(5, 6))
	records := make([]record.Record, count)
	for i := range records {
		records[i] = record.Record{Source: "s", Key: strconv.Itoa(i), Text: noise(random, size)}
	}
	return records
}

func tablesIn(t *testing.T, dir string) []string {
	tables, err := filepath.Glob(filepath.Join(dir, "*.sst"))
	must(t, err)
	return tables
}

func TestSmallIngestsLeaveFewTables(t *testing.T) {
	const ingests = 3 * maxNewTables
	dir := t.TempDir()
	for i := range ingests {
		stage(t, dir, record.Record{Source: "s", Key: strconv.Itoa(i)})
	}
	if tables := tablesIn(t, dir); len(tables) > maxNewTables+1 {
		t.Errorf("%d ingests left %d tables", ingests, len(tables))
	}
	db := open(t, dir)
	must(t, db.Verify(t.Context()))
	if got := db.State.source("s").Records; got != ingests {
		t.Errorf("%d records are left of %d", got, ingests)
	}
}

func TestLargeIngestLeavesNoCompactionToTheNext(t *testing.T) {
	dir := t.TempDir()
	stage(t, dir, noisyRecords(30_000, 1000)...) // fewer than maxNewTables memtables
	before := tablesIn(t, dir)
	for i := range maxNewTables - 2 {
		stage(t, dir, record.Record{Source: "t", Key: strconv.Itoa(i)})
	}
	after := tablesIn(t, dir)
	for _, table := range before {
		if !slices.Contains(after, table) {
			t.Errorf("small ingests rewrote %s", table)
		}
	}
}

func TestRoomIsNeededForALargeValue(t *testing.T) {
	const size = 48 << 20
	dir := t.TempDir()
	db := open(t, dir)
	free, known := freeSpace(dir)
	if !known {
		t.Skip("this system does not tell its free space")
	}
	defer func(old int64) { roomToFlush = old }(roomToFlush)
	roomToFlush = free - size/2
	if err := add(t, db, noisyRecords(1, size)); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("error %v", err)
	}
}

func TestCompactionThatCannotWriteATableLosesNothing(t *testing.T) {
	dir := t.TempDir()
	for _, r := range noisyRecords(3, 100) {
		stage(t, dir, r)
	}
	db := open(t, dir)
	obstacle := filepath.Join(dir, "000004.sst")
	must(t, os.Mkdir(obstacle, 0o777))
	_, err := db.compactOnce()
	if err == nil || !strings.Contains(err.Error(), "cannot write a table") {
		t.Errorf("error %v", err)
	}
	must(t, errors.Join(db.Close(), os.Remove(obstacle)))

	db = open(t, dir)
	must(t, db.Verify(t.Context()))
	if got := db.State.source("s").Records; got != 3 {
		t.Errorf("%d records are left of 3", got)
	}
}

func TestTableThatCannotBeWrittenFailsTheCall(t *testing.T) {
	// Few records first need a table when Badger closes, and many in the midst of a commit.
	for name, count := range map[string]int{"few": 3, "many": 400} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir, records := t.TempDir(), noisyRecords(count, 100<<10)
			db := open(t, dir)
			must(t, add(t, db, records[:1]))
			// Folders take the names of the next tables.
			var obstacles []string
			for n := 1; n < 100; n++ {
				obstacles = append(obstacles, filepath.Join(dir, fmt.Sprintf("%06d.sst", n)))
				must(t, os.Mkdir(obstacles[n-1], 0o777))
			}
			err := errors.Join(add(t, db, records), db.Close())
			if err == nil || !strings.Contains(err.Error(), "cannot write a table") {
				t.Fatalf("error %v", err)
			}

			// The copy is what the folder would hold if the process ended here.
			left := t.TempDir()
			must(t, os.CopyFS(left, os.DirFS(dir)))
			for _, path := range obstacles {
				must(t, os.Remove(path))
				must(t, os.Remove(filepath.Join(left, filepath.Base(path))))
			}
			again := open(t, left)
			must(t, again.Verify(t.Context()))
			if got := again.State.source("s").Records; got < 3 {
				t.Errorf("%d records are left", got)
			}

			// Badger lets go of the folder once it can write.
			for deadline := time.Now().Add(time.Minute); exists(filepath.Join(dir, "LOCK")); time.Sleep(10 * time.Millisecond) {
				if time.Now().After(deadline) {
					t.Fatal("Badger is still open")
				}
			}
		})
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func TestReplacedCheckpointsAreReclaimed(t *testing.T) {
	const nights, size = 4 * maxNewTables, maxInline + 1
	state := []byte(noise(rand.New(rand.NewPCG(7, 8)), size))
	for name, c := range map[string]struct {
		save func(*DB) error
		most int64 // in checkpoints
	}{
		"counted": {func(db *DB) error { return db.SaveCheckpoint("files", state, nil) }, 2},
		"left uncounted by an earlier release": {func(db *DB) error {
			return db.update(func(txn *badger.Txn) error { return txn.Set(checkpointKey("files"), state) })
		}, maxNewTables + 1},
	} {
		dir := t.TempDir()
		for range nights {
			db := open(t, dir)
			must(t, errors.Join(c.save(db), db.Close()))
		}
		logs, err := filepath.Glob(filepath.Join(dir, "*.vlog"))
		must(t, err)
		var total int64
		for _, log := range logs {
			info, err := os.Stat(log)
			must(t, err)
			total += info.Size()
		}
		if total/size > c.most {
			t.Errorf("%s: the logs hold %d checkpoints", name, total/size)
		}
		got, err := open(t, dir).Checkpoint("files")
		if err != nil || !slices.Equal(got, state) {
			t.Errorf("%s: the checkpoint has %d bytes, error %v", name, len(got), err)
		}
	}
}
