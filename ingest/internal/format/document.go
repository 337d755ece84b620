package format

import (
	"context"

	"github.com/citewalk/citewalk/ingest/record"
)

// A DocumentReader reads a kind of file that is not text, such as a PDF. It is given the
// whole file, and reports faults as Format.Read does. The line of a record is its page,
// paragraph or row.
type DocumentReader func(ctx context.Context, content []byte, out DraftSink) error

// A DraftSink is a Sink for a paper, of which the records are the works that it cites.
type DraftSink interface {
	Sink
	// Draft takes what the paper says of itself: its title and abstract, and any authors
	// or identifiers. It is called at most once, before the first record.
	Draft(r *record.Record) error
	// WantsBody reports whether the sentences will be used. If not, a reader may leave them out.
	WantsBody() bool
	// Body ends the paper that Draft began, and takes its sentences, which may be none. Their
	// markers point to the very records that were given to Record. A sentence without a File is
	// in the sink's own.
	Body(sentences []record.Sentence) error
	// Warn tells the user how the input was taken, where they may have meant it otherwise.
	Warn(warning string)
}

// ReadPDF is set by package ingest/pdf. It is nil in a program that does not import that
// package, and so does not carry the PDF library.
var ReadPDF DocumentReader
