package staging

import (
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/dgraph-io/badger/v4"

	"github.com/citewalk/citewalk/store/internal/fault"
)

// retryTime is how long Badger is given to get over a table that it could not write.
// It tries again after a second.
const retryTime = 1500 * time.Millisecond

// A watcher is Badger's logger. When Badger cannot write a table it only logs that, and
// tries again for ever, while commits and Close wait. So calls that may wait go through
// await, which gives up. Nothing is lost then: as after a kill, the next Open finds
// every commit in Badger's logs.
type watcher struct {
	failures chan error
	gaveUp   atomic.Bool
}

func (s *DB) watcher() *watcher { return s.db.Opts().Logger.(*watcher) }

// await returns what call does, or the reason why Badger is stuck. In that case call
// goes on in the background, so it must not touch the DB's fields.
func (w *watcher) await(call func() error) error {
	done := make(chan error, 1)
	go func() { done <- withErrno(call()) }()
	var (
		failure error
		timeUp  <-chan time.Time
	)
	for failures := w.failures; ; {
		select {
		case err := <-done:
			return err
		case failure = <-failures:
			failures, timeUp = nil, time.After(retryTime)
		case <-timeUp:
			w.gaveUp.Store(true)
			return failure
		}
	}
}

func (w *watcher) Errorf(format string, args ...any) {
	if !strings.HasPrefix(format, "error flushing memtable") && !strings.HasPrefix(format, "While running doCompact: ") {
		return
	}
	select {
	case w.failures <- withErrno(fmt.Errorf("staging cannot write a table: %v", args[0])):
	default:
	}
}

func (w *watcher) Warningf(format string, args ...any) { w.Errorf(format, args...) }
func (*watcher) Infof(string, ...any)                  {}
func (*watcher) Debugf(string, ...any)                 {}

// openBadger is badger.Open under a new watcher.
func openBadger(opts badger.Options) (*badger.DB, error) {
	w := &watcher{failures: make(chan error, 1)}
	opened := make(chan *badger.DB, 1)
	err := w.await(func() error {
		defer close(opened)
		db, err := badger.Open(opts.WithLogger(w))
		if err == nil {
			opened <- db
		}
		return err
	})
	if err == nil {
		return <-opened, nil
	}
	go func() {
		for late := range opened {
			_ = late.Close() // the caller has been told of the failure
		}
	}()
	return nil, err
}

// systemErrors are those with which the system refuses work on sound files.
var systemErrors = []syscall.Errno{
	syscall.ENFILE, syscall.EMFILE, syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG, syscall.ENOMEM, syscall.EROFS,
	syscall.EACCES, syscall.EPERM, syscall.EAGAIN, syscall.ENOLCK, syscall.ENOSYS, syscall.ENOTSUP, syscall.ENODEV,
	syscall.ESTALE, syscall.ETIMEDOUT,
}

// withErrno makes an error of Badger's wrap the system's error again, of which Badger
// keeps only the text.
func withErrno(err error) error {
	for _, errno := range systemErrors {
		if err != nil && strings.Contains(err.Error(), errno.Error()) {
			return fault.Mark(errors.New(strings.ReplaceAll(err.Error(), "\n", ": ")), errno)
		}
	}
	return err
}
