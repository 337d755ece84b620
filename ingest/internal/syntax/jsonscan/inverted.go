package jsonscan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
)

// Uninvert returns the abstract that v holds as an inverted index, which maps each word to its
// positions. The index may be wrapped in "InvertedIndex", as in the Microsoft Academic Graph.
func (v Value) Uninvert() string {
	type occurrence struct {
		position int
		word     string
	}
	if inner := v.Get("InvertedIndex"); inner.IsObject() {
		v = inner
	}
	var occurrences []occurrence
	for word, positions := range v.Members() {
		for position := range positions.Integers() {
			occurrences = append(occurrences, occurrence{position, word})
		}
	}
	// The positions are only sorted, so that a huge one costs nothing.
	slices.SortFunc(occurrences, func(a, b occurrence) int { return cmp.Compare(a.position, b.position) })

	// One long word at many positions would fill the memory. There is room for markup,
	// so that what is cut here is still cut, and counted, as an overlong abstract.
	const enough = 10 * format.MaxAbstractBytes
	var text strings.Builder
	for _, o := range occurrences {
		if text.Len() > enough {
			break
		}
		if text.Len() > 0 {
			text.WriteByte(' ')
		}
		text.WriteString(o.word)
	}
	return text.String()
}
