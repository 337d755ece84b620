package match

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/markup"
)

// SplitName takes a name in any usual order. surname is the family name as it is written,
// or empty for an institution. family is its last word and first the first other word or
// initial, both folded.
func SplitName(s string) (surname, family, first string) {
	n := parseName(s)
	if n.family == "" {
		return "", "", ""
	}
	before, after, inverted := strings.Cut(markup.Plain(s), ",")
	given := n.parts
	if inverted && !notNames[fold(after)] {
		surname, given = strings.TrimSpace(before), strings.Fields(fold(after))
	} else {
		for word := range strings.FieldsFuncSeq(before, func(c rune) bool { return c == ' ' || c == '.' }) {
			if strings.HasSuffix(fold(word), n.family) {
				surname = word
			}
		}
	}
	if at := slices.IndexFunc(given, func(part string) bool { return part != n.family }); at >= 0 {
		first = given[at]
	}
	return surname, n.family, first
}
