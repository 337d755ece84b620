// Package fault names the two reasons for which stored data is refused. They call
// for opposite things: what is damaged is replaced, and what is newer is left alone.
package fault

import (
	"errors"
	"fmt"
)

var (
	// ErrGeneration is wrapped when a generation is damaged.
	ErrGeneration = errors.New("snapshot is damaged")
	// ErrStaging is wrapped when staging is damaged.
	ErrStaging = errors.New("staging is damaged")
	// ErrNewer is wrapped by Newer.
	ErrNewer = errors.New("upgrade citewalk")
)

// Newer returns the error for a format version that this program does not know.
func Newer(what string, has, reads int) error {
	return fmt.Errorf("%s has format version %d, and this citewalk reads version %d: %w", what, has, reads, ErrNewer)
}

// Mark returns an error that reads as err does, and also wraps kind.
func Mark(err, kind error) error { return marked{err, kind} }

type marked struct {
	error
	kind error
}

func (m marked) Unwrap() []error { return []error{m.error, m.kind} }
