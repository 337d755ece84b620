package rule

import (
	"slices"

	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/store/snapshot"
)

// saysRetracted reports whether a paper's own members call it retracted. A notice of
// retraction never is, though its title may start with "Retracted:", and though
// catalogues flag it along with its target.
func saysRetracted(members []snapshot.Member) bool {
	if slices.ContainsFunc(members, func(m snapshot.Member) bool { return len(m.Retracts) > 0 }) {
		return false
	}
	return slices.ContainsFunc(members, func(m snapshot.Member) bool {
		exported := len(m.Members) > 0 // its title has been judged already
		return m.Retracted || !exported && match.Retracted(m.Title)
	})
}
