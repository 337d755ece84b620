package staging

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"testing"

	"github.com/dgraph-io/badger/v4"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/fault"
)

// noise is text that does not compress.
func noise(random *rand.Rand, size int) string {
	b := make([]byte, size)
	for i := range b {
		b[i] = byte(random.Uint32())
	}
	return string(b)
}

// night opens staging, applies records as the whole of their source, and closes it.
func night(t *testing.T, dir string, records []record.Record) {
	t.Helper()
	db, b := open(t, dir), NewBatch(t.TempDir(), 1<<24)
	input := b.Input(0)
	for i := range records {
		must(t, input.Add(&records[i]))
	}
	_, err := db.Apply(t.Context(), b, Rules{Complete: true, AllowShrink: true})
	must(t, errors.Join(err, db.Close()))
}

// sample returns closed staging with a table of several blocks, and a value log.
func sample(t *testing.T) string {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	records := []record.Record{{Source: "s", Key: "large", Text: noise(random, 2*maxInline)}}
	for i := range 1000 {
		records = append(records, record.Record{Source: "s", Key: strconv.Itoa(i), Title: noise(random, 200)})
	}
	night(t, dir, records)
	return dir
}

func verifyEdited(t *testing.T, sound string, edit func(dir string) error) error {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(sound)))
	must(t, edit(dir))
	db, err := Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(db.Verify(t.Context()), db.Close())
}

func flip(path string, share float64) error {
	b, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	b[int(share*float64(len(b)-1))] ^= 0x10
	return os.WriteFile(path, b, 0o666)
}

func TestSealFindsDamageToAnyFile(t *testing.T) {
	sound := sample(t)
	must(t, verifyEdited(t, sound, func(string) error { return nil }))
	for _, name := range []string{"000001.sst", "000001.vlog", "MANIFEST", "KEYREGISTRY"} {
		for how, damage := range map[string]func(string) error{
			"first byte": func(path string) error { return flip(path, 0) },
			"last byte":  func(path string) error { return flip(path, 1) },
			"cut short":  func(path string) error { return os.Truncate(path, 16) },
			"removed":    os.Remove,
		} {
			err := verifyEdited(t, sound, func(dir string) error { return damage(filepath.Join(dir, name)) })
			if !errors.Is(err, fault.ErrStaging) {
				t.Errorf("%s, %s: %v", name, how, err)
			}
		}
	}
}

func TestDamageIsFoundWithoutTheSeal(t *testing.T) {
	sound := sample(t)
	must(t, os.Remove(filepath.Join(sound, sealFile)))
	for name, damage := range map[string]func(dir string) error{
		"first block":  func(dir string) error { return flip(dir+"/000001.sst", 0.05) },
		"middle block": func(dir string) error { return flip(dir+"/000001.sst", 0.5) },
		"value log":    func(dir string) error { return flip(dir+"/000001.vlog", 0.5) },
		"no manifest":  func(dir string) error { return os.Remove(dir + "/MANIFEST") },
	} {
		if err := verifyEdited(t, sound, damage); !errors.Is(err, fault.ErrStaging) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestEachChecksTheChecksum(t *testing.T) {
	db := open(t, sample(t))
	must(t, db.db.Update(func(txn *badger.Txn) error { return txn.Set([]byte("rs:7"), []byte{byte(record.Publication)}) }))
	if err := db.Each(func([]byte) error { return nil }); !errors.Is(err, fault.ErrStaging) {
		t.Errorf("error %v", err)
	}
}

func TestRoomRunsOutMidway(t *testing.T) {
	const records = 30_000
	dir, b, usual := t.TempDir(), batchOf(t, records), roomToFlush
	if _, known := freeSpace(dir); !known {
		t.Skip("this system does not tell its free space")
	}
	db := open(t, dir)
	_, err := db.Apply(t.Context(), b, Rules{Progress: func(int) { roomToFlush = 1 << 60 }})
	roomToFlush = usual
	if !errors.Is(err, syscall.ENOSPC) {
		t.Fatalf("error %v", err)
	}
	must(t, db.Close())

	db = open(t, dir)
	must(t, db.Verify(t.Context()))
	got, err := db.Apply(t.Context(), b, Rules{})
	if err != nil || got.Added == 0 || got.Unchanged == 0 || got.Added+got.Unchanged != records {
		t.Errorf("%+v, error %v", got, err)
	}
	must(t, db.Verify(t.Context()))
}

func listing(t *testing.T, dir string) (names []string, size int64) {
	entries, err := os.ReadDir(dir)
	must(t, err)
	for _, e := range entries {
		info, err := e.Info()
		must(t, err)
		names = append(names, fmt.Sprint(e.Name(), info.ModTime()))
		if e.Name() != "DISCARD" { // which is sparse
			size += info.Size()
		}
	}
	return names, size
}

func TestNewerVersionIsNotTouched(t *testing.T) {
	dir := t.TempDir()
	db := open(t, dir)
	db.State.Version = version + 1
	must(t, errors.Join(db.saveState(), db.Close()))
	before, _ := listing(t, dir)
	_, err := Open(dir)
	if after, _ := listing(t, dir); !errors.Is(err, fault.ErrNewer) || !slices.Equal(before, after) {
		t.Errorf("error %v, and %v became %v", err, before, after)
	}
	must(t, os.Remove(filepath.Join(dir, sealFile)))
	if _, err := Open(dir); !errors.Is(err, fault.ErrNewer) {
		t.Errorf("without the seal: %v", err)
	}
}

// Each night a fifth of the records change, a tenth give way to new ones, some by
// omission and some by deletion, and one that is large enough for the value log changes.
func TestManyNightsDoNotGrowStaging(t *testing.T) {
	const nights, size = 25, 5000
	dir, random := t.TempDir(), rand.New(rand.NewPCG(3, 4))
	records := make([]record.Record, size)
	for i := range records {
		records[i] = record.Record{Source: "s", Key: strconv.Itoa(i), Title: noise(random, 300)}
	}
	var first, peak int64
	for n := range nights {
		var deletions []record.Record
		for i, at := range random.Perm(size - 1)[:size*3/10] {
			r := &records[1+at]
			r.Title = noise(random, 300)
			if i%6 == 0 {
				deletions = append(deletions, record.Record{Kind: record.Deletion, Source: "s", Key: r.Key})
			}
			if i%3 == 0 {
				r.Key = fmt.Sprint(n, "/", at)
			}
		}
		records[0].Text = noise(random, maxInline+1)
		night(t, dir, slices.Concat(records, deletions))
		_, bytes := listing(t, dir)
		peak = max(peak, bytes)
		if n == 0 {
			first = bytes
		}
	}
	names, last := listing(t, dir)
	t.Logf("%d bytes at first, %d at most, and %d in %d files at last", first, peak, last, len(names))
	if peak > 2*first || len(names) > 15 {
		t.Errorf("staging grew to %v", names)
	}
	left := 0
	must(t, open(t, dir).Each(func([]byte) error { left++; return nil }))
	if left != size {
		t.Errorf("%d records and tombstones are left, want %d", left, size)
	}
}
