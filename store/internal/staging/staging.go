// Package staging keeps the latest version of every record in Badger.
//
// Keys are
//
//	"!state"                                   the State, as JSON
//	"l" source ":" citing "\x00" cited         a lone citation
//	"r" source ":" key                         the works that have the key
//
// and the values of the last two are workLists. docs/storage.md has their layout.
package staging

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"

	"github.com/dgraph-io/badger/v4"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/codec"
	"github.com/citewalk/citewalk/store/internal/fault"
)

const (
	// Staging has leastVersion until it gets a record that needs version.
	version      = 3
	leastVersion = 2

	stateKey     = "!state"
	linkPrefix   = 'l'
	recordPrefix = 'r'

	// maxKey is below Badger's own limit of 65,000 bytes.
	maxKey = 8 << 10
	// maxValue is Badger's own limit.
	maxValue = valueLogSize
)

// A DB is open staging. One process, and one goroutine, uses it at a time.
type DB struct {
	State State

	dir    string
	db     *badger.DB
	sealed map[string]string // the checksums that its files had before it was opened

	queued     []queuedWrite // the changes for the next commit
	pending    int           // their size
	committing chan error    // gives the result of the commit that is under way; nil if none is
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
		return s.scanAll(func(_, _ []byte) error { return damaged("it has records, but no state") })
	case s.State.Version > version:
		return fault.Newer("it", s.State.Version, version)
	case err != nil:
		return damaged("its state cannot be read: %v", err)
	}
	// Version 2 reads the values of version 1 as they are. So this is the whole migration, and
	// it reaches the disk in the transaction of the first write.
	if s.State.Version == 1 {
		for _, source := range s.State.Sources {
			source.Legacy = source.Records
		}
	}
	if s.State.Checksum != 0 {
		return nil
	}
	// A stored state need not have a checksum, so it is worked out here.
	found, err := s.recount(func(_, _ []byte) error { return nil })
	s.State.Checksum, s.State.Bytes = found.Checksum, found.Bytes
	return err
}

// recount visits every record, and returns the state that they add up to. It fails if their
// numbers are not those in s.State.
func (s *DB) recount(visit func(key, value []byte) error) (State, error) {
	found := State{Sources: map[string]*Source{}}
	err := s.scanAll(func(key, value []byte) error {
		found.count(key, value, 1)
		return visit(key, value)
	})
	if err != nil {
		return found, err
	}
	for _, name := range slices.Sorted(maps.Keys(s.State.Sources)) {
		got, want := found.source(name), s.State.Sources[name]
		if got.Records != want.Records || got.Links != want.Links {
			return found, damaged("%d of the %d records of %s can be read", got.Records+got.Links, want.Records+want.Links, name)
		}
	}
	return found, nil
}

// Verify reads and decodes every record.
func (s *DB) Verify(ctx context.Context) error {
	return s.Each(func(encoded []byte) error {
		var r record.Record
		d := codec.NewDecoder(encoded)
		d.Record(&r)
		if d.Err() != nil {
			return damaged("record %.100q cannot be decoded", r.ID())
		}
		return ctx.Err()
	})
}

// get returns the value of a key, or nil.
func (s *DB) get(key []byte) (value []byte, err error) {
	err = s.lookUp(key, func(item *badger.Item) error {
		value, err = item.ValueCopy(nil)
		return err
	})
	return value, err
}

// lookUp calls read with the item of a key, if there is one.
func (s *DB) lookUp(key []byte, read func(*badger.Item) error) error {
	return s.db.View(func(txn *badger.Txn) error {
		item, err := txn.Get(key)
		if errors.Is(err, badger.ErrKeyNotFound) {
			return nil
		} else if err != nil {
			return err
		}
		return read(item)
	})
}

// liveWorks returns the live works that are staged under a key, whatever its tag.
func (s *DB) liveWorks(source, key string) (workList, error) {
	if len(source)+len(key) > maxKey {
		return nil, nil
	}
	value, err := s.get(AppendKey(nil, &record.Record{Source: source, Key: key}))
	if err != nil {
		return nil, err
	}
	works, err := decodeWorks(value)
	return slices.DeleteFunc(works, func(w *work) bool { return !w.isLive() }), err
}

func (s *DB) scanAll(visit func(key, value []byte) error) error {
	if err := s.scan([]byte{recordPrefix}, visit); err != nil {
		return err
	}
	return s.scan([]byte{linkPrefix}, visit)
}

func (s *DB) scan(prefix []byte, visit func(key, value []byte) error) error {
	return s.db.View(func(txn *badger.Txn) error {
		it := txn.NewIterator(badger.IteratorOptions{Prefix: prefix})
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
