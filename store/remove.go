package store

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/staging"
)

// A Removal says what to take out of staging. Exactly one of Source, Table and IDs is set.
type Removal struct {
	Source string
	// Table is as in IngestOptions. A record that something else brought too stays.
	Table string
	// IDs are those of records. If one names none, nothing is removed.
	IDs []string
	// AllowShrink lets the call remove over a tenth of a source.
	AllowShrink bool
}

// Remove returns how many records and lone citations it removed. Removing a source or a table
// also drops the checkpoints that were saved for its records.
func (w *Writer) Remove(ctx context.Context, r Removal) (int, error) {
	if _, err := w.Staged(); errors.Is(err, ErrNoRecords) {
		return 0, w.forgetSource(r.Source, err)
	} else if err != nil {
		return 0, err
	}
	batch := staging.NewBatch(w.Scratch(), runBytes)
	defer batch.Close()
	var outcome staging.Outcome
	var err error
	staged := describe(&w.db.State)
	switch source := w.db.State.Sources[r.Source]; {
	case len(r.IDs) > 0 && r.Source+r.Table == "":
		if err := w.addDeletions(batch, r.IDs); err != nil {
			return 0, err
		}
		outcome, err = w.db.Apply(ctx, batch, staging.Rules{AllowShrink: r.AllowShrink})
	case len(r.IDs) > 0 || (r.Source == "") == (r.Table == ""):
		return 0, errors.New("a removal names one of a source, a table and some records")
	case r.Source != "" && (source == nil || source.Records+source.Links == 0):
		return 0, w.forgetSource(r.Source, fmt.Errorf("no source is named %q", r.Source))
	case r.Table != "" && staged.Tables[r.Table] == nil:
		return 0, fmt.Errorf("no table named %q has any records", r.Table)
	default:
		outcome, err = w.db.Empty(ctx, batch, r.Source, r.Table, r.AllowShrink)
	}
	if err != nil {
		return outcome.Deleted, errors.Join(err, w.closeStaging())
	}
	return outcome.Deleted, w.saveSources()
}

// forgetSource drops the checkpoints that harvests left for a source without records. If there are
// none, it returns otherwise.
func (w *Writer) forgetSource(source string, otherwise error) error {
	if w.db == nil {
		return otherwise
	}
	dropped, err := w.db.DropCheckpoints(map[string]bool{source: true})
	if dropped || err != nil {
		return err
	}
	return otherwise
}

// addDeletions takes each id as it is written, and failing that as an identifier in any form.
func (w *Writer) addDeletions(batch *staging.Batch, ids []string) error {
	input := batch.Input(0)
	for _, id := range ids {
		var found bool
		for _, full := range []string{id, record.ParseID(id)} {
			source, key, _ := strings.Cut(full, ":")
			var err error
			if found, err = w.db.Has(source, key); err != nil {
				return err
			}
			if found {
				if err := input.Add(&record.Record{Kind: record.Deletion, Source: source, Key: key}); err != nil {
					return err
				}
				break
			}
		}
		if !found {
			return fmt.Errorf("no record has the id %q, so nothing was removed; a record's id is SOURCE:KEY", id)
		}
	}
	return nil
}
