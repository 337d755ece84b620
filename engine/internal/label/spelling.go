package label

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/words"
)

// spellings holds, by a token in lower case, the commonest way to write it. That gives an
// acronym its capitals, whatever the title that a phrase was taken from.
type spellings map[string]string

func newSpellings(groups []Group) spellings {
	s := spellings{}
	counts := map[string]int{}
	for _, g := range groups {
		for _, title := range slices.Concat(g.Own, g.Near) {
			if title == strings.ToUpper(title) {
				continue
			}
			for _, token := range tokenize(strings.Join(strings.FieldsFunc(title, endsClause), " ")) {
				counts[token]++
				if lower := strings.ToLower(token); counts[token] > counts[s[lower]] {
					s[lower] = token
				}
			}
		}
	}
	return s
}

// write returns a phrase in title case, in which a name need not be told from a common noun.
func (s spellings) write(tokens []string) string {
	var text strings.Builder
	for i, token := range tokens {
		first, _ := utf8.DecodeRuneInString(token)
		if i > 0 && !isUnspaced(first) {
			text.WriteByte(' ')
		}
		token = strings.ToLower(token)
		if !words.IsStop(token) {
			token = capitalize(cmp.Or(s[token], token))
		}
		text.WriteString(token)
	}
	return text.String()
}

// capitalize leaves alone a word such as "p-branes" or "mRNA", and a name such as "de Sitter".
func capitalize(word string) string {
	first, size := utf8.DecodeRuneInString(word)
	second, _ := utf8.DecodeRuneInString(word[size:])
	if !unicode.IsLower(second) || strings.Contains(word, " ") {
		return word
	}
	return string(unicode.ToUpper(first)) + word[size:]
}
