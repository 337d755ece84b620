package staging

import (
	"bytes"
	"encoding/json"

	"github.com/dgraph-io/badger/v4"
)

// Badger refuses a transaction of over 15% of a memtable, or of over 13,000 entries.
// These keep one below both, with the state on top.
const (
	maxPending    = 768 << 10
	entryOverhead = 64
	// maxInline is the size from which a value goes to the value log.
	maxInline = 256 << 10
)

// write queues the change of a key's value from stored, which is on disk after
// flush. A nil value is an absent one.
func (s *DB) write(key, stored, value []byte) error {
	size := len(key) + len(value) + entryOverhead
	if s.pending+size > maxPending {
		if err := s.flush(); err != nil {
			return err
		}
	}
	if s.txn == nil {
		if err := s.roomToWrite(); err != nil {
			return err
		}
		s.txn = s.db.NewTransaction(true)
	}
	var err error
	if value == nil {
		err = s.txn.Delete(bytes.Clone(key))
	} else {
		err = s.txn.Set(bytes.Clone(key), bytes.Clone(value))
	}
	if err != nil {
		return err
	}
	s.pending += size
	s.State.count(key, stored, -1)
	s.State.count(key, value, 1)
	if stored != nil {
		s.State.Stale += int64(len(key) + len(stored))
	}
	return nil
}

// flush commits the queued changes together with the state, so that the state on
// disk describes the records on disk wherever a crash falls.
func (s *DB) flush() error {
	txn := s.txn
	if s.txn, s.pending = nil, 0; txn == nil {
		return nil
	}
	defer txn.Discard()
	if err := s.putState(txn); err != nil {
		return err
	}
	return txn.Commit()
}

func (s *DB) saveState() error { return s.db.Update(s.putState) }

func (s *DB) putState(txn *badger.Txn) error {
	b, err := json.Marshal(s.State)
	if err != nil {
		return err
	}
	return txn.Set([]byte(stateKey), b)
}
