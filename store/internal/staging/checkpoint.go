package staging

import (
	"crypto/sha256"
	"encoding/json"
	"slices"

	"github.com/dgraph-io/badger/v4"
)

// A checkpoint says how far a harvest or a file has been read. It is stored in the same
// database as the records that were read, so that no backup or loss can part the two. A
// second key lists the sources of those records.
const (
	checkpointPrefix = "!checkpoint:"
	sourcesPrefix    = "!vouched:"
)

// checkpointKey hashes the name, which may hold a filter longer than any key.
func checkpointKey(name string) []byte {
	sum := sha256.Sum256([]byte(name))
	return append([]byte(checkpointPrefix), sum[:]...)
}

func sourcesKey(checkpoint []byte) []byte {
	return append([]byte(sourcesPrefix), checkpoint[len(checkpointPrefix):]...)
}

// Checkpoint returns what was last saved under name, or nil.
func (s *DB) Checkpoint(name string) ([]byte, error) { return s.get(checkpointKey(name)) }

// checkpointTime returns when a checkpoint was saved, by the clock that Badger advances with
// each commit. It is zero if there is none of that name.
func (s *DB) checkpointTime(name string) (time uint64, err error) {
	if name == "" {
		return 0, nil
	}
	err = s.lookUp(checkpointKey(name), func(item *badger.Item) error {
		time = item.Version()
		return nil
	})
	return time, err
}

// SaveCheckpoint stores state under name, and syncs. The checkpoint covers records of these
// sources, and of those that it was saved with before. The revision stays.
func (s *DB) SaveCheckpoint(name string, state []byte, sources []string) error {
	if err := s.roomFor(len(state)); err != nil {
		return err
	}
	key := checkpointKey(name)
	earlier, err := s.coveredSources(key)
	if err != nil {
		return err
	}
	list, err := json.Marshal(union(earlier, sources))
	if err != nil {
		return err
	}
	replaced, err := s.get(key)
	if err != nil {
		return err
	}
	s.State.Stale += int64(len(replaced))
	s.queued = append(s.queued, queuedWrite{sourcesKey(key), list}, queuedWrite{key, state})
	if err := s.flush(); err != nil {
		return err
	}
	return s.reclaim()
}

func (s *DB) coveredSources(checkpoint []byte) (sources []string, err error) {
	list, err := s.get(sourcesKey(checkpoint))
	if err != nil || list == nil {
		return nil, err
	}
	err = json.Unmarshal(list, &sources)
	return sources, err
}

// DropCheckpoints removes those that cover one of the sources, so that the next harvest or
// update brings its records again. Format version 1 did not list sources, so a checkpoint
// without any is taken to cover every source that has records of that version.
func (s *DB) DropCheckpoints(sources map[string]bool) (dropped bool, err error) {
	legacy := false
	for name := range sources {
		source := s.State.Sources[name]
		legacy = legacy || source != nil && source.Legacy > 0
	}
	err = s.scan([]byte(checkpointPrefix), func(key, _ []byte) error {
		covered, err := s.coveredSources(key)
		if err != nil {
			return err
		}
		coversOne := slices.ContainsFunc(covered, func(name string) bool { return sources[name] })
		mayCoverOne := legacy && len(covered) == 0
		if coversOne || mayCoverOne {
			dropped = true
			return s.update(func(txn *badger.Txn) error { return txn.Delete(slices.Clone(key)) })
		}
		return nil
	})
	return dropped, err
}
