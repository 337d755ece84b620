// Package rule holds each decision of a merge that package match does not make: which
// joins stand, who heads a paper, what its fields are, and what a reference names.
//
// The local build and the cluster job differ only in how they bring records together
// for these functions. Both number the records at hand in the order of their ids, and
// ties are broken by that number.
package rule

import (
	"cmp"
	"slices"
)

// Version must rise whenever the same records would give other verdicts, papers or digests,
// so that a build uses nothing that other rules made.
const Version = 5

// Distinct sorts a list, and removes its repeats.
func Distinct[T cmp.Ordered](list []T) []T {
	slices.Sort(list)
	return slices.Compact(list)
}
