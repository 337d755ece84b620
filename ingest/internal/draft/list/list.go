// Package list reads plain text that names works: identifiers, links, titles and formatted
// references, one to a line or wrapped as in print, alone or within the text of a paper.
//
// Reading takes four steps: find the list (paper.go if it was printed, else roles.go and prose.go),
// cut it into items (label.go, else layout.go), join each item's lines (join.go), and parse them
// (item.go). The text around a list is a draft's body (text.go, draft.go).
package list

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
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
var quotedCell = lazy.Pattern(`^"((?:[^"]|"")+)"[,;]*$`)

// content returns a line without its comment, or nothing if it is only a rule.
// A # within a word, as in "C#" or a link, starts no comment; nor does "#P".
func content(line string) string {
	line = strings.TrimSpace(Mend(line))
	if strings.HasPrefix(line, "#") || strings.Trim(line, "-=_*~ ") == "" {
		return ""
	}
	if m := quotedCell().FindStringSubmatch(line); m != nil {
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
	numbered := labelled && hasNumber(list[lastStart].Text)
	from := 0
	for i := 1; i <= len(list); i++ {
		// In a numbered list, an identifier names another work only after a last item that has its own.
		isLoose := i < len(list) && standsAlone(list[i]) && (!numbered || i > lastStart && isIdentified(list[from:i]))
		if i == len(list) || starts[i] || isLoose {
			groups = append(groups, list[from:i])
			from = i
		}
	}
	switch {
	case numbered:
		return groups, len(groups) < len(list)
	case !labelled && linesAreAlike(list):
		return groups, false
	}
	return groups, isWrapped(groups, labelled, usualWidth(list))
}

func isIdentified(item []Line) bool {
	return slices.ContainsFunc(item, func(l Line) bool { return citation.Identify(new(record.Record), l.Text) || isIdentifier(l.Text) })
}

// standsAlone reports whether a line is an identifier that is no part of the item above it.
func standsAlone(line Line) bool {
	return line.Gap && !strings.HasSuffix(line.Text, ".") && isIdentifier(line.Text)
}
