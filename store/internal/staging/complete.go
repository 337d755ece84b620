package staging

import (
	"context"
	"maps"
	"slices"
)

// applyComplete withdraws what a complete batch speaks for, and takes its arrivals afresh.
func (u *keyUpdate) applyComplete(ctx context.Context) error {
	stored := u.works
	withdrawn := u.withdraw()
	isShared := len(u.works) > 0
	arrivals, err := inherit(ctx, u.arrivals, withdrawn)
	if err != nil {
		return err
	}
	if err := u.takeAll(ctx, arrivals); err != nil {
		return err
	}
	if withdrawn.tagged("") != nil {
		u.passOnBareKey()
	}
	// To say the same again does not make the batch's copies newer than those of other origins.
	if isShared && len(withdrawn) > 0 && maps.Equal(stored.statements(), u.works.statements()) {
		u.works = stored
	}
	return nil
}

// withdraw takes from the works the copies that the batch speaks for, and returns those as works
// of their own. The works that were stored are not changed. Tombstones stay.
func (u *keyUpdate) withdraw() (withdrawn workList) {
	var staying workList
	for _, w := range u.works {
		stays, goes := &work{tag: w.tag}, &work{tag: w.tag}
		for _, c := range w.copies {
			others := slices.DeleteFunc(slices.Clone(c.origins), u.speaksFor)
			isOwn := len(others) < len(c.origins)
			if len(c.origins) == 0 {
				isOwn = u.ownsLegacy || u.bringsAgain(c.encoded)
			}
			if !isOwn || !isLive(c.encoded) || u.isCounterpart(w.tag, c.encoded) {
				stays.copies = append(stays.copies, recordCopy{slices.Clone(c.origins), c.encoded})
				continue
			}
			goes.copies = append(goes.copies, c)
			if len(others) > 0 {
				stays.copies = append(stays.copies, recordCopy{others, c.encoded})
			}
		}
		staying = append(staying, stays)
		withdrawn = append(withdrawn, goes)
	}
	u.works = staying.withoutEmpty()
	return withdrawn.withoutEmpty()
}

// speaksFor reports whether a complete batch replaces what an origin said. One that is run by
// hand is the whole of its sources.
func (u *keyUpdate) speaksFor(o origin) bool { return u.table == "" || o.table == u.table }

// bringsAgain reports whether an arrival is a new version of a staged record.
func (u *keyUpdate) bringsAgain(encoded []byte) bool {
	id := identify(decode(encoded))
	for i := range u.arrivals {
		a := &u.arrivals[i]
		if a.isUntaggedPublication() && (!a.NamedByFile || a.identify().same(id)) {
			return true
		}
	}
	return false
}

// isCounterpart reports whether a staged copy and the first arrival are a paper that citewalk
// exported and its source's own record. Neither is a later version of the other.
func (u *keyUpdate) isCounterpart(tag string, encoded []byte) bool {
	if u.table != "" || len(u.arrivals) == 0 {
		return false
	}
	a := &u.arrivals[0]
	if a.Tag != tag || !isLive(a.Encoded) || isExported(a.Encoded) == isExported(encoded) {
		return false
	}
	return !a.NamedByFile || a.identify().same(identify(decode(encoded)))
}

// inherit returns the arrivals with what even a complete batch cannot take away: a version that is
// newer than all of them, and the fields of which a partial reply says nothing. It uses up withdrawn.
func inherit(ctx context.Context, arrivals []Arrival, withdrawn workList) ([]Arrival, error) {
	if len(withdrawn) == 0 || len(arrivals) == 0 {
		return arrivals, nil
	}
	newest := newestOf(arrivals)
	isNewer := func(w *work) bool { return older(newest, w.record()) }
	isPartial := func(a Arrival) bool { return decode(a.Encoded).Absent != 0 }
	if !slices.ContainsFunc(withdrawn, isNewer) && !slices.ContainsFunc(arrivals, isPartial) {
		return arrivals, nil
	}
	heirs := slices.Clone(arrivals)
	index := newWorkIndex(withdrawn)
	placers := map[string]*placer{}
	for i := 0; i < len(heirs) && ctx.Err() == nil; i++ {
		a := &heirs[i]
		if placers[a.File] == nil {
			placers[a.File] = newPlacer(index)
		}
		p := placers[a.File]
		w := p.named(a)
		mayBeRetitled := a.isUntaggedPublication() && (a.isDated() || len(heirs) == 1)
		if w == nil && mayBeRetitled {
			w = p.nextOf(a, &p.first, nil)
		}
		if w == nil || !w.isLive() {
			continue
		}
		if isNewer(w) || isPartial(*a) {
			a.Encoded, a.identity = w.updatedWith(a.Encoded), nil
		}
		w.copies = nil
	}
	return heirs, ctx.Err()
}

// newestOf returns the arrival with the latest time. One that has no time is older than nothing.
func newestOf(arrivals []Arrival) []byte {
	newest := arrivals[0].Encoded
	for i := range arrivals {
		if a := &arrivals[i]; !a.isDated() || older(newest, a.Encoded) {
			newest = a.Encoded
		}
	}
	return newest
}

// passOnBareKey offers the id of a withdrawn work to those of other origins that had clashed with it.
func (u *keyUpdate) passOnBareKey() {
	if len(u.works) == 0 || u.works.tagged("") != nil {
		return
	}
	arrived := map[*work]bool{}
	for _, w := range u.placed {
		arrived[w] = true
	}
	for _, w := range u.works {
		if arrived[w] || !w.isLive() {
			continue
		}
		hadClashed := w.tag == formatTag(identify(decode(w.record())).hash()) // or else its file gave the tag
		if hadClashed && u.offerBareKey(w) {
			return
		}
	}
}

// A statement is what one origin says of one work.
type statement struct {
	tag, encoded string
	origin       origin
	hasNoOrigin  bool
}

func (list workList) statements() map[statement]bool {
	all := map[statement]bool{}
	for _, w := range list {
		for _, c := range w.copies {
			if len(c.origins) == 0 {
				all[statement{tag: w.tag, encoded: string(c.encoded), hasNoOrigin: true}] = true
			}
			for _, o := range c.origins {
				all[statement{tag: w.tag, encoded: string(c.encoded), origin: o}] = true
			}
		}
	}
	return all
}
