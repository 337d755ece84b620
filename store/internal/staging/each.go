package staging

import (
	"bytes"
	"slices"
	"strings"
)

// Each calls visit with every publication and tombstone in the order of their ids, then with
// every lone citation. The bytes are valid only during the call. If it returns nil, then
// visit saw all that was written.
func (s *DB) Each(visit func(encoded []byte) error) error {
	resolver, err := s.newResolver()
	if err != nil {
		return err
	}
	// A tagged id may sort after keys that follow its own, so its record waits for its turn.
	// The next to be visited is last, which is also where nearly all new ones belong.
	type delayed struct{ key, encoded []byte }
	var waiting []delayed
	descending := func(a, b delayed) int { return bytes.Compare(b.key, a.key) }
	// visitBefore visits the waiting records that sort before key, or all if key is nil.
	visitBefore := func(key []byte) error {
		for i, next := range slices.Backward(waiting) {
			if key != nil && bytes.Compare(next.key, key) >= 0 {
				break
			}
			if err := visit(next.encoded); err != nil {
				return err
			}
			waiting = waiting[:i]
		}
		return nil
	}
	found, err := s.recount(func(key, value []byte) error {
		works, err := decodeWorks(value)
		if err != nil {
			return err
		}
		if key[0] == linkPrefix {
			if err := visitBefore(nil); err != nil {
				return err
			}
			return resolver.eachLink(string(sourceOf(key)), works[0], visit)
		}
		if err := visitBefore(key); err != nil {
			return err
		}
		slices.SortFunc(works, func(a, b *work) int { return strings.Compare(b.tag, a.tag) })
		for _, w := range works {
			encoded := withTag(resolver.record(sourceOf(key), w), w.tag)
			if w.tag == "" {
				if err := visit(encoded); err != nil {
					return err
				}
				continue
			}
			next := delayed{slices.Concat(key, []byte(w.tag)), encoded}
			at, _ := slices.BinarySearchFunc(waiting, next, descending)
			waiting = slices.Insert(waiting, at, next)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if found.Checksum != s.State.Checksum {
		return damaged("the records in %s are not those that were written", s.dir)
	}
	return visitBefore(nil)
}
