// Package ingest reads dumps and bibliographies as a stream of records. It
// detects the container, the text encoding and the format from the content.
package ingest

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/syntax/container"
	"github.com/citewalk/citewalk/ingest/record"
)

// Options adjust how input is read. The zero value detects everything.
type Options struct {
	// Source names the records' source. The default is the source that the
	// format implies, else the file's name up to the first dot.
	Source string
	// Format is one of Formats, to bypass detection.
	Format string
	// Strict reports a control character or undecodable byte as an Entry.Err even
	// where it costs no record. Otherwise such a byte is only Ignored.
	Strict bool
	// Progress, if set, is told of each further run of bytes taken from the input as stored.
	Progress func(bytes int64)
	// Bibliography says that the input is somebody's references, not a dump. If it is a draft
	// in LaTeX, Markdown or Typst, or a folder or an archive that holds one, the entries are
	// then just the works that the draft cites.
	Bibliography bool
	// MaxUnpackedBytes, if set, bounds what a compressed file, an archive or a document may
	// unpack to, and the memory that unpacking takes. It is for input from strangers.
	MaxUnpackedBytes int64
}

// ErrTooLarge is wrapped by the error for input that goes over Options.MaxUnpackedBytes.
var ErrTooLarge = container.ErrTooLarge

// An Entry is one item of a file. Exactly one of Record, Err and Ignored is set.
type Entry struct {
	File string // the path, followed by the member's name inside an archive
	Line int    // where the entry starts, from 1
	Key  string // its key as the file gives it, if it has one

	Record  *record.Record // the caller's to keep; Source and Key are never empty
	Err     error          // why the entry could not be read, without File and Line
	Ignored string         // what was passed over at no record's cost: "person", "malformed DOI"

	// NamedByFile says that the record's source is only the name of its file. Another file
	// of that name may then use the same key for another work.
	NamedByFile bool

	// Draft is what a paper says of itself, when the paper is read for its references: its
	// title and abstract, and any authors or identifiers. It comes in an entry of its own,
	// with Ignored set, ahead of the works that the paper cites.
	Draft *record.Record
	// Body is that paper's running text. It comes in an entry of its own, with Ignored set, after
	// the last of the works that the paper cites. Only Options.Bibliography brings it.
	Body *record.Body
	// Warning, in an entry with Ignored set, tells the user how the input was taken, where they
	// may have meant it otherwise.
	Warning string
}

// Fault returns Err, with the place and the key of the entry.
func (e *Entry) Fault() error {
	if e.Key == "" {
		return fmt.Errorf("%s:%d: %w", e.File, e.Line, e.Err)
	}
	return fmt.Errorf("%s:%d: record %.100s: %w", e.File, e.Line, e.Key, e.Err)
}

// ReadFile calls yield with each entry of the file or folder at path, in order;
// "-" is standard input. It stops at the first error from yield. Any other error
// names the file, the place and the cause, and means that entries may be missing.
func ReadFile(ctx context.Context, path string, opts Options, yield func(Entry) error) error {
	if path == "-" {
		return Read(ctx, "stdin", os.Stdin, opts, yield)
	}
	return read(ctx, opts, yield, func(ctx context.Context, r *reading) error { return r.path(ctx, path) })
}

// Read is like ReadFile for a stream. name stands in for the path. If Read
// returns an error, one last call of in.Read may still be under way.
func Read(ctx context.Context, name string, in io.Reader, opts Options, yield func(Entry) error) error {
	return read(ctx, opts, yield, func(ctx context.Context, r *reading) error { return r.stream(ctx, name, in) })
}

// Formats lists the names that Options.Format takes.
func Formats() []string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.Name
	}
	return names
}

func read(ctx context.Context, opts Options, yield func(Entry) error, walk func(context.Context, *reading) error) error {
	if err := record.CheckSource(opts.Source); err != nil {
		return fmt.Errorf("source name %w", err)
	}
	r := &reading{opts: opts, yield: yield}
	if opts.Format != "" {
		i := slices.Index(Formats(), strings.ToLower(opts.Format))
		if i < 0 {
			return fmt.Errorf("unknown input format %q; the formats are %s", opts.Format, strings.Join(Formats(), ", "))
		}
		r.format = &formats[i]
	}
	ctx, r.cancel = context.WithCancel(ctx)
	defer r.cancel()
	r.done = ctx.Done()
	err := walk(ctx, r)
	return cmp.Or(r.yieldErr, err)
}
