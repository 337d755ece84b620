// Package staging keeps the latest version of every record in Badger.
//
// Keys are
//
//	"!state"                                   the State, as JSON
//	"l" source ":" citing "\x00" cited         a lone citation
//	"r" source ":" key                         a publication, or its tombstone
//
// and the values of the last two are records in the form of package codec.
package staging

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/codec"
)

const (
	version = 1

	stateKey     = "!state"
	linkPrefix   = 'l'
	recordPrefix = 'r'

	// maxKey is below Badger's own limit of 65,000 bytes.
	maxKey = 8 << 10
)

// State describes the whole of staging.
type State struct {
	Version int `json:"version"`
	// Revision changes before any record does, so a build that saw this revision
	// saw these records.
	Revision string             `json:"revision"`
	Sources  map[string]*Source `json:"sources"`
	// Unfinished is set while records change. If it is found set, the counts in
	// Sources are stale.
	Unfinished bool `json:"unfinished,omitempty"`
}

// A Source is what staging holds of one source.
type Source struct {
	Records int  `json:"records"`
	Links   int  `json:"links"`
	Curated bool `json:"curated"`
}

func (s *State) source(name string) *Source {
	if s.Sources[name] == nil {
		s.Sources[name] = &Source{Curated: name == "dblp" || name == "arxiv" || name == "hal"}
	}
	return s.Sources[name]
}

// count adds n to the count that a stored value belongs to, if any.
func (s *Source) count(value []byte, n int) {
	switch kind, _ := codec.Head(value); {
	case value == nil:
	case kind == record.Publication:
		s.Records += n
	case kind == record.Link:
		s.Links += n
	}
}

// A DB is open staging. One process, and one goroutine, uses it at a time.
type DB struct {
	db     *badger.DB
	writes *badger.WriteBatch // nil if none wait
	State  State
}

// Open opens or creates staging in dir.
func Open(dir string) (*DB, error) {
	if err := removeEmptyLogs(dir); err != nil {
		return nil, fmt.Errorf("open staging in %s: %w", dir, err)
	}
	opts := badger.DefaultOptions(dir).
		WithLogger(nil).WithMetricsEnabled(false).WithDetectConflicts(false).
		// DB.Sync misses memtables that wait to be flushed, so sync each batch.
		WithSyncWrites(true).
		WithChecksumVerificationMode(options.OnBlockRead).WithVerifyValueChecksum(true).
		// Reads are scans, which gain nothing from large caches or Bloom filters.
		WithMemTableSize(8 << 20).WithNumMemtables(2).WithNumCompactors(2).
		WithBlockCacheSize(8 << 20).WithBlockSize(32 << 10).WithBloomFalsePositive(0).
		WithBaseTableSize(4 << 20).WithValueLogFileSize(128 << 20)
	// A compaction builds several tables in memory at once, so they must not grow
	// with the depth of the tree.
	opts.TableSizeMultiplier = 1
	db, err := badger.Open(opts)
	if err != nil {
		return nil, fmt.Errorf("open staging in %s: %w", dir, err)
	}
	s := &DB{db: db, State: State{Version: version, Sources: map[string]*Source{}}}
	if err := s.load(); err != nil {
		return nil, errors.Join(fmt.Errorf("open staging in %s: %w", dir, err), db.Close())
	}
	return s, nil
}

// removeEmptyLogs clears up after a process that died between creating a log and
// sizing it, or between emptying and removing it. Badger refuses to open such a file.
func removeEmptyLogs(dir string) error {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, e := range entries {
		if ext := filepath.Ext(e.Name()); ext != ".mem" && ext != ".vlog" {
			continue
		}
		if info, statErr := e.Info(); statErr == nil && info.Size() == 0 {
			err = errors.Join(err, os.Remove(filepath.Join(dir, e.Name())))
		}
	}
	return err
}

func (s *DB) load() error {
	err := s.db.View(func(txn *badger.Txn) error {
		item, err := txn.Get([]byte(stateKey))
		if err != nil {
			return err
		}
		return item.Value(func(b []byte) error { return json.Unmarshal(b, &s.State) })
	})
	switch {
	case errors.Is(err, badger.ErrKeyNotFound):
		return nil
	case s.State.Version != version:
		return fmt.Errorf("it has format version %d, and this citewalk reads version %d: upgrade citewalk", s.State.Version, version)
	case err != nil || !s.State.Unfinished:
		return err
	}
	return s.recount()
}

func (s *DB) recount() error {
	for _, source := range s.State.Sources {
		source.Records, source.Links = 0, 0
	}
	for _, prefix := range []byte{linkPrefix, recordPrefix} {
		err := s.scan(prefix, func(key, value []byte) error {
			s.State.source(string(sourceOf(key))).count(value, 1)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return s.finish()
}

// begin announces that records are about to change.
func (s *DB) begin() error {
	s.State.Revision, s.State.Unfinished = rand.Text(), true
	return s.saveState()
}

func (s *DB) finish() error {
	s.State.Unfinished = false
	return s.saveState()
}

func (s *DB) saveState() error {
	b, err := json.Marshal(s.State)
	if err != nil {
		return err
	}
	return s.db.Update(func(txn *badger.Txn) error { return txn.Set([]byte(stateKey), b) })
}

// write queues a change, which is on disk after flush. A nil value removes the key.
func (s *DB) write(key, value []byte) error {
	if s.writes == nil {
		s.writes = s.db.NewWriteBatch()
		s.writes.SetMaxPendingTxns(4)
	}
	if value == nil {
		return s.writes.Delete(bytes.Clone(key))
	}
	return s.writes.Set(bytes.Clone(key), bytes.Clone(value))
}

func (s *DB) flush() error {
	writes := s.writes
	if s.writes = nil; writes == nil {
		return nil
	}
	defer writes.Cancel()
	return writes.Flush()
}

// reopenBytes is how much of a batch is compared between two calls of reopen.
var reopenBytes = 48 << 20

// reopen gives back the pages of every table that Badger has read or written, which
// it keeps mapped for as long as it is open. No iterator may be open.
func (s *DB) reopen() error {
	if err := errors.Join(s.flush(), s.db.Close()); err != nil {
		return err
	}
	db, err := badger.Open(s.db.Opts())
	if err == nil {
		s.db = db
	}
	return err
}

// Each calls visit with every record in the order of their ids, then with every
// lone citation. The bytes are valid only during the call.
func (s *DB) Each(visit func(encoded []byte) error) error {
	for _, prefix := range []byte{recordPrefix, linkPrefix} {
		if err := s.scan(prefix, func(_, value []byte) error { return visit(value) }); err != nil {
			return err
		}
	}
	return nil
}

func (s *DB) scan(prefix byte, visit func(key, value []byte) error) error {
	return s.db.View(func(txn *badger.Txn) error {
		it := txn.NewIterator(badger.IteratorOptions{Prefix: []byte{prefix}})
		defer it.Close()
		for it.Rewind(); it.Valid(); it.Next() {
			item := it.Item()
			if err := item.Value(func(value []byte) error { return visit(item.Key(), value) }); err != nil {
				return err
			}
		}
		return nil
	})
}

// Close flushes and closes staging.
func (s *DB) Close() error { return s.db.Close() }
