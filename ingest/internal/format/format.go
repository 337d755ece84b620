// Package format is the contract between package ingest and the reader of each
// file format.
package format

import (
	"io"

	"github.com/citewalk/citewalk/ingest/record"
)

// A Format recognises and reads one kind of file.
type Format struct {
	// Name is what --input-format calls it.
	Name string

	// Detect reports whether a file that starts with head is in this format.
	// head is decoded text, and may stop in the middle of a record.
	Detect func(head []byte) bool

	// Read streams the file's records into out. The text in is valid UTF-8 with
	// \n line ends. A fault in one record goes to out.Skip, and reading goes on.
	// Read returns an error if the file as a whole cannot be trusted, as when it
	// is cut short, and passes on any error from in or out.
	Read func(in io.Reader, out Sink) error

	// ReadKeepingSources, if set, takes the place of Read when the user names no
	// source. It lets each record state its own.
	ReadKeepingSources func(in io.Reader, out Sink) error
}

// A Sink takes what a reader finds. Lines count from 1 and are where the record starts.
type Sink interface {
	// Record takes ownership of r, and tidies its white space. A reader leaves
	// Source empty if the format does not imply one, and Key if the entry has none.
	// It gives Date as the file writes it, in any form that scalar.Date reads.
	Record(line int, r *record.Record) error

	// Skip reports a record that could not be read. key is its key, if known.
	Skip(line int, key string, cause error) error

	// Ignore counts a sound entry that is no publication, such as a "person", or
	// a value that a record can do without, such as a "malformed DOI".
	Ignore(what string)
}
