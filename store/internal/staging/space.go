package staging

import (
	"errors"
	"fmt"
	"syscall"

	"github.com/dgraph-io/badger/v4"
)

// Badger writes through mappings of sparse files, so it meets a full disk as a
// SIGBUS and not as an error. It is therefore only asked to do what there is room for.
var (
	// roomToOpen is for the first pages of Badger's logs.
	roomToOpen int64 = 2 << 20
	// roomToFlush is for the logs of all memtables, and the tables that they become.
	roomToFlush int64 = 32 << 20
)

func needRoom(dir string, need int64) error {
	if free, known := freeSpace(dir); known && free < need {
		return fmt.Errorf("%w: staging needs %d MB free to go on safely, and %s has %d MB", syscall.ENOSPC, need>>20, dir, free>>20)
	}
	return nil
}

// roomToWrite allows for a compaction, which at worst copies every table before it
// removes any.
func (s *DB) roomToWrite() error { return s.roomFor(0) }

// roomFor is roomToWrite for a transaction with a value of this size.
func (s *DB) roomFor(size int) error {
	need := roomToFlush + int64(size)
	for _, level := range s.db.Levels() {
		need += level.Size
	}
	return needRoom(s.dir, need)
}

// minStale is the least that is worth reclaiming.
const minStale = 256 << 10

// reclaim gives back the space of replaced and removed records, once they come to a
// quarter of the live ones. Until then it only tidies.
func (s *DB) reclaim() error {
	if s.State.Stale < max(minStale, s.State.Bytes/4) || s.roomToWrite() != nil {
		return s.tidy()
	}
	if err := s.compactWhile(func() bool { return true }); err != nil {
		return err
	}
	db := s.db
	// Collecting a log copies what is live in it.
	for needRoom(s.dir, roomToFlush+min(s.State.Bytes, valueLogSize)) == nil {
		err := s.watcher().await(func() error { return db.RunValueLogGC(0.25) })
		if errors.Is(err, badger.ErrNoRewrite) {
			break
		} else if err != nil {
			return err
		}
	}
	s.State.Stale = 0
	return s.saveState()
}
