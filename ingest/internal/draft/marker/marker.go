// Package marker finds the citations that are printed in a draft's sentences, and ties them to
// the entries of its reference list. They may be labels, as "[3, 5–7]" and "[KOM03]" are, or
// authors and years.
//
// Much else looks like a marker: equation numbers, footnote marks, "SemEval (2007)". A paper keeps
// to one style, so the whole text is searched in each, and the styles that reach few entries are dropped.
package marker

import (
	"cmp"
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
)

// An Entry is an item of a reference list.
type Entry struct {
	// Label is as printed, with or without its brackets: "3.", "[KOM03]". If no entry has one,
	// their places in the list serve as numbers.
	Label string
	// Works are the records that the item names, with their authors and years.
	Works []*record.Record
	// After is how many sentences come before the entry's list. It matters only where lists
	// share labels, as those of a thesis's chapters do: a marker then means the next list.
	After int
}

// Tie adds the markers that it finds in the sentences to those that they have. It sees raised
// numbers only if they are written as Raise writes them.
func Tie(sentences []record.Sentence, entries []Entry) {
	labels := indexLabels(entries)
	names := indexNames(entries)
	byName := search(sentences, names.find)
	byLabel := search(sentences, labels.inSquareBrackets)

	// Other uses of raised numbers and of round brackets are common, so these must reach
	// a good part of the list, and far more of it than the styles before.
	const leastShare, lead = 4, 2 // a quarter, and twice as much
	for _, find := range []finder{labels.raised, labels.inRoundBrackets} {
		other := search(sentences, find)
		if leastShare*other.reach >= len(entries) && other.reach > lead*max(byLabel.reach, byName.reach) {
			byLabel = other
		}
	}
	if byName.reach > byLabel.reach && !labels.arePrinted {
		clear(byLabel.markers)
	}
	for i := range sentences {
		if byLabel.reach > byName.reach {
			byName.markers[i] = slices.DeleteFunc(byName.markers[i], func(m record.Marker) bool { return len(m.Works) == 0 })
		}
		s := &sentences[i]
		s.Markers = merge(merge(s.Markers, byName.markers[i]), byLabel.markers[i])
	}
}

// A finder returns the markers of one style, in order, in the text of the sentence with this index.
type finder func(text string, sentence int) []record.Marker

// A finding is what one style makes of a whole text.
type finding struct {
	markers [][]record.Marker // of each sentence
	reach   int               // how many works they cite
}

func search(sentences []record.Sentence, find finder) finding {
	markers := make([][]record.Marker, len(sentences))
	cited := map[*record.Record]bool{}
	for i, s := range sentences {
		markers[i] = find(s.Text, i)
		for _, m := range markers[i] {
			for _, work := range m.Works {
				cited[work] = true
			}
		}
	}
	return finding{markers, len(cited)}
}

// merge returns the markers, and those of the others that overlap none of them. Both are in order.
func merge(markers, others []record.Marker) []record.Marker {
	merged := slices.Clone(markers)
	for _, other := range others {
		for len(markers) > 0 && markers[0].End <= other.Start {
			markers = markers[1:]
		}
		if len(markers) == 0 || markers[0].Start >= other.End {
			merged = append(merged, other)
		}
	}
	slices.SortFunc(merged, func(a, b record.Marker) int { return cmp.Compare(a.Start, b.Start) })
	return merged
}

// before returns the text just in front of a byte, which is all that tells what starts there.
func before(text string, at int) string {
	const reach = 40
	return text[max(0, at-reach):at]
}
