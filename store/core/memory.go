package core

import "github.com/citewalk/citewalk/store/internal/mapped"

// NewScores returns n zeros for a sweep to fill, in memory that is quick to touch for the first time.
func NewScores[T float32 | float64](n int) []T {
	scores := make([]T, n)
	mapped.PreferHugePages(mapped.BytesOf(scores))
	return scores
}
