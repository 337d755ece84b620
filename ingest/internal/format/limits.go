package format

import "fmt"

// The limits that every reader enforces. They are far above real data: a paper
// with 5,000 authors and 10,000 references takes a few megabytes.
const (
	// MaxRecordBytes bounds the text of one record.
	MaxRecordBytes = 64 << 20
	// MaxDepth bounds the nesting of elements, brackets or braces in one record.
	MaxDepth = 256
	// MaxAbstractBytes is the most of an abstract that is kept.
	MaxAbstractBytes = 10_000
	// HeadBytes is how much of a longer file Detect is shown.
	HeadBytes = 64 << 10
)

// The causes that readers give for going over a limit.
var (
	ErrTooLarge = fmt.Errorf("record is larger than the limit of %d MiB", MaxRecordBytes>>20)
	ErrTooDeep  = fmt.Errorf("record is nested deeper than the limit of %d levels", MaxDepth)
)
