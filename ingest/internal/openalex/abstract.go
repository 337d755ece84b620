package openalex

import (
	"cmp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/jsonscan"
	"github.com/citewalk/citewalk/ingest/markup"
)

// abstract puts an inverted index, which maps each word to its positions, back in order.
// The positions are only sorted, so that a huge one costs nothing.
func abstract(index jsonscan.Value) string {
	type occurrence struct {
		position int
		word     string
	}
	if inner := index.Get("InvertedIndex"); inner.IsObject() { // the first snapshots
		index = inner
	}
	var occurrences []occurrence
	for word, positions := range index.Members() {
		for position := range positions.Integers() {
			occurrences = append(occurrences, occurrence{position, word})
		}
	}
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
	return markup.Plain(text.String())
}
