package bibtex

import "fmt"

// Macros and crossrefs repeat text, and each macro can double the last. So what they add is bounded.
const (
	// maxExpansion bounds what macros add to one entry.
	maxExpansion = 1 << 20
	// A file may grow by freeGrowth, and by growthFactor times its size.
	freeGrowth   = 16 << 20
	growthFactor = 32
)

var (
	errExpansion = fmt.Errorf("macros expand to more than the limit of %d MiB", maxExpansion>>20)
	errGrowth    = fmt.Errorf("macros and crossrefs add more than the limit of %d MiB plus %d times the file's size", freeGrowth>>20, growthFactor)
)

// A growth counts the bytes that were read of a file, and those that macros and crossrefs added.
type growth struct{ read, added int64 }

// check fails if the file has grown too much by the entry on that line.
func (g *growth) check(line int) error {
	if g.added > freeGrowth+growthFactor*g.read {
		return fmt.Errorf("line %d: %w", line, errGrowth)
	}
	return nil
}
