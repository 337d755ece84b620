package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/citewalk/citewalk/store/internal/durable"
)

func (f folder) rollback() []int {
	f.t.Helper()
	r, err := f.Rollback(f.t.Context(), nil)
	must(f.t, err)
	equal(f.t, f.open().Manifest(), r.To)
	return []int{r.From, r.To.Generation, len(r.Passed)}
}

func threeGenerations(t *testing.T) folder {
	f := newFolder(t)
	for range 3 {
		f.publish(chain(3))
	}
	return f
}

func TestNumbersNeverRepeat(t *testing.T) {
	f := threeGenerations(t)
	equal(t, f.rollback(), []int{3, 2, 0})
	equal(t, f.prune(3), []int{1, 2})
	equal(t, f.publish(chain(3)).Generation, 4)
	equal(t, f.rollback(), []int{4, 2, 0})
	must(t, os.WriteFile(f.path(highestFile), []byte("?"), 0o666))
	equal(t, f.publish(chain(3)).Generation, 5)

	equal(t, f.rollback(), []int{5, 2, 0}) // not to 4, which was rolled back from
	equal(t, f.rollback(), []int{2, 1, 0})
	_, err := f.Rollback(t.Context(), nil)
	equal(t, errors.Is(err, ErrNoEarlier), true)
}

func TestRollbackFromDamage(t *testing.T) {
	for name, c := range map[string]struct {
		damage func(folder) error
		want   []int
	}{
		"snapshot": {func(f folder) error { f.edit(3, snapshotFile, flipMiddle); return nil }, []int{3, 2, 0}},
		"manifest": {func(f folder) error { f.edit(3, manifestFile, flipMiddle); return nil }, []int{3, 2, 0}},
		"folder":   {func(f folder) error { return os.RemoveAll(generationDir(f.dir, 3)) }, []int{3, 2, 0}},
		"previous": {func(f folder) error { f.edit(2, memoFile, flipMiddle); return nil }, []int{3, 1, 1}},
		"pointer":  {func(f folder) error { return os.WriteFile(f.path(currentFile), nil, 0o666) }, []int{0, 3, 0}},
		"lost":     {func(f folder) error { return os.Remove(f.path(currentFile)) }, []int{0, 3, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			f := threeGenerations(t)
			must(t, c.damage(f))
			checks, err := Verify(t.Context(), f.dir, VerifyOptions{All: true})
			must(t, err)
			found := 0
			for _, check := range checks {
				if check.Status == Damaged {
					found++
				}
			}
			equal(t, found, 1)
			equal(t, f.rollback(), c.want)
		})
	}
}

func TestReplacingADamagedGenerationKeepsTheOlderOnes(t *testing.T) {
	f := threeGenerations(t)
	f.edit(3, manifestFile, flipMiddle)
	f.publish(chain(3))
	equal(t, f.prune(3), []int{2, 3, 4})
	equal(t, f.rollback(), []int{4, 2, 1})
}

func TestNewerGenerationIsLeftAlone(t *testing.T) {
	for name, upgrade := range map[string]func(folder, *manifest){
		manifestFile: func(_ folder, m *manifest) { m.Version = 99 },
		snapshotFile: func(f folder, m *manifest) {
			f.edit(3, snapshotFile, raiseVersion)
			sum, err := durable.Checksum(filepath.Join(generationDir(f.dir, 3), snapshotFile))
			must(f.t, err)
			m.Checksums[snapshotFile] = sum
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := threeGenerations(t)
			m, err := readManifest(generationDir(f.dir, 3))
			must(t, err)
			upgrade(f, m)
			must(t, m.write(generationDir(f.dir, 3)))

			_, err = f.Publish(t.Context(), chain(3))
			fails(t, err, name+" has format version 99, and this citewalk reads version")
			checks, err := Verify(t.Context(), f.dir, VerifyOptions{})
			must(t, err)
			equal(t, checks[0].Status, Newer)

			equal(t, f.rollback(), []int{3, 2, 0})
			f.publish(chain(3))
			equal(t, f.prune(1), []int{2, 3, 4}) // 2 is open
		})
	}
}

func raiseVersion(snapshot []byte) []byte {
	binary.LittleEndian.PutUint32(snapshot[len("citewalk"):], 99)
	return snapshot
}

func TestDamagedVersionIsNoNewerOne(t *testing.T) {
	f := threeGenerations(t)
	f.edit(3, snapshotFile, raiseVersion)
	_, err := Open(f.dir)
	fails(t, err, "format version 99")
	equal(t, errors.Is(err, ErrDamaged), true)

	f.edit(f.publish(chain(3)).Generation, manifestFile, func(b []byte) []byte {
		return bytes.Replace(b, []byte(`"version":1`), []byte(`"version":3`), 1)
	})
	f.publish(chain(3))
	equal(t, f.prune(1), []int{5})
}

func TestVerifyLeavesStagingToItsWriter(t *testing.T) {
	f := newFolder(t)
	f.ingest(usual, "s.jsonl", many(3)...)
	checks, err := Verify(t.Context(), f.dir, VerifyOptions{})
	must(t, err)
	if len(checks) != 1 || checks[0].Status != Skipped || !strings.Contains(checks[0].Detail, "process") {
		t.Errorf("%+v", checks)
	}
	must(t, f.Close())
	checks, err = Verify(t.Context(), f.dir, VerifyOptions{})
	must(t, err)
	equal(t, checks, []Check{{Part: PartStaging, Status: Sound}})
}

func TestReadersRaceWithPruning(t *testing.T) {
	f := newFolder(t)
	f.publish(chain(3))
	var (
		done    atomic.Bool
		readers sync.WaitGroup
	)
	defer readers.Wait()
	defer done.Store(true)
	for range 2 {
		readers.Go(func() {
			for !done.Load() {
				g, err := Open(f.dir)
				if err != nil {
					t.Error(err)
					return
				}
				found, err := g.Search(t.Context(), "chain", 100)
				if papers := g.Snapshot().Len(); errors.Join(err, g.Close()) != nil || len(found) != papers {
					t.Errorf("found %d of %d papers: %v", len(found), papers, err)
				}
			}
		})
	}
	for papers := 4; papers < 14; papers++ {
		f.publish(chain(papers))
		f.prune(1)
	}
}
