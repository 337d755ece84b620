package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/citewalk/citewalk/store/internal/staging"
)

// runBytes is how much of an ingest is held in memory before it is spilt to disk.
var runBytes = 16 << 20

// IngestOptions adjust Ingest.
type IngestOptions struct {
	// Source and Format are as in ingest.Options.
	Source, Format string
	// Curated, if set, says whether the sources of these files are trusted to hold
	// no accidental duplicates. It is remembered. Some, such as DBLP, start so.
	Curated *bool
	// Table, if set, names the recurring job that brings the records, such as a table in the
	// file of sources. It owns them.
	Table string
	// Complete says that the files are the whole of their sources, so that staged records and
	// fields which they lack are removed. With a Table they are the whole of that table, and a
	// record is removed only if the table brought it and nothing else did.
	Complete bool
	// LegacyCheckpoint names the checkpoint that format version 1, which knew no tables, saved
	// after each complete ingest of this Table. It tells which of that version's records the
	// table brought.
	LegacyCheckpoint string
	// AllowShrink lets the call remove over a tenth of a source.
	AllowShrink bool
	// Strict makes the first record that cannot be read fail the call, before
	// anything is staged.
	Strict bool

	// Warn, if set, is told of each skipped record and each clash, one call at a time.
	Warn     func(error)
	Progress Progress
}

// Counts are the totals of an ingest. Read = Added + Changed + Unchanged.
type Counts struct {
	Read      int `json:"read"` // publications and lone citations read whole
	Added     int `json:"added"`
	Changed   int `json:"changed"`
	Unchanged int `json:"unchanged"` // equal to the staged version, or outdated
	Deleted   int `json:"deleted"`
	Skipped   int `json:"skipped"` // could not be read

	Links    int            `json:"links,omitempty"`    // of those read, the lone citations
	Repeated int            `json:"repeated,omitempty"` // of the unchanged, those whose id came again in this call
	Clashes  int            `json:"clashes,omitempty"`  // of those read, the ones that got another id, since a different work has theirs
	Ignored  map[string]int `json:"ignored,omitempty"`  // entries that are no publication, by what they are
}

// Ingest stages the records of files and folders; "-" is standard input.
//
// If a file cannot be read to its end, the records that were read whole are still
// staged, nothing is deleted, and the counts come with the error.
func (w *Writer) Ingest(ctx context.Context, paths []string, opts IngestOptions) (Counts, error) {
	in := intake{opts: opts, batch: staging.NewBatch(w.Scratch(), runBytes), total: sizeOf(paths)}
	defer in.batch.Close()

	group, readCtx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	faults := make([]error, len(paths))
	for i, path := range paths {
		group.Go(func() error {
			var fatal error
			faults[i], fatal = in.read(readCtx, i, path)
			if opts.Strict && fatal == nil {
				return faults[i]
			}
			return fatal
		})
	}
	if err := group.Wait(); err != nil || ctx.Err() != nil {
		return Counts{}, cmp.Or(ctx.Err(), err)
	}
	fault := errors.Join(faults...)
	if fault != nil && in.counts.Read == 0 {
		return in.counts, fault
	}
	err := w.apply(ctx, &in, fault == nil)
	return in.counts, errors.Join(fault, err)
}

// apply stages what was read. whole says that no file failed.
func (w *Writer) apply(ctx context.Context, in *intake, whole bool) error {
	db, err := w.staging()
	if err != nil {
		return err
	}
	complete := in.opts.Complete && whole
	if complete && in.keyless > 0 {
		complete = false
		in.warn(fmt.Errorf("absent records are kept, since %d skipped records have no readable id and may be among them", in.keyless))
	}
	wd, _ := os.Getwd() // without it the paths stay whole
	outcome, err := db.Apply(ctx, in.batch, staging.Rules{
		Table:            in.opts.Table,
		LegacyCheckpoint: in.opts.LegacyCheckpoint,
		Complete:         complete,
		Keep:             in.skippedKeys,
		NoDeletions:      !whole,
		AllowShrink:      in.opts.AllowShrink,
		Curated:          in.opts.Curated,
		Progress:         func(done int) { in.opts.Progress.Report("staging records", done, in.counts.Read) },
		Clash: func(file, given, id string) {
			in.warn(fmt.Errorf("%s: %.100s %w, so this one is %.110s", shortPath(wd, file), given, errClash, id))
		},
	})
	*w.sinceCheckpoint = append(*w.sinceCheckpoint, in.batch.Sources()...)
	if err != nil { // the outcome may count changes that were never committed
		return errors.Join(err, w.closeStaging())
	}
	c := &in.counts
	c.Added = outcome.Added
	c.Changed = outcome.Changed
	c.Unchanged = outcome.Unchanged
	c.Repeated = outcome.Repeated
	c.Deleted = outcome.Deleted
	c.Clashes = outcome.Clashes
	return w.saveSources()
}

var errClash = errors.New("names a different work already")

// shortPath returns a file's path from the working folder, if it is below that.
func shortPath(wd, file string) string {
	return strings.TrimPrefix(file, wd+string(filepath.Separator))
}
