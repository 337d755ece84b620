package staging

import (
	"bytes"
	"encoding/json"

	"github.com/dgraph-io/badger/v4"
)

// Badger refuses a transaction of over 15% of a memtable, or of over 13,000 keys.
// These keep one below both, with the state on top.
const (
	maxPending  = 768 << 10
	keyOverhead = 64
	// maxInline is the size from which a value goes to the value log.
	maxInline = 256 << 10
)

// A queuedWrite is a key's new value, or nil to delete it.
type queuedWrite struct{ key, value []byte }

// write queues the change of a key's value from stored to value. A nil value is an absent
// one. The change is on disk after flush.
func (s *DB) write(key, stored, value []byte) error {
	size := len(key) + len(value) + keyOverhead
	if len(s.queued) == 0 || s.pending+size > maxPending {
		unwritten := s.pending + size
		if err := s.startCommit(); err != nil {
			return err
		}
		if err := s.roomFor(unwritten); err != nil {
			return err
		}
	}
	s.queued = append(s.queued, queuedWrite{bytes.Clone(key), bytes.Clone(value)})
	s.pending += size
	s.State.count(key, stored, -1)
	s.State.count(key, value, 1)
	if stored != nil {
		s.State.Stale += int64(len(key) + len(stored))
	}
	return nil
}

// flush commits the queued changes, and waits until all are on disk.
func (s *DB) flush() error {
	if err := s.startCommit(); err != nil {
		return err
	}
	return s.awaitCommit()
}

// startCommit commits the queued changes in the background, so that the next can be worked
// out meanwhile. It first waits for the commit before, and drops them if that failed. The state
// goes with them, so that on disk it describes the records wherever a crash falls.
func (s *DB) startCommit() error {
	queued := s.queued
	s.queued, s.pending = nil, 0
	if err := s.awaitCommit(); err != nil || len(queued) == 0 {
		return err
	}
	state, err := s.encodeState()
	if err != nil {
		return err
	}
	queued = append(queued, queuedWrite{[]byte(stateKey), state})
	done := make(chan error, 1)
	s.committing = done
	go func() {
		done <- s.update(func(txn *badger.Txn) error { return putAll(txn, queued) })
	}()
	return nil
}

// awaitCommit returns the result of the commit that is under way, if one is.
func (s *DB) awaitCommit() error {
	done := s.committing
	if done == nil {
		return nil
	}
	s.committing = nil
	return <-done
}

func putAll(txn *badger.Txn, writes []queuedWrite) (err error) {
	for _, w := range writes {
		if w.value == nil {
			err = txn.Delete(w.key)
		} else {
			err = txn.Set(w.key, w.value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *DB) saveState() error {
	state, err := s.encodeState()
	if err != nil {
		return err
	}
	return s.update(func(txn *badger.Txn) error { return txn.Set([]byte(stateKey), state) })
}

// update makes a change in a transaction of its own.
func (s *DB) update(change func(*badger.Txn) error) error {
	txn := s.db.NewTransaction(true)
	if err := change(txn); err != nil {
		txn.Discard()
		return err
	}
	w := s.monitor()
	err := w.await(txn.Commit)
	w.commitFailed = err != nil
	return err
}

func (s *DB) encodeState() ([]byte, error) {
	s.State.Version = max(s.State.Version, leastVersion)
	return json.Marshal(s.State)
}
