package staging

import (
	"errors"
	"maps"
	"slices"
	"strings"
)

// ErrUnknownChanges says that only Each can tell what staging now holds.
var ErrUnknownChanges = errors.New("staging cannot say what changed")

// Changes are the differences between what Each would visit now, and what it visited earlier.
// They are valid until the next write.
type Changes struct {
	// Records are the publications and tombstones that may differ, in the order of their ids.
	Records []Changed

	resolver *resolver
}

// A Changed is the present state of one id.
type Changed struct {
	ID string
	// Encoded is nil if nothing has the id any more.
	Encoded []byte
}

// Since returns the changes since State.Checksum had the given value, or ErrUnknownChanges.
//
// A work with a tag decides what the references of other records mean. So the changes are unknown
// if a changed key has such a work. Untags finds the keys that had one.
func (s *DB) Since(checksum uint64) (*Changes, error) {
	values, err := s.readJournal(checksum)
	if err != nil {
		return nil, err
	}
	c := new(Changes)
	if c.resolver, err = s.newResolver(); err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if key[0] != recordPrefix {
			continue
		}
		works, err := decodeWorks(values[key])
		if err != nil || works.hasTags() {
			return nil, ErrUnknownChanges
		}
		changed := Changed{ID: key[1:]}
		if len(works) > 0 {
			changed.Encoded = c.resolver.record(sourceOf([]byte(key)), works[0])
		}
		c.Records = append(c.Records, changed)
	}
	return c, nil
}

// Untags reports whether an id that Each visited earlier has a tag, and its key has changed. The
// changes are then incomplete.
func (c *Changes) Untags(id []byte) bool {
	if len(id) <= tagLength || id[len(id)-tagLength] != '~' {
		return false
	}
	untagged := string(id[:len(id)-tagLength])
	_, changed := slices.BinarySearchFunc(c.Records, untagged, func(r Changed, id string) int { return strings.Compare(r.ID, id) })
	return changed
}

// Record returns the publication that has an id, as Each would visit it, or nil. Calls may be concurrent.
func (c *Changes) Record(id string) ([]byte, error) {
	source, key, _ := strings.Cut(id, ":")
	_, tag := cutTag(key)
	w := c.resolver.crowded[id]
	if w == nil || !w.isLive() {
		works, err := c.resolver.db.liveWorks(source, key)
		w = works.tagged(tag)
		if w == nil {
			return nil, err
		}
	}
	return withTag(c.resolver.record([]byte(source), w), tag), nil
}

// EachLink visits all lone citations, as Each does. What each means can depend on any
// publication, and on the citations before it.
func (c *Changes) EachLink(visit func(encoded []byte) error) error {
	s := c.resolver.db
	missing := 0
	for _, source := range s.State.Sources {
		missing += source.Links
	}
	err := s.scan([]byte{linkPrefix}, func(key, value []byte) error {
		works, err := decodeWorks(value)
		if err != nil {
			return err
		}
		missing--
		return c.resolver.eachLink(string(sourceOf(key)), works[0], visit)
	})
	if err == nil && missing != 0 {
		return damaged("%d lone citations cannot be read", missing)
	}
	return err
}
