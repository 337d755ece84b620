package plain

import (
	"fmt"

	"github.com/citewalk/citewalk/ingest/internal/format"
)

const (
	// maxNamedUnused keeps a table of fifty columns from flooding the output.
	maxNamedUnused = 5
	// maxCountedUnused bounds the memory for a file in which every key is new.
	maxCountedUnused = 1000
)

// unusedNames reports, once each, the columns or keys of one file that hold a value
// that is not read. It names the first few and only counts the others.
type unusedNames struct {
	out  format.Sink
	noun string // "column" or "key"
	seen map[string]bool
}

func newUnusedNames(out format.Sink, noun string) *unusedNames {
	return &unusedNames{out: out, noun: noun, seen: map[string]bool{}}
}

func (u *unusedNames) note(name string) {
	if u.seen[name] || len(u.seen) == maxCountedUnused {
		return
	}
	u.seen[name] = true
	if len(u.seen) > maxNamedUnused {
		u.out.Ignore("unused " + u.noun + " of another name")
		return
	}
	u.out.Ignore(fmt.Sprintf("unused %s %.40q", u.noun, name))
}
