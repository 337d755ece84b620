package staging

import (
	"bytes"
	"context"
	"slices"
)

// A keyUpdate applies the arrivals of one key to the works that are staged under it. It keeps
// this invariant:
//
//	A key holds what each origin last said under it. Copies that describe the same thing are one
//	work. The first work has the bare key for its id, and each later one has a tag.
//
// So an arrival replaces what its own origin said, and nothing else. A complete batch first
// withdraws all that it speaks for, and is then applied like any other. That is why it leaves what
// a fresh ingest would, whatever was there.
type keyUpdate struct {
	works    workList
	arrivals []Arrival
	table    string
	// complete is as Rules.Complete. ownsLegacy extends it to the copies that have no origin.
	complete, ownsLegacy bool
	// moved reports whether a file is no longer at its path. It may be nil.
	moved func(file string) bool

	// placed is the work of each arrival so far.
	placed []*work
}

func (u *keyUpdate) apply(ctx context.Context) error {
	switch {
	case u.isRepeat():
		u.placed = u.works
		return nil
	case u.complete:
		return u.applyComplete(ctx)
	}
	return u.takeAll(ctx, u.arrivals)
}

// isRepeat reports whether the key's only origin says again what it said before. That is true of
// nearly every key of a new dump.
func (u *keyUpdate) isRepeat() bool {
	if len(u.arrivals) != 1 || len(u.works) != 1 || len(u.works[0].copies) != 1 {
		return false
	}
	a, w := &u.arrivals[0], u.works[0]
	isOnlyOrigin := slices.Equal(w.origins(), []origin{u.originOf(a)})
	return isOnlyOrigin && w.tag == a.Tag && bytes.Equal(w.record(), a.Encoded)
}

func (u *keyUpdate) originOf(a *Arrival) origin {
	if a.NamedByFile {
		return origin{u.table, a.File}
	}
	return origin{table: u.table}
}

// takeAll makes each arrival a copy of its work.
func (u *keyUpdate) takeAll(ctx context.Context, arrivals []Arrival) error {
	if len(arrivals) == 0 {
		return nil
	}
	if w := u.onlyChoice(arrivals); w != nil {
		u.take(w, &arrivals[0])
		u.placed = []*work{w}
		u.works = workList{w}.withoutEmpty()
		return nil
	}
	index := newWorkIndex(u.works)
	for len(arrivals) > 0 {
		n := leadingFile(arrivals)
		if err := u.takeFile(ctx, index, arrivals[:n]); err != nil {
			return err
		}
		arrivals = arrivals[n:]
	}
	u.works = index.works.withoutEmpty()
	for i, w := range u.placed {
		wantsBareKey := u.arrivals[i].isUntaggedPublication() && w.isLive()
		if wantsBareKey && u.offerBareKey(w) {
			break
		}
	}
	return nil
}

// onlyChoice returns the work of a lone arrival if that takes no comparison, and else nil. A
// source that is not named after its file has one work to a key.
func (u *keyUpdate) onlyChoice(arrivals []Arrival) *work {
	a := &arrivals[0]
	switch {
	case len(arrivals) > 1:
	case len(u.works) == 0:
		return &work{tag: a.Tag}
	case len(u.works) > 1 || u.works[0].tag != a.Tag:
	case !a.NamedByFile || bytes.Equal(a.Encoded, u.works[0].record()):
		return u.works[0]
	}
	return nil
}

// leadingFile returns how many of the arrivals come from the file of the first.
func leadingFile(arrivals []Arrival) int {
	first := &arrivals[0]
	for n := range arrivals {
		if a := &arrivals[n]; a.File != first.File || a.NamedByFile != first.NamedByFile {
			return n
		}
	}
	return len(arrivals)
}

// takeFile is takeAll for the arrivals of one file.
func (u *keyUpdate) takeFile(ctx context.Context, index *workIndex, arrivals []Arrival) error {
	p := newPlacer(index)
	if err := p.reserve(ctx, arrivals); err != nil {
		return err
	}
	for i := range arrivals {
		if err := ctx.Err(); err != nil {
			return err
		}
		a := &arrivals[i]
		w := p.place(a)
		u.take(w, a)
		index.refile(w, a)
		u.placed = append(u.placed, w)
	}
	return nil
}

// offerBareKey takes the tag from w if no work has the bare key, and reports whether one now has.
// A paper that citewalk exported keeps the id that it came with.
func (u *keyUpdate) offerBareKey(w *work) bool {
	if w.tag != "" && w.hasExportedCopy() {
		return false
	}
	if u.works.tagged("") == nil {
		w.tag = ""
	}
	// A file that has several works under a key means the first by it.
	at := slices.Index(u.works, u.works.tagged(""))
	u.works = slices.Concat(u.works[at:at+1], u.works[:at], u.works[at+1:])
	return true
}

// Settle returns the records that staging would hold if it were given only these arrivals,
// which have one key, in this order.
func Settle(arrivals []Arrival) (records [][]byte) {
	u := keyUpdate{arrivals: arrivals}
	_ = u.apply(context.Background()) // it fails only if it is cancelled
	for _, w := range u.works {
		records = append(records, withTag(w.record(), w.tag))
	}
	return records
}

func withTag(encoded []byte, tag string) []byte {
	if tag == "" {
		return encoded
	}
	r := decode(encoded)
	r.Key += tag
	return encode(r)
}
