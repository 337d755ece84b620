package staging

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"

	"github.com/dgraph-io/badger/v4"
)

// A change is a new value for a key. A nil value is an absent one.
type change struct {
	key, stored, value []byte
	// removed is how many live works go.
	removed int
	// visible says that a build would see a difference, which it does not if only origins change.
	visible bool
}

// compare walks the batch and staging side by side, and calls apply for each change.
func (s *DB) compare(ctx context.Context, b *Batch, rules Rules, apply func(*change) error) (Outcome, error) {
	c := comparison{rules: rules, apply: apply, completeSources: maps.Clone(b.sources), movedFiles: map[string]bool{}}
	maps.Copy(c.completeSources, s.State.sourcesOfTable(rules.Table))
	var err error
	if c.legacyUntil, err = s.checkpointTime(rules.LegacyCheckpoint); err != nil {
		return Outcome{}, err
	}
	c.start(s.db, []byte{linkPrefix})
	defer c.stop()
	const progressEvery = 1024
	done, size := 0, 0
	err = b.each(func(key []byte, arrivals []Arrival) error {
		done += len(arrivals)
		if rules.Progress != nil && done%progressEvery < len(arrivals) {
			rules.Progress(done)
		}
		if err := c.advance(ctx, key); err != nil {
			return err
		}
		size += len(key) + len(arrivals[0].Encoded)
		if size > reopenBytes {
			c.stop()
			if err := s.reopen(); err != nil {
				return err
			}
			c.start(s.db, key)
			size = 0
		}
		return c.updateKey(ctx, key, arrivals)
	})
	if err == nil {
		err = c.advance(ctx, []byte{recordPrefix + 1}) // past the last record
	}
	return c.Outcome, err
}

// sourcesOfTable returns the sources that hold something which a table brought.
func (s *State) sourcesOfTable(table string) map[string]bool {
	fed := map[string]bool{}
	for name, source := range s.Sources {
		if source.Tables[table] > 0 {
			fed[name] = true
		}
	}
	return fed
}

// A comparison is one pass over staging, in step with a sorted batch.
type comparison struct {
	Outcome
	txn    *badger.Txn
	it     *badger.Iterator
	stored []byte
	rules  Rules
	apply  func(*change) error
	// completeSources are the sources from which a complete batch removes what it lacks.
	completeSources map[string]bool
	movedFiles      map[string]bool // the answers of moved so far
	legacyUntil     uint64          // the checkpointTime of Rules.LegacyCheckpoint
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
func (c *comparison) advance(ctx context.Context, key []byte) error {
	const cheaperToSeek = 16
	for steps := 0; c.it.Valid() && bytes.Compare(c.it.Item().Key(), key) < 0 && ctx.Err() == nil; steps++ {
		passed := c.it.Item().Key()
		source := sourceOf(passed)
		switch {
		case !c.rules.Complete && steps == cheaperToSeek:
			c.it.Seek(key)
		case !c.rules.Complete:
			c.it.Next()
		case !c.completeSources[string(source)]:
			c.it.Seek(append(bytes.Clone(passed[:1+len(source)]), ':'+1)) // past this source's keys
		default:
			if err := c.updateKey(ctx, bytes.Clone(passed), nil); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// updateKey applies the batch's arrivals for a key, if it has any, and moves the iterator past the key.
func (c *comparison) updateKey(ctx context.Context, key []byte, arrivals []Arrival) (err error) {
	ch := change{key: key}
	var written uint64
	if c.it.Valid() && bytes.Equal(c.it.Item().Key(), key) {
		if c.stored, err = c.it.Item().ValueCopy(c.stored); err != nil {
			return err
		}
		ch.stored = c.stored
		written = c.it.Item().Version()
		c.it.Next()
	}
	if c.rules.NoDeletions {
		arrivals = slices.DeleteFunc(arrivals, func(a Arrival) bool { return !isLive(a.Encoded) })
	}
	u := keyUpdate{arrivals: arrivals, table: c.rules.Table, moved: c.moved}
	if u.works, err = decodeWorks(ch.stored); err != nil {
		return err
	}
	u.complete = c.rules.Complete && !c.rules.Keep[string(recordKeyOf(key))]
	u.ownsLegacy = c.ownsLegacy(&u, written)
	before := map[string][]byte{}
	for _, w := range u.works {
		before[w.tag] = w.record()
	}
	if err := u.apply(ctx); err != nil {
		return err
	}
	c.count(&u, before, &ch)
	ch.value = u.works.encode()
	if bytes.Equal(ch.value, ch.stored) {
		return nil
	}
	if len(ch.value) > maxValue {
		return fmt.Errorf("the %d works with the id %.100s take over %d MB together: give them ids of their own", len(u.works), key[1:], maxValue>>20)
	}
	// What a reference or a lone citation means can depend on the files that it came from.
	ch.visible = ch.visible || u.works.hasTags() || key[0] == linkPrefix
	return c.apply(&ch)
}

// ownsLegacy reports whether a complete batch speaks for what format version 1 staged under a key,
// whose value was written at the given time by Badger's clock.
//
// That version kept no origins. But it left a complete table's sources with nothing but the table's
// records, and then saved a checkpoint. So what is older than the checkpoint is the table's. What
// came later is not, unless the table has the key too: there was then one work to a key.
func (c *comparison) ownsLegacy(u *keyUpdate, written uint64) bool {
	if u.table == "" {
		return true
	}
	if c.legacyUntil == 0 {
		return false
	}
	isOfTable := func(w *work) bool {
		return slices.ContainsFunc(w.origins(), func(o origin) bool { return o.table == u.table })
	}
	return written < c.legacyUntil || len(u.arrivals) > 0 || slices.ContainsFunc(u.works, isOfTable)
}

// count adds the effect of an update to the outcome and to ch. before has the record that each
// tag had before the update, and is used up.
func (c *comparison) count(u *keyUpdate, before map[string][]byte, ch *change) {
	arrived := map[string]bool{}
	for i, w := range u.placed {
		a := &u.arrivals[i]
		if !isLive(a.Encoded) {
			continue
		}
		c.Repeated += btoi(arrived[w.tag])
		c.Unchanged++ // until its work proves added or changed
		arrived[w.tag] = true
		if w.tag != a.Tag {
			c.clash(a, ch.key, w.tag)
		}
	}
	var added, changed, removed int
	for _, w := range u.works {
		was, now := before[w.tag], w.record()
		delete(before, w.tag)
		if bytes.Equal(was, now) {
			continue
		}
		ch.visible = true
		switch {
		case !isLive(now):
			removed += btoi(isLive(was))
		case !arrived[w.tag]:
		case isLive(was):
			changed++
		default:
			added++
		}
	}
	for _, was := range before {
		ch.visible = true
		removed += btoi(isLive(was))
	}
	// A work that left one id and came under another has only changed.
	renamed := min(added, removed)
	ch.removed = removed - renamed
	c.Added += added - renamed
	c.Changed += changed + renamed
	c.Unchanged -= added + changed
	c.Deleted += ch.removed
}

func (c *comparison) clash(a *Arrival, key []byte, tag string) {
	c.Clashes++
	if c.rules.Clash != nil {
		id := string(key[1:])
		c.rules.Clash(a.File, id, id+tag)
	}
}

// moved reports whether nothing is at a file's path any more.
func (c *comparison) moved(file string) bool {
	if _, known := c.movedFiles[file]; !known {
		_, err := os.Stat(file)
		c.movedFiles[file] = file != "" && file != Stdin && errors.Is(err, fs.ErrNotExist)
	}
	return c.movedFiles[file]
}
