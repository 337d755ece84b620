package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/store/internal/staging"
)

const runsFile = "runs.json"

// Stage is Ingest for entries that are already read, such as a page of a harvest.
// They are on disk when it returns.
func (w *Writer) Stage(ctx context.Context, entries []ingest.Entry, opts IngestOptions) (Counts, error) {
	if len(entries) == 0 {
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

// SaveCheckpoint notes how far a source has been read. The note is kept in staging,
// so it is on disk only if all that was staged before it is, and goes when that goes.
func (w *Writer) SaveCheckpoint(name string, state []byte) error {
	db, err := w.staging()
	if err != nil {
		return err
	}
	sources := w.unvouched
	w.unvouched = nil
	return db.SaveCheckpoint(name, state, sources)
}

// A Run says how a recurring task, such as the harvest of one source, last went.
type Run struct {
	Name        string    `json:"name"`
	LastRun     time.Time `json:"last_run"`
	LastSuccess time.Time `json:"last_success,omitzero"`
	Error       string    `json:"error,omitempty"` // of the last run
}

// SaveRuns replaces what ReadRuns returns.
func (w *Writer) SaveRuns(runs []Run) error {
	b, err := json.MarshalIndent(runs, "", "  ")
	if err != nil {
		return err
	}
	return w.writePrivate(runsFile, append(b, '\n'))
}

// ReadRuns returns the runs that were last saved in a data folder, without the lock.
func ReadRuns(dir string) (runs []Run, err error) {
	b, path, err := readPrivate(dir, runsFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(b, &runs); err != nil {
		return nil, fmt.Errorf("read %s: %w", path, err)
	}
	return runs, nil
}
