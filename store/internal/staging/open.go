package staging

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
)

const (
	tableSize    = 4 << 20
	valueLogSize = 128 << 20
)

// Open opens or creates staging in dir.
func Open(dir string) (*DB, error) {
	s := &DB{dir: dir, State: State{Version: leastVersion, Sources: map[string]*Source{}}}
	if err := s.open(); err != nil {
		return nil, fmt.Errorf("open %s: %w", dir, err)
	}
	return s, nil
}

func (s *DB) open() (err error) {
	if err := os.MkdirAll(s.dir, 0o700); err != nil {
		return err
	}
	if s.sealed, err = checkSeal(s.dir); err != nil {
		return err
	}
	if err := prepare(s.dir); err != nil {
		return err
	}
	if err := breakSeal(s.dir); err != nil {
		return err
	}
	if err := undoCompaction(s.dir); err != nil {
		return err
	}
	if s.db, err = openBadger(s.options()); err != nil {
		// Files that passed the seal are sound, whatever keeps Badger from them.
		if _, refused := errors.AsType[syscall.Errno](err); !refused && s.sealed == nil {
			return damaged("%v", err)
		}
		return err
	}
	if s.sealed == nil {
		err = s.checkTables()
	}
	if err == nil {
		err = s.load()
	}
	if err != nil {
		return errors.Join(err, s.closeBadger())
	}
	return nil
}

// checkTables verifies Badger's own checksums, for when a crash left no seal. Badger passes
// over a table whose first block is bad, and would show staging as it was before that table.
func (s *DB) checkTables() (err error) {
	defer func() {
		if recover() != nil { // as Badger does when it describes a bad block
			err = damaged("a table fails its checksum")
		}
	}()
	if err := s.db.VerifyChecksum(); err != nil {
		return damaged("%v", err)
	}
	return nil
}

func (s *DB) options() badger.Options {
	opts := badger.DefaultOptions(s.dir).
		WithMetricsEnabled(false).WithDetectConflicts(false).
		// DB.Sync misses memtables that wait to be flushed, so sync each batch.
		WithSyncWrites(true).
		WithChecksumVerificationMode(options.OnBlockRead).WithVerifyValueChecksum(true).
		// A night's build looks up scattered records. Each costs the unpacking of a block, in
		// every table that a Bloom filter does not rule out. A large cache would not help.
		WithMemTableSize(8 << 20).WithNumMemtables(2).
		WithBlockCacheSize(8 << 20).WithBlockSize(8 << 10).WithBloomFalsePositive(0.01).
		WithBaseTableSize(tableSize).WithValueLogFileSize(valueLogSize).WithValueThreshold(maxInline)
	// A compaction builds several tables in memory at once, so they must not grow
	// with the depth of the tree.
	opts.TableSizeMultiplier = 1
	// See compact.go. Nothing may wait for a compactor, and Flatten leaves one table in level 0 at most.
	return opts.WithNumCompactors(0).WithNumLevelZeroTablesStall(math.MaxInt32).WithNumLevelZeroTables(1)
}

// prepare makes sure that Badger can open dir without harm.
func prepare(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	var hasTables, hasManifest bool
	need := roomToOpen
	for _, e := range entries {
		ext := filepath.Ext(e.Name())
		hasTables = hasTables || ext == ".sst"
		hasManifest = hasManifest || e.Name() == badger.ManifestFilename
		if ext != ".mem" && ext != ".vlog" {
			continue
		}
		// A process that dies between creating a log and sizing it, or between emptying
		// and removing it, leaves a file that Badger refuses.
		if info, statErr := e.Info(); statErr == nil && info.Size() == 0 {
			err = errors.Join(err, os.Remove(filepath.Join(dir, e.Name())))
		} else if ext == ".mem" {
			need = roomToFlush
		}
	}
	if hasTables && !hasManifest { // Badger would start afresh, and delete them
		return damaged("%s is missing", badger.ManifestFilename)
	}
	if err == nil && !hasManifest {
		err = mark(dir)
	}
	return errors.Join(err, needRoom(dir, need))
}

// reopenBytes is how much of a batch is compared between two calls of reopen.
var reopenBytes = 48 << 20

// reopen gives back the pages of every table that Badger has read or written, which
// it keeps mapped for as long as it is open. No iterator may be open.
func (s *DB) reopen() error {
	if err := s.flush(); err != nil {
		return err
	}
	if err := s.closeBadger(); err != nil {
		return err
	}
	runtime.GC() // so that the new buffers take the place of the old ones
	if err := needRoom(s.dir, roomToOpen); err != nil {
		return err
	}
	db, err := openBadger(s.options())
	if err == nil {
		s.db = db
	}
	return err
}

func (s *DB) closeBadger() error { return s.monitor().await(s.db.Close) }

// Close flushes, closes and seals staging.
func (s *DB) Close() error {
	if s.monitor().gaveUp {
		// Badger is stuck, which has been reported. If it recovers, this unlocks the folder.
		db := s.db
		go func() { _ = db.Close() }()
		return nil
	}
	if s.db.IsClosed() {
		return nil
	}
	if !s.monitor().commitFailed { // or a compaction would only fail again
		err := s.compactIfDue()
		if err == nil {
			err = s.collectLogs()
		}
		if err != nil {
			return errors.Join(err, s.closeBadger())
		}
	}
	if err := s.closeBadger(); err != nil {
		return err
	}
	return s.writeSeal()
}
