package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/staging"
)

// runBytes is how much of an ingest is held in memory before it is spilt to disk.
var runBytes = 16 << 20

// IngestOptions adjust Ingest.
type IngestOptions struct {
	// Source and Format are as in ingest.Options.
	Source, Format string
	// Curated, if set, says whether the sources of these files are trusted to hold
	// no accidental duplicates. It is remembered. DBLP, arXiv and HAL start so.
	Curated *bool
	// Complete says that the files are the whole of their sources, so that staged
	// records which they lack are removed.
	Complete bool
	// AllowShrink lets the call remove over a tenth of a source.
	AllowShrink bool
	// Strict makes the first record that cannot be read fail the call, before
	// anything is staged.
	Strict bool

	// Warn, if set, is told of each skipped record, one call at a time.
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
			if faults[i], fatal = in.read(readCtx, i, path); opts.Strict && fatal == nil {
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
	if complete && in.nameless > 0 {
		complete = false
		in.warn(fmt.Errorf("absent records are kept, since %d skipped records have no readable id and may be among them", in.nameless))
	}
	outcome, err := db.Apply(ctx, in.batch, staging.Rules{
		Complete:    complete,
		Spare:       in.spare,
		NoDeletions: !whole,
		AllowShrink: in.opts.AllowShrink,
		Curated:     in.opts.Curated,
		Progress:    func(done int) { in.opts.Progress.Report("staging records", done, in.counts.Read) },
	})
	c := &in.counts
	c.Added, c.Changed, c.Unchanged, c.Repeated, c.Deleted = outcome.Added, outcome.Changed, outcome.Unchanged, outcome.Repeated, outcome.Deleted
	if err != nil {
		return errors.Join(err, w.closeStaging())
	}
	return w.saveSources()
}

// An intake reads files into a batch, several at a time.
type intake struct {
	opts  IngestOptions
	batch *staging.Batch
	total int64
	done  atomic.Int64

	mu       sync.Mutex
	counts   Counts
	spare    map[string]bool // keys of skipped records, which are not absent
	nameless int             // skipped records without a key
}

// read returns as fault what is wrong with the input, and as fatal what must
// stop the whole ingest.
func (in *intake) read(ctx context.Context, n int, path string) (fault, fatal error) {
	input := in.batch.Input(n)
	opts := ingest.Options{Source: in.opts.Source, Format: in.opts.Format, Strict: in.opts.Strict, Progress: func(bytes int64) {
		if done := in.done.Add(bytes); in.opts.Progress != nil {
			in.opts.Progress("reading bytes", done, in.total)
		}
	}}
	fault = ingest.ReadFile(ctx, path, opts, func(e ingest.Entry) error {
		if e.Record != nil {
			e.Err = staging.Check(e.Record)
		}
		if fatal = in.count(e); fatal == nil && e.Record != nil && e.Err == nil {
			fatal = input.Add(e.Record)
		}
		return fatal
	})
	return fault, fatal
}

func (in *intake) count(e ingest.Entry) error {
	in.mu.Lock()
	defer in.mu.Unlock()
	c := &in.counts
	switch {
	case e.Err != nil:
		return in.skip(e)
	case e.Record == nil:
		if c.Ignored == nil {
			c.Ignored = map[string]int{}
		}
		c.Ignored[e.Ignored]++
	case e.Record.Kind == record.Link:
		c.Read++
		c.Links++
	case e.Record.Kind == record.Publication:
		c.Read++
	}
	return nil
}

func (in *intake) skip(e ingest.Entry) error {
	err := e.Fault()
	if in.opts.Strict {
		return err
	}
	in.counts.Skipped++
	in.warn(err)
	switch {
	case e.Key == "":
		in.nameless++
	case in.opts.Complete:
		if in.spare == nil {
			in.spare = map[string]bool{}
		}
		in.spare[e.Key] = true
	}
	return nil
}

func (in *intake) warn(err error) {
	if in.opts.Warn != nil {
		in.opts.Warn(err)
	}
}

// sizeOf returns the bytes under paths, or zero if that cannot be known.
func sizeOf(paths []string) (total int64) {
	for _, path := range paths {
		err := filepath.WalkDir(path, func(name string, _ fs.DirEntry, _ error) error {
			info, err := os.Stat(name)
			if err == nil && !info.IsDir() {
				total += info.Size()
			}
			return err
		})
		if err != nil {
			return 0
		}
	}
	return total
}
