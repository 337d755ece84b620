package list

import (
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
)

// A cut by layout joins lines whether or not the list is wrapped. It is kept only if enough of
// what it joined looks like a wrapped reference. Otherwise each line is an item, as a title is.

// mostLines is more lines than one reference takes.
const mostLines = 40

// isWrapped reports whether a quarter of the items are broken into lines.
func isWrapped(groups [][]Line, labelled bool, width int) bool {
	const fewestAlike = 3 // fewer may look wrapped by chance
	const mostYears = 3   // a group with more dated lines is so many items, and was cut wrongly
	items, broken, alike := len(groups), 0, 0
	for _, group := range groups {
		switch {
		case len(group) == 1:
		case labelled && !group[1].Gap:
			broken++
		case countYears(group) > mostYears:
			items += len(group) - 1
		case isWrappedReference(group):
			broken++
		case looksWrapped(group, width):
			alike++
		}
	}
	if broken+alike >= fewestAlike {
		broken += alike
	}
	return broken > 0 && 4*broken >= items
}

// linesAreAlike reports whether three quarters of the lines have a date and end in the same way.
// Each is then an item, as in a list of notes: "Lee et al. (2001) Walks on graphs".
func linesAreAlike(list []Line) bool {
	var dated [len(endingOdds)]int // by ending
	for _, line := range list {
		if citation.Year(line.Text) != 0 {
			dated[endingOf(line.Text)]++
		}
	}
	dated[dangling] = 0
	return 4*slices.Max(dated[:]) >= 3*len(list)
}

func countYears(group []Line) (lines int) {
	for _, line := range group {
		if citation.Year(line.Text) != 0 {
			lines++
		}
	}
	return lines
}

// isWrappedReference reports whether lines make one reference, which the first alone is not.
func isWrappedReference(group []Line) bool {
	if len(group) > mostLines || !opensWithNames(group[0].Text) || !isReference(plainJoin(group)) {
		return false
	}
	if 3*len(group[0].Text) < 2*len(group[1].Text) {
		return false // there was room for more on the first line
	}
	return !isWhole(group[0].Text) || breaksOff(group[0].Text, group[1].Text)
}

// looksWrapped is isWrappedReference for any style. All lines but the last reach the margin, the
// first stops in mid-sentence, and there is the comma and the number that a bare title lacks.
func looksWrapped(group []Line, width int) bool {
	if len(group) > mostLines || slices.ContainsFunc(group[:len(group)-1], func(l Line) bool { return isShort(l, width) }) {
		return false
	}
	text, ending := plainJoin(group), endingOf(group[0].Text)
	return (ending == letter || ending == dangling) && strings.Contains(text, ",") && strings.ContainsFunc(text, unicode.IsDigit)
}

// unwrap gives each line an item of its own, unless it plainly goes on with the line before.
func unwrap(groups [][]Line) (items [][]Line) {
	for _, group := range groups {
		_, labelled := readLabel(group[0].Text)
		labelled = labelled && !hasNumber(group[0].Text) // as the list is not numbered, "3D printing" is a title
		from := 0
		for i := 1; i <= len(group); i++ {
			if i < len(group) && !group[i].Gap && from == 0 && (labelled || continues(group[:i], group[i])) {
				continue
			}
			items = append(items, group[from:i])
			from = i
		}
	}
	return items
}

// continues reports whether next is the rest of a reference, in a list that is not wrapped as a rule.
func continues(item []Line, next Line) bool {
	const narrowest = 30 // text is wrapped at no fewer bytes
	last := item[len(item)-1].Text
	if len(last) < narrowest || isIdentifier(last) || !opensWithNames(item[0].Text) {
		return false
	}
	return next.Indent > item[0].Indent || breaksOff(last, next.Text) && !isIdentifier(next.Text)
}
