// Package ingest reads dumps and bibliographies as a stream of records. It
// detects the container, the text encoding and the format from the content.
package ingest

import (
	"context"
	"errors"
	"io"

	"github.com/citewalk/citewalk/ingest/record"
)

// Options adjust how input is read. The zero value detects everything.
type Options struct {
	// Source names the records' source. The default is the source that the
	// format implies, else the file's name up to the first dot.
	Source string
	// Format is one of Formats, to bypass detection.
	Format string
	// Progress, if set, is told of each further run of bytes taken from the input as stored.
	Progress func(bytes int64)
}

// An Entry is one item of a file. Exactly one of Record, Err and Ignored is set.
type Entry struct {
	File string // the path, followed by the member's name inside an archive
	Line int    // where the entry starts, from 1
	Key  string // its key as the file gives it, if it has one

	Record  *record.Record // the caller's to keep; Source and Key are never empty
	Err     error          // why the entry could not be read, without File and Line
	Ignored string         // what it is, if sound but no publication: "person"
}

// ReadFile calls yield with each entry of the file or folder at path, in order;
// "-" is standard input. It stops at the first error from yield. Any other error
// names the file, the place and the cause, and means that entries may be missing.
func ReadFile(ctx context.Context, path string, opts Options, yield func(Entry) error) error {
	return errors.ErrUnsupported
}

// Read is like ReadFile for a stream. name stands in for the path.
func Read(ctx context.Context, name string, in io.Reader, opts Options, yield func(Entry) error) error {
	return errors.ErrUnsupported
}

// Formats lists the names that Options.Format takes.
func Formats() []string { return nil }
