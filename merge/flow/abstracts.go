package flow

import (
	"slices"

	"github.com/citewalk/citewalk/store/snapshot"
)

// No comparison reads an abstract, and a record is copied for each of its candidates. So
// an abstract leaves its record before that, waits where the record claims its own id,
// which tells its paper, and rejoins the record there.

// Both carry the id of a record, and its abstract.
var (
	abstractsToClaims = newRoute(stepClaims, codePair)
	abstractsToShards = newRoute(stepShards, codePair)
)

// detachAbstract sends on the abstract of an encoded record, and returns the rest.
func (w *worker) detachAbstract(encoded string) string {
	r := w.decode(encoded)
	if r.Abstract == "" {
		return encoded
	}
	abstractsToClaims.send(w.outbox, idKey(r.ID()), [2]string{r.ID(), r.Abstract})
	r.Abstract = ""
	return encode(r)
}

// forwardAbstracts is given all the claims to the id of a group.
func (w *worker) forwardAbstracts(g group, claims []claim) {
	for abstract := range abstractsToClaims.in(w, g) {
		own := slices.IndexFunc(claims, func(k claim) bool { return k.record == abstract[0] })
		if own < 0 {
			w.err = errMessage
			return
		}
		abstractsToShards.send(w.outbox, claims[own].paper, abstract)
	}
}

// attachAbstracts gives the members of a group's paper their abstracts back.
func (w *worker) attachAbstracts(g group, members []snapshot.Member) {
	byRecord := map[string]string{}
	for abstract := range abstractsToShards.in(w, g) {
		byRecord[abstract[0]] = abstract[1]
	}
	for i := range members {
		members[i].Abstract = byRecord[members[i].ID()]
	}
}
