package staging

import (
	"crypto/sha256"
	"encoding/json"
	"slices"

	"github.com/dgraph-io/badger/v4"
)

// Checkpoints lie among the records that they vouch for, so that no backup, loss
// or removal can part them. Beside each is the list of those records' sources.
const (
	checkpointPrefix = "!checkpoint:"
	vouchedPrefix    = "!vouched:"
)

// checkpointKey hashes the name, which may hold a filter longer than any key.
func checkpointKey(name string) []byte {
	sum := sha256.Sum256([]byte(name))
	return append([]byte(checkpointPrefix), sum[:]...)
}

func vouchedKey(checkpoint []byte) []byte {
	return append([]byte(vouchedPrefix), checkpoint[len(checkpointPrefix):]...)
}

// Checkpoint returns what was last saved under name, or nil.
func (s *DB) Checkpoint(name string) ([]byte, error) { return s.get(checkpointKey(name)) }

// SaveCheckpoint stores state under name, and syncs. The checkpoint vouches for records of
// these sources, and of those that it was saved with before. The revision stays.
func (s *DB) SaveCheckpoint(name string, state []byte, sources []string) error {
	if err := s.roomFor(len(state)); err != nil {
		return err
	}
	key := checkpointKey(name)
	earlier, err := s.vouched(key)
	if err != nil {
		return err
	}
	list, err := json.Marshal(union(earlier, sources))
	if err != nil {
		return err
	}
	return s.update(func(txn *badger.Txn) error {
		if err := txn.Set(vouchedKey(key), list); err != nil {
			return err
		}
		return txn.Set(key, state)
	})
}

func (s *DB) vouched(checkpoint []byte) (sources []string, err error) {
	list, err := s.get(vouchedKey(checkpoint))
	if err != nil || list == nil {
		return nil, err
	}
	return sources, json.Unmarshal(list, &sources)
}

// dropCheckpoints removes those that vouch for one of the sources, so that the next harvest
// or update brings its records again. One that names no source may vouch for any that format
// version 1 staged.
func (s *DB) dropCheckpoints(sources map[string]bool) error {
	legacy := false
	for name := range sources {
		legacy = legacy || s.State.source(name).Legacy > 0
	}
	return s.scan([]byte(checkpointPrefix), func(key, _ []byte) error {
		vouched, err := s.vouched(key)
		if err != nil {
			return err
		}
		if (legacy && len(vouched) == 0) || slices.ContainsFunc(vouched, func(name string) bool { return sources[name] }) {
			return s.update(func(txn *badger.Txn) error { return txn.Delete(slices.Clone(key)) })
		}
		return nil
	})
}
