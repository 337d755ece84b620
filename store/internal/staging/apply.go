package staging

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/dgraph-io/badger/v4"
)

// ErrShrink is wrapped by the error of a change that would remove too much.
var ErrShrink = errors.New("over a tenth would be removed")

// Rules say how a batch applies.
type Rules struct {
	// Complete removes from the batch's sources the records that it lacks,
	// except those whose keys, or citing keys, are in Spare.
	Complete bool
	Spare    map[string]bool
	// NoDeletions leaves out the batch's own deletions.
	NoDeletions bool
	// AllowShrink lifts the refusal to remove over a tenth of a source.
	AllowShrink bool
	// Curated, if set, marks or unmarks the batch's sources.
	Curated *bool
	// Progress, if set, is told how many records have been compared.
	Progress func(done int)
}

// Outcome counts what a batch did. Each of its publications and links is added,
// changed or unchanged. Repeated ones lost to another version in the batch.
type Outcome struct {
	Added, Changed, Unchanged, Repeated, Deleted int
}

// Apply merges b into staging, and syncs. Each record is replaced whole, so if
// Apply is interrupted, applying the same batch again finishes the work.
func (s *DB) Apply(ctx context.Context, b *Batch, rules Rules) (Outcome, error) {
	if err := s.roomToWrite(); err != nil {
		return Outcome{}, err
	}
	if !s.compacting {
		if err := s.reopen(true); err != nil {
			return Outcome{}, err
		}
	}
	if !rules.AllowShrink && (rules.Complete || b.deletes) {
		if err := s.checkShrink(ctx, b, rules); err != nil {
			return Outcome{}, err
		}
	}
	for name := range b.sources {
		if source := s.State.source(name); rules.Curated != nil && source.Curated != *rules.Curated {
			source.Curated, s.State.Revision = *rules.Curated, rand.Text()
			if err := s.saveState(); err != nil {
				return Outcome{}, err
			}
		}
	}
	revision := rand.Text()
	outcome, err := s.compare(ctx, b, rules, func(key, stored, value []byte) error {
		s.State.Revision = revision
		return s.write(key, stored, value)
	})
	if err := errors.Join(err, s.flush()); err != nil {
		return outcome, err
	}
	return outcome, s.reclaim()
}

func (s *DB) checkShrink(ctx context.Context, b *Batch, rules Rules) error {
	removed := map[string]int{}
	rules.Progress = nil
	_, err := s.compare(ctx, b, rules, func(key, stored, value []byte) error {
		if isLive(stored) && !isLive(value) {
			removed[string(sourceOf(key))]++
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(removed)) {
		if source := s.State.source(name); 10*removed[name] > source.Records+source.Links {
			return fmt.Errorf("%w: %d of the %d records of %s", ErrShrink, removed[name], source.Records+source.Links, name)
		}
	}
	return nil
}

// compare walks the batch and staging side by side, and calls change for each key
// whose value must change. A nil value is an absent one.
func (s *DB) compare(ctx context.Context, b *Batch, rules Rules, change func(key, stored, value []byte) error) (Outcome, error) {
	c := comparison{rules: rules, sources: b.sources, change: change}
	c.start(s.db, []byte{linkPrefix})
	defer c.stop()
	done, size := 0, 0
	err := b.latest(func(key, value []byte, losers int) error {
		c.Repeated += losers
		c.Unchanged += losers
		if done += 1 + losers; rules.Progress != nil && done%1024 <= losers {
			rules.Progress(done)
		}
		if err := c.advance(ctx, key); err != nil {
			return err
		}
		if size += len(key) + len(value); size > reopenBytes {
			c.stop()
			if err := s.reopen(true); err != nil {
				return err
			}
			c.start(s.db, key)
			size = 0
		}
		return c.offer(key, value)
	})
	if err == nil {
		err = c.advance(ctx, []byte{recordPrefix + 1})
	}
	return c.Outcome, err
}

type comparison struct {
	Outcome
	txn     *badger.Txn
	it      *badger.Iterator
	stored  []byte
	rules   Rules
	sources map[string]bool
	change  func(key, stored, value []byte) error
}

func (c *comparison) start(db *badger.DB, key []byte) {
	c.txn = db.NewTransaction(false)
	c.it = c.txn.NewIterator(badger.IteratorOptions{})
	c.it.Seek(key)
}

// stop may be called twice.
func (c *comparison) stop() {
	c.it.Close()
	c.txn.Discard()
}

// advance moves the iterator to the first stored key that is not before key,
// removing on the way what a complete batch lacks.
func (c *comparison) advance(ctx context.Context, key []byte) (err error) {
	const cheaperToSeek = 16
	for steps := 0; c.it.Valid() && bytes.Compare(c.it.Item().Key(), key) < 0 && ctx.Err() == nil; steps++ {
		if !c.rules.Complete && steps == cheaperToSeek {
			c.it.Seek(key)
			break
		}
		passed := c.it.Item().Key()
		source := sourceOf(passed)
		if c.rules.Complete && !c.sources[string(source)] {
			c.it.Seek(append(bytes.Clone(passed[:1+len(source)]), ':'+1))
			continue
		}
		if c.rules.Complete && !c.rules.Spare[string(recordKeyOf(passed))] {
			if c.stored, err = c.it.Item().ValueCopy(c.stored); err != nil {
				return err
			}
			if isLive(c.stored) {
				c.Deleted++
				if err := c.change(passed, c.stored, nil); err != nil {
					return err
				}
			}
		}
		c.it.Next()
	}
	return ctx.Err()
}

// offer decides between the batch's value for key and the stored one.
func (c *comparison) offer(key, value []byte) (err error) {
	var stored []byte
	if c.it.Valid() && bytes.Equal(c.it.Item().Key(), key) {
		if c.stored, err = c.it.Item().ValueCopy(c.stored); err != nil {
			return err
		}
		stored = c.stored
		c.it.Next()
	}
	value = kept(value)
	switch live := isLive(value); {
	case bytes.Equal(value, stored) || older(value, stored) || !live && c.rules.NoDeletions:
		c.Unchanged += btoi(live)
		return nil
	case !live:
		c.Deleted += btoi(isLive(stored))
	case isLive(stored):
		c.Changed++
	default:
		c.Added++
	}
	return c.change(key, stored, value)
}
