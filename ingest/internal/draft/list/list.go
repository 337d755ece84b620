// Package list reads plain text that names works: identifiers, links, titles and formatted
// references, one to a line or wrapped as in print, alone or within the text of a paper.
//
// Reading takes four steps, each in a file of its own: find the list (paper.go), cut it into
// items (label.go, else layout.go), join each item's lines (join.go), and parse them (item.go).
package list

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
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

// content returns a line without its comment, or nothing if it is only a rule.
// A # within a word, as in "C#" or a link, starts no comment; nor does "#P".
func content(line string) string {
	line = strings.TrimSpace(Mend(line))
	if strings.HasPrefix(line, "#") || strings.Trim(line, "-=_*~ ") == "" {
		return ""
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
	from := 0
	for i := 1; i <= len(list); i++ {
		if i == len(list) || starts[i] || standsAlone(list[i]) {
			groups = append(groups, list[from:i])
			from = i
		}
	}
	broken := 0
	for _, group := range groups {
		if len(group) > 1 && (labelled && !group[1].Gap || isWrappedReference(group)) {
			broken++
		}
	}
	return groups, broken > 0 && 4*broken >= len(groups) // a quarter of the items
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

// unwrap gives each line an item of its own, unless it plainly goes on with the line before.
func unwrap(groups [][]Line) (items [][]Line) {
	for _, group := range groups {
		_, labelled := readLabel(group[0].Text)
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
