package staging

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
)

// maxAlike bounds the works that are filed under one trait, and so the comparisons for an arrival.
// Only a key with more works than this can have two that identity.same would have joined. The
// build joins those.
const maxAlike = 32

// A workIndex finds the works of one key in constant time. A file whose id column is no id at all
// has all its rows under one key.
type workIndex struct {
	works   workList
	byTag   map[string]*work
	byFile  map[string]workList // may list a work twice, or one that the file has left
	byTrait map[string]workList

	identities map[*work]*identity
	// unfiled are the works that are new or have changed since byTrait was last used.
	unfiled workList
	// probes counts, by the hash of an identity, the tags after it that are known to be taken.
	probes map[uint32]uint32
}

func newWorkIndex(works workList) *workIndex {
	x := &workIndex{
		works: works, unfiled: slices.Clone(works),
		byTag: map[string]*work{}, byFile: map[string]workList{}, byTrait: map[string]workList{},
		identities: map[*work]*identity{}, probes: map[uint32]uint32{},
	}
	for _, w := range works {
		x.byTag[w.tag] = w
		for _, o := range w.origins() {
			x.byFile[o.file] = append(x.byFile[o.file], w)
		}
	}
	return x
}

// isFree reports whether no record or tombstone has a tag.
func (x *workIndex) isFree(tag string) bool {
	w := x.byTag[tag]
	return w == nil || len(w.copies) == 0
}

// add returns an empty work with a tag that is free.
func (x *workIndex) add(tag string) *work {
	if x.byTag[tag] == nil {
		x.byTag[tag] = &work{tag: tag}
		x.works = append(x.works, x.byTag[tag])
	}
	return x.byTag[tag]
}

// newTag returns the first free tag from the hash of an identity on.
func (x *workIndex) newTag(id *identity) string {
	hash := id.hash()
	for !x.isFree(formatTag(hash + x.probes[hash])) {
		x.probes[hash]++
	}
	return formatTag(hash + x.probes[hash])
}

// refile notes that a work has changed. taken is the arrival that changed it, or nil.
func (x *workIndex) refile(w *work, taken *Arrival) {
	x.unfiled = append(x.unfiled, w)
	delete(x.identities, w)
	if taken == nil {
		return
	}
	x.byFile[taken.File] = append(x.byFile[taken.File], w)
	if bytes.Equal(w.record(), taken.Encoded) {
		x.identities[w] = taken.identity
	}
}

// traits returns what a work may share with another description of it. The first is shared by
// all, since a record without a title can fit any.
func (a *identity) traits() []string {
	whole := strings.Join(slices.Concat([]string{a.title}, a.ids, a.names), " ")
	return append([]string{"*", "=" + whole, a.title, a.heading}, a.ids...)
}

func (x *workIndex) fileTraits() {
	for _, w := range x.unfiled {
		if x.identities[w] == nil {
			x.identities[w] = identify(decode(w.record()))
		}
		for _, trait := range x.identities[w].traits() {
			alike := x.byTrait[trait]
			if len(alike) < maxAlike && !slices.Contains(alike, w) {
				x.byTrait[trait] = append(alike, w)
			}
		}
	}
	x.unfiled = x.unfiled[:0]
}

// same returns the work that an arrival describes, or nil. A tombstone, or a record with
// too few fields to tell, fits any arrival. So a live work is preferred, then one that
// the same file gave, and then the first.
func (x *workIndex) same(a *Arrival) *work {
	if len(x.works) == 0 {
		return nil
	}
	x.fileTraits()
	id := a.identify()
	var fitting workList
	for _, trait := range id.traits() {
		for _, w := range x.byTrait[trait] {
			if len(w.copies) > 0 && (w.hasCopy(a.Encoded) || id.same(x.identities[w])) {
				fitting = append(fitting, w)
			}
		}
	}
	if len(fitting) == 0 {
		return nil
	}
	return slices.MaxFunc(fitting, func(v, w *work) int {
		live := btoi(v.isLive()) - btoi(w.isLive())
		own := btoi(v.isFrom(a.File)) - btoi(w.isFrom(a.File))
		return cmp.Or(live, own)
	})
}

// nextOf advances a cursor to the next work that is not spared and that an arrival's file gave,
// and returns it or nil. All files speak for a source that is not named after one.
func (x *workIndex) nextOf(a *Arrival, cursor *int, spared map[*work]bool) *work {
	works := x.works
	if a.NamedByFile {
		works = x.byFile[a.File]
	}
	for ; *cursor < len(works); *cursor++ {
		w := works[*cursor]
		isOwn := !a.NamedByFile || w.isFrom(a.File)
		if isOwn && len(w.copies) > 0 && !spared[w] {
			return w
		}
	}
	return nil
}
