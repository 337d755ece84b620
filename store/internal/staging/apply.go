package staging

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// ErrShrink is wrapped by the error of a change that would remove too much.
var ErrShrink = errors.New("over a tenth would be removed")

// Rules say how a batch applies.
type Rules struct {
	// Table is the table of the file of sources that brings the batch, or "".
	Table string
	// Complete makes the batch replace all that its Table brought, or without one, all that its
	// sources hold. It spares the records whose keys, or citing keys, are in Keep.
	Complete bool
	Keep     map[string]bool
	// LegacyCheckpoint names the checkpoint that format version 1 saved for the Table, if it did.
	LegacyCheckpoint string
	// NoDeletions leaves out the batch's own deletions.
	NoDeletions bool
	// AllowShrink lifts the refusal to remove over a tenth of a source.
	AllowShrink bool
	// Curated, if set, marks or unmarks the batch's sources.
	Curated *bool
	// Progress, if set, is told how many records have been compared.
	Progress func(done int)
	// Clash, if set, is told of each record that is staged under another id than its file gives
	// it, since a different work has that one.
	Clash func(file, given, id string)
}

// Outcome counts what a batch did. Each of its publications and links is added,
// changed or unchanged. Repeated ones lost to another version in the batch.
type Outcome struct {
	Added, Changed, Unchanged, Repeated, Deleted, Clashes int
}

// Apply merges b into staging, and syncs. Each record is replaced whole, so if
// Apply is interrupted, applying the same batch again finishes the work.
func (s *DB) Apply(ctx context.Context, b *Batch, rules Rules) (Outcome, error) {
	if err := s.roomToWrite(); err != nil {
		return Outcome{}, err
	}
	if !rules.AllowShrink && (rules.Complete || b.deletes) {
		if err := s.checkShrink(ctx, b, rules); err != nil {
			return Outcome{}, err
		}
	}
	if err := s.markCurated(b, rules.Curated); err != nil {
		return Outcome{}, err
	}
	if b.needsVersion3.Load() {
		s.State.Version = version
	}
	journal := s.openJournal()
	defer journal.close()
	revision := rand.Text()
	outcome, err := s.compare(ctx, b, rules, func(c *change) error {
		if c.visible {
			s.State.Revision = revision
		}
		journal.add(s.State.Checksum, c.key, c.stored, c.value)
		return s.write(c.key, c.stored, c.value)
	})
	if err := errors.Join(err, s.flush()); err != nil {
		return outcome, err
	}
	return outcome, s.reclaim()
}

func (s *DB) markCurated(b *Batch, curated *bool) error {
	changed := false
	for name := range b.sources {
		if source := s.State.source(name); curated != nil && source.Curated != *curated {
			source.Curated = *curated
			changed = true
		}
	}
	if !changed {
		return nil
	}
	s.State.Revision = rand.Text()
	return s.saveState()
}

// checkShrink compares the batch without writing, and fails if it would remove over a tenth
// of any source.
func (s *DB) checkShrink(ctx context.Context, b *Batch, rules Rules) error {
	removed := map[string]int{}
	rules.Progress, rules.Clash = nil, nil
	_, err := s.compare(ctx, b, rules, func(c *change) error {
		removed[string(sourceOf(c.key))] += c.removed
		return nil
	})
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(removed)) {
		source := s.State.source(name)
		total := source.Records + source.Links
		if 10*removed[name] > total {
			return fmt.Errorf("%w: %d of the %d records of %s", ErrShrink, removed[name], total, name)
		}
	}
	return nil
}
