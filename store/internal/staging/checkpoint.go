package staging

import (
	"crypto/sha256"
	"errors"

	"github.com/dgraph-io/badger/v4"
)

// Checkpoints lie among the records that they vouch for, so that no backup, loss
// or removal can part them.
const checkpointPrefix = "!checkpoint:"

// checkpointKey hashes the name, which may hold a filter longer than any key.
func checkpointKey(name string) []byte {
	sum := sha256.Sum256([]byte(name))
	return append([]byte(checkpointPrefix), sum[:]...)
}

// Checkpoint returns what was last saved under name, or nil.
func (s *DB) Checkpoint(name string) (state []byte, err error) {
	err = s.db.View(func(txn *badger.Txn) error {
		item, err := txn.Get(checkpointKey(name))
		if err == nil {
			state, err = item.ValueCopy(nil)
		}
		return err
	})
	if errors.Is(err, badger.ErrKeyNotFound) {
		return nil, nil
	}
	return state, err
}

// SaveCheckpoint stores state under name, and syncs. The revision stays.
func (s *DB) SaveCheckpoint(name string, state []byte) error {
	if err := s.roomToWrite(); err != nil {
		return err
	}
	return s.db.Update(func(txn *badger.Txn) error { return txn.Set(checkpointKey(name), state) })
}
