// Package staging keeps the latest version of every record in Badger.
//
// Keys are
//
//	"!state"                                   the State, as JSON
//	"l" source ":" citing "\x00" cited         a lone citation
//	"r" source ":" key                         the works that have the key
//
// and the values of the last two are entries. docs/storage.md has their layout.
package staging

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"

	"github.com/cespare/xxhash/v2"
	"github.com/dgraph-io/badger/v4"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/codec"
	"github.com/citewalk/citewalk/store/internal/fault"
)

const (
	version = 2

	stateKey     = "!state"
	linkPrefix   = 'l'
	recordPrefix = 'r'

	// maxKey is below Badger's own limit of 65,000 bytes.
	maxKey = 8 << 10
)

// State describes the whole of staging.
type State struct {
	Version int `json:"version"`
	// Revision changes whenever a record does, so a build that saw this revision
	// saw these records.
	Revision string             `json:"revision"`
	Sources  map[string]*Source `json:"sources"`
	// Digest is the sum of a hash of each key and its value. Badger's iterators end
	// or skip in silence where they cannot read, so a scan is trusted only if it
	// arrives at this sum.
	Digest uint64 `json:"digest"`
	// Bytes is the size of the keys and values, and Stale that of those which were
	// replaced or removed since space was last reclaimed.
	Bytes int64 `json:"bytes"`
	Stale int64 `json:"stale"`
}

// A Source is what staging holds of one source.
type Source struct {
	Records int  `json:"records"`
	Links   int  `json:"links"`
	Curated bool `json:"curated"`
	// Of the records, Legacy are as format version 1 staged them, and Tagged have a tag.
	Legacy int `json:"legacy,omitempty"`
	Tagged int `json:"tagged,omitempty"`
	// Tables counts the records and links that each table brought.
	Tables map[string]int `json:"tables,omitempty"`
}

// count is State.count for a live work.
func (s *Source) count(w *work, n int) {
	origins := w.origins()
	if w.kind() == record.Link {
		s.Links += n
	} else {
		s.Records += n
		s.Legacy += n * btoi(len(origins) == 0)
		s.Tagged += n * btoi(w.tag != "")
	}
	for i, o := range origins {
		counted := slices.ContainsFunc(origins[:i], func(earlier origin) bool { return earlier.table == o.table })
		if o.table == "" || counted {
			continue
		}
		if s.Tables == nil {
			s.Tables = map[string]int{}
		}
		s.Tables[o.table] += n
		if s.Tables[o.table] == 0 {
			delete(s.Tables, o.table)
		}
	}
}

func (s *State) source(name string) *Source {
	if s.Sources[name] == nil {
		s.Sources[name] = &Source{Curated: StartsCurated(name)}
	}
	return s.Sources[name]
}

// count adds a stored value to the state if n is 1, and takes it away if n is -1.
func (s *State) count(key, value []byte, n int) {
	if value == nil {
		return
	}
	s.Digest += uint64(n) * hash(key, value)
	s.Bytes += int64(n * (len(key) + len(value)))
	works, _ := decodeEntry(value) // a damaged value then fails the comparison of the counts
	for _, w := range works {
		if w.isLive() {
			s.source(string(sourceOf(key))).count(w, n)
		}
	}
}

func hash(key, value []byte) uint64 { return (xxhash.Sum64(key) | 1) * xxhash.Sum64(value) }

// A DB is open staging. One process, and one goroutine, uses it at a time.
type DB struct {
	State State

	dir    string
	db     *badger.DB
	sealed map[string]string // the checksums that its files had before it was opened

	txn     *badger.Txn // nil if no change waits
	pending int         // its size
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
	if s.State.Digest != 0 {
		return nil
	}
	// The digest is optional on disk.
	found, err := s.recount(func(_, _ []byte) error { return nil })
	s.State.Digest, s.State.Bytes = found.Digest, found.Bytes
	return err
}

// recount returns the state that the records themselves give, once it has found
// that they are as many as they should be.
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
		if got, want := found.source(name), s.State.Sources[name]; got.Records != want.Records || got.Links != want.Links {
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
		if d.Record(&r); d.Err() != nil {
			return damaged("record %.100q cannot be decoded", r.ID())
		}
		return ctx.Err()
	})
}

// get returns the value of a key, or nil.
func (s *DB) get(key []byte) (value []byte, err error) {
	err = s.db.View(func(txn *badger.Txn) error {
		item, err := txn.Get(key)
		if err == nil {
			value, err = item.ValueCopy(nil)
		}
		return err
	})
	if errors.Is(err, badger.ErrKeyNotFound) {
		return nil, nil
	}
	return value, err
}

// entry returns the live works that are staged under a key, whatever its tag.
func (s *DB) entry(source, key string) (entry, error) {
	if len(source)+len(key) > maxKey {
		return nil, nil
	}
	value, err := s.get(AppendKey(nil, &record.Record{Source: source, Key: key}))
	if err != nil {
		return nil, err
	}
	works, err := decodeEntry(value)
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
