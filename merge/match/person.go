package match

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/markup"
)

// A Person is an author's name taken apart.
type Person struct {
	// Surname is the family name as it is written. It is empty for an institution.
	Surname string
	// Family is its last word and Given the first other word or initial, both folded.
	Family, Given string
}

// ParsePerson takes a name in any usual order.
func ParsePerson(s string) Person {
	n := parseName(s)
	p := Person{Family: n.family}
	if n.family == "" {
		return p
	}
	before, after, inverted := strings.Cut(markup.Plain(s), ",")
	given := n.parts
	if inverted && !notNames[fold(after)] {
		p.Surname, given = strings.TrimSpace(before), strings.Fields(fold(after))
	} else {
		for word := range strings.FieldsFuncSeq(before, func(c rune) bool { return c == ' ' || c == '.' }) {
			if strings.HasSuffix(fold(word), n.family) {
				p.Surname = word
			}
		}
	}
	for _, part := range given {
		if part != n.family {
			p.Given = part
			break
		}
	}
	return p
}
