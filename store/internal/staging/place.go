package staging

import (
	"context"
	"slices"
)

// A placer finds the works that the arrivals of one file are about.
type placer struct {
	*workIndex
	// brought are the works that the file has now.
	brought map[*work]bool
	// first and spare are cursors for workIndex.nextOf. spare passes over what is brought.
	first, spare int
}

func newPlacer(index *workIndex) *placer {
	return &placer{workIndex: index, brought: map[*work]bool{}}
}

// reserve notes the staged works that the file still has, so that no earlier line replaces them.
func (p *placer) reserve(ctx context.Context, arrivals []Arrival) error {
	if len(arrivals) == 1 || len(p.works) == 0 {
		return nil
	}
	for i := 0; i < len(arrivals) && ctx.Err() == nil; i++ {
		if a := &arrivals[i]; isLive(a.Encoded) {
			p.brought[p.named(a)] = true
		}
	}
	return ctx.Err()
}

// place returns the work that an arrival is about, and adds one if there is none.
func (p *placer) place(a *Arrival) *work {
	w := p.named(a)
	if w == nil && a.isUntaggedPublication() {
		w = p.superseded(a)
	}
	if w == nil {
		w = p.add(p.tagFor(a))
	}
	p.brought[w] = true
	return w
}

// named returns the work that an arrival names by its tag, deletes or describes, or nil.
func (p *placer) named(a *Arrival) *work {
	if a.isUntaggedPublication() {
		return p.same(a)
	}
	if a.Tag == "" && a.NamedByFile && !isLive(a.Encoded) {
		if own := p.nextOf(a, &p.first, nil); own != nil {
			return own
		}
	}
	return p.byTag[a.Tag]
}

// superseded returns a different work whose place an arrival takes, or nil.
func (p *placer) superseded(a *Arrival) *work {
	if a.NamedByFile && a.File == Stdin || !a.NamedByFile && p.isFree("") {
		return nil
	}
	// Records with times are versions of one another. Without times, a file that also brings
	// the other work has used the key twice.
	cursor, spared := &p.spare, p.brought
	if a.isDated() {
		cursor, spared = &p.first, nil
	}
	for {
		w := p.nextOf(a, cursor, spared)
		if w == nil || !a.NamedByFile || older(a.Encoded, w.record()) {
			return w
		}
		shared := slices.ContainsFunc(w.origins(), func(o origin) bool { return o.file != a.File })
		if !shared {
			return w
		}
		// The file now has another work under the key, but other files still have this one.
		w.release(func(o origin) bool { return o.file == a.File })
		p.refile(w, nil)
	}
}

// tagFor returns the tag of the work that an arrival starts.
func (p *placer) tagFor(a *Arrival) string {
	if !a.isUntaggedPublication() || p.isFree("") {
		return a.Tag
	}
	return p.newTag(a.identify())
}
