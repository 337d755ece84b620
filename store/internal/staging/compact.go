package staging

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/dgraph-io/badger/v4"

	"github.com/citewalk/citewalk/store/internal/durable"
)

// Badger's own compactors never run. When a compaction cannot create a table, Badger
// drops the error, and with it that table's records. So each compaction is done here,
// between writes, in such a way that it can be checked and undone.

const (
	// maxNewTables is how many tables may gather in level 0. Each run that writes adds one,
	// and so does each full memtable.
	maxNewTables = 6
	// maxNewBytes is how large they may be together. So a large ingest does its own compaction,
	// and does not leave it to the next night.
	maxNewBytes = 2 * tableSize
	// undoFile is Badger's manifest as it was before a compaction that is not yet checked.
	undoFile = "MANIFEST.undo"
)

// compactIfDue compacts, once level 0 is full, until no level is over its size. That mostly
// touches only the small upper levels, however large staging is.
func (s *DB) compactIfDue() error {
	newest := s.db.Levels()[0]
	isFull := newest.NumTables >= maxNewTables || newest.NumTables > 1 && newest.Size > maxNewBytes
	if !isFull || s.roomToWrite() != nil {
		return nil
	}
	return s.compactWhile(func() bool {
		levels := s.db.Levels()
		overfull := func(l badger.LevelInfo) bool { return l.Size > l.TargetSize }
		return levels[0].NumTables > 1 || slices.ContainsFunc(levels[1:len(levels)-1], overfull)
	})
}

// compactWhile compacts from the top level down, for as long as that is wanted and there
// is more than one level. No iterator may be open.
func (s *DB) compactWhile(wanted func() bool) error {
	if err := s.reopen(); err != nil { // so that no memtable becomes a table meanwhile
		return err
	}
	for wanted() {
		if more, err := s.compactOnce(); err != nil || !more {
			return err
		}
	}
	return nil
}

// compactOnce does one compaction, and reports whether another could follow. If it fails
// it closes Badger, and the next Open undoes it.
func (s *DB) compactOnce() (more bool, err error) {
	manifest, err := os.ReadFile(filepath.Join(s.dir, badger.ManifestFilename))
	if err != nil {
		return false, err
	}
	undo := filepath.Join(s.dir, undoFile)
	// An open iterator keeps Badger from removing the old tables, which an undo needs.
	txn := s.db.NewTransaction(false)
	holder := txn.NewIterator(badger.IteratorOptions{})
	err = durable.WriteFile(undo, manifest)
	if err == nil {
		more, err = s.checkedCompaction()
	}
	if err == nil {
		err = errors.Join(os.Remove(undo), durable.Sync(s.dir))
	}
	if err != nil {
		return false, errors.Join(err, s.closeBadger())
	}
	holder.Close()
	txn.Discard()
	return more, nil
}

// checkedCompaction fails unless the new tables hold every key that was meant for them.
func (s *DB) checkedCompaction() (more bool, err error) {
	old := map[uint64]bool{}
	for _, table := range s.db.Tables() {
		old[table.ID] = true
	}
	missing, more, err := s.monitor().flattenOnce(s.db)
	if errno, ok := errors.AsType[syscall.Errno](err); ok { // the rest is a page of Badger's state
		return false, fmt.Errorf("staging cannot write a table, and stays as it was: %w", errno)
	} else if err != nil {
		return false, err
	}
	for _, table := range s.db.Tables() {
		if !old[table.ID] {
			missing -= int(table.KeyCount)
		}
	}
	if missing != 0 {
		return false, fmt.Errorf("staging cannot write a table, and stays as it was: %w", whyUnwritable(s.dir))
	}
	return more, nil
}

// whyUnwritable writes a file as large as a table, to get the error that Badger dropped.
func whyUnwritable(dir string) error {
	probe := filepath.Join(dir, "PROBE")
	if err := durable.WriteFile(probe, make([]byte, tableSize)); err != nil {
		return err
	}
	return errors.Join(errors.New("check the quota, and the limits on open files and on memory"), os.Remove(probe))
}

// undoCompaction brings back the tables from before a compaction that failed or was cut
// short. Badger removes the new ones as it opens.
func undoCompaction(dir string) error {
	err := durable.Rename(filepath.Join(dir, undoFile), filepath.Join(dir, badger.ManifestFilename))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	return durable.Sync(dir)
}

// minStale is the least that is worth reclaiming.
const minStale = 256 << 10

// reclaim gives back the space of what was replaced or removed, once that comes to a
// quarter of the live records. Until then it compacts only if level 0 is full.
func (s *DB) reclaim() error {
	if s.State.Stale < max(minStale, s.State.Bytes/4) || s.roomToWrite() != nil {
		return s.compactIfDue()
	}
	if err := s.compactWhile(func() bool { return true }); err != nil {
		return err
	}
	if err := s.collectLogs(); err != nil {
		return err
	}
	s.State.Stale = 0
	return s.saveState()
}

// collectLogs removes the value logs in which compactions have found much that is stale. It costs
// nothing if there are none.
func (s *DB) collectLogs() error {
	db := s.db
	// Collecting a log copies what is live in it.
	for needRoom(s.dir, roomToFlush+min(s.State.Bytes, valueLogSize)) == nil {
		const minStaleShare = 0.25 // of a log that is worth collecting
		err := s.monitor().await(func() error { return db.RunValueLogGC(minStaleShare) })
		if errors.Is(err, badger.ErrNoRewrite) {
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}
