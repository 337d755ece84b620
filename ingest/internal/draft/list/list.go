// Package list reads plain text that names works: identifiers, links, titles and formatted
// references, one to a line or wrapped as in print, alone or within the text of a paper.
//
// Reading takes four steps, each in a file of its own: find the list (paper.go), cut it into
// items (label.go, else layout.go), join each item's lines (join.go), and parse them (item.go).
package list

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/record"
)

// Format reads plain lists. It must be the last that detection tries.
var Format = format.Format{Name: "list", Detect: detect, Read: read}

// A Line is a line of text that is not blank, and how it is laid out.
type Line struct {
	Number  int // of the line, or of its page
	Text    string
	Indent  int     // in characters, from the margin
	Gap     bool    // there is blank space above it
	Size    float64 // of its type, or zero if unknown
	Heading bool    // it is set as a heading
}

// quotedCell matches a line as a spreadsheet saves a list of one column.
var quotedCell = regexp.MustCompile(`^"((?:[^"]|"")+)"[,;]*$`)

// content returns a line without its comment, or nothing if it is only a rule.
// A # within a word, as in "C#" or a link, starts no comment; nor does "#P".
func content(line string) string {
	line = strings.TrimSpace(Mend(line))
	if strings.HasPrefix(line, "#") || strings.Trim(line, "-=_*~ ") == "" {
		return ""
	}
	if m := quotedCell.FindStringSubmatch(line); m != nil {
		return strings.ReplaceAll(strings.TrimSpace(m[1]), `""`, `"`)
	}
	for _, mark := range [...]string{" #", "\t#"} {
		before, after, found := strings.Cut(line, mark)
		if found && (after == "" || after[0] == ' ' || isIdentifier(strings.TrimSpace(before))) {
			line = strings.TrimSpace(before)
		}
	}
	return line
}

// cut returns the lines of each item, and whether the list is wrapped as a rule.
func cut(list []Line) (groups [][]Line, wrapped bool) {
	starts := labelStarts(list)
	labelled := starts != nil
	if !labelled {
		starts = layoutStarts(list)
	}
	lastStart := 0
	for i, isStart := range starts {
		if isStart {
			lastStart = i
		}
	}
	from := 0
	for i := 1; i <= len(list); i++ {
		if i == len(list) || starts[i] || standsAlone(list[i]) && !belongsToNumber(list[from:i], i > lastStart) {
			groups = append(groups, list[from:i])
			from = i
		}
	}
	return groups, isWrapped(groups, labelled, usualWidth(list)) && (labelled || !linesAreAlike(list))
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

// belongsToNumber reports whether an identifier is part of the item above it, as all is in a
// numbered list. Only after the last item may it name another work, if that item has its own.
func belongsToNumber(item []Line, isLast bool) bool {
	isIdentified := func(l Line) bool { return citation.Identify(new(record.Record), l.Text) || isIdentifier(l.Text) }
	return isNumbered(item[0].Text) && (!isLast || !slices.ContainsFunc(item, isIdentified))
}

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

func countYears(group []Line) (lines int) {
	for _, line := range group {
		if citation.Year(line.Text) != 0 {
			lines++
		}
	}
	return lines
}

// standsAlone reports whether a line is an identifier that is no part of the item above it.
func standsAlone(line Line) bool {
	return line.Gap && !strings.HasSuffix(line.Text, ".") && isIdentifier(line.Text)
}

// mostLines is more lines than one reference takes.
const mostLines = 40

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
		if isNumbered(group[0].Text) {
			items = append(items, group)
			continue
		}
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
