package rule

import (
	"cmp"
	"math"
	"slices"

	"github.com/citewalk/citewalk/merge/internal/match"
)

// Arrange puts a block, which is in the order of its records' ids, into the order that
// match.Pairs and match.Near want.
func Arrange[T any](block []T, sketch func(T) *match.Sketch, compareIDs func(a, b T) int) {
	if len(block) > match.MaxBlock {
		slices.SortFunc(block, func(a, b T) int { return cmp.Or(sketch(a).Order(sketch(b)), compareIDs(a, b)) })
	}
}

// Namesakes returns the count that each record of a whole title's block is compared with.
func Namesakes(block []match.Sketch) uint16 {
	return uint16(min(match.Namesakes(block), math.MaxUint16))
}
