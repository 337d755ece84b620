package arxiv

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/markup"
)

// splitAuthors takes apart the list that a submitter typed, such as
// `A. M\"uller (1), B. Lee, Jr. and C. Roy ((1) CERN, Geneva)`.
func splitAuthors(list string) []string {
	list = markup.Plain(withoutParentheses(list))
	var names []string
	for part := range strings.FieldsFuncSeq(list, func(c rune) bool { return c == ',' || c == ';' || c == ':' }) {
		words := strings.Fields(part)
		if len(words) > 0 && len(names) > 0 && isSuffix(words[0]) {
			names[len(names)-1] += " " + words[0]
			words = words[1:]
		}
		start := 0
		for i := 0; i <= len(words); i++ {
			if i == len(words) || words[i] == "and" || words[i] == "&" {
				if name := personIn(strings.Join(words[start:i], " ")); name != "" {
					names = append(names, name)
				}
				start = i + 1
			}
		}
	}
	return names
}

func isSuffix(word string) bool {
	switch strings.TrimSuffix(word, ".") {
	case "Jr", "Sr", "II", "III", "IV":
		return true
	}
	return false
}

// personIn drops the words around a name that are no part of it.
func personIn(s string) string {
	for _, lead := range [...]string{"for the ", "on behalf of the ", "the "} {
		s = strings.TrimPrefix(s, lead)
	}
	for _, tail := range [...]string{"et al.", "et al", "et. al."} {
		if rest, ok := strings.CutSuffix(s, tail); ok && (rest == "" || strings.HasSuffix(rest, " ")) {
			return strings.TrimSpace(rest)
		}
	}
	return s
}

// withoutParentheses drops affiliations, which nest and hold commas.
func withoutParentheses(s string) string {
	if !strings.Contains(s, "(") {
		return s
	}
	var kept strings.Builder
	depth := 0
	for i := range len(s) {
		switch {
		case s[i] == '(':
			depth++
		case s[i] == ')':
			depth = max(depth-1, 0)
		case depth == 0:
			kept.WriteByte(s[i])
		}
	}
	return kept.String()
}
