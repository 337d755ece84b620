// Package lazy compiles patterns on first use. The readers have hundreds, and to compile them
// all would take longer than a query does.
package lazy

import (
	"regexp"
	"sync"
	"testing"
)

// Pattern returns a function that returns the compiled pattern. In a test it is compiled at once,
// so that a mistake in it cannot wait for a user's file.
func Pattern(pattern string) func() *regexp.Regexp {
	compiled := sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
	if testing.Testing() {
		compiled()
	}
	return compiled
}
