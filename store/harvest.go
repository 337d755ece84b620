package store

import (
	"context"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/store/internal/staging"
)

// Stage is Ingest for entries that are already read, such as a page of a harvest.
// They are on disk when it returns. Even without entries, the next checkpoint counts as one of opts.Source.
func (w *Writer) Stage(ctx context.Context, entries []ingest.Entry, opts IngestOptions) (Counts, error) {
	if len(entries) == 0 {
		if opts.Source != "" {
			*w.sinceCheckpoint = append(*w.sinceCheckpoint, opts.Source)
		}
		return Counts{}, nil
	}
	in := intake{opts: opts, batch: staging.NewBatch(w.path(workDir), runBytes)}
	defer in.batch.Close()
	input := &fileInput{intake: &in, Input: in.batch.Input(0)}
	for _, e := range entries {
		if err := input.take(e); err != nil {
			return Counts{}, err
		}
	}
	err := w.apply(ctx, &in, true)
	return in.counts, err
}

// Checkpoint returns what SaveCheckpoint last saved under name, or nil.
func (w *Writer) Checkpoint(name string) ([]byte, error) {
	db, err := w.staging()
	if err != nil {
		return nil, err
	}
	return db.Checkpoint(name)
}

// SaveCheckpoint notes how far a source has been read. The note is kept in staging, so it
// reaches the disk only after the records staged before it, and is removed with them.
func (w *Writer) SaveCheckpoint(name string, state []byte) error {
	db, err := w.staging()
	if err != nil {
		return err
	}
	sources := *w.sinceCheckpoint
	*w.sinceCheckpoint = nil
	return db.SaveCheckpoint(name, state, sources)
}
