package label

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/words"
)

// A phrase is a few consecutive words of a title.
type phrase struct {
	// key is shared by its spellings, in the singular and the plural.
	key string
	// words are those that say something, folded.
	words []string
	// tokens are as the title writes them.
	tokens []string
	// wholeness, up to 1, is less if the phrase is cut out of a longer one.
	wholeness float64
}

const maxTokens = 4

// phrases returns, by key, those that cross no punctuation and no filler but "of".
func phrases(title string) map[string]phrase {
	found := map[string]phrase{}
	for clause := range strings.FieldsFuncSeq(title, endsClause) {
		tokens := tokenize(clause)
		for start := range tokens {
			for end := start + 1; end <= min(len(tokens), start+maxTokens); end++ {
				last := tokens[end-1]
				isInnerOf := end-1 > start && strings.EqualFold(last, "of")
				if isFiller(last) && !isInnerOf {
					break
				}
				p := newPhrase(tokens[start:end])
				p.wholeness = wholeness(tokens, start, end)
				if !isFiller(last) && len(p.key) > 2 && p.wholeness > found[p.key].wholeness {
					found[p.key] = p
				}
			}
		}
	}
	return found
}

// wholeness judges tokens[start:end]. What another word follows is likely to be an adjective,
// as "inverse" is in "inverse planning". What follows another word is only more general.
func wholeness(tokens []string, start, end int) float64 {
	const beforeWord, aloneAfterWord = 0.35, 0.5
	whole := 1.0
	if end < len(tokens) && !isFiller(tokens[end]) {
		whole *= beforeWord
	}
	if end-start == 1 && start > 0 && !isFiller(tokens[start-1]) {
		whole *= aloneAfterWord
	}
	return whole
}

func endsClause(c rune) bool { return strings.ContainsRune(`:;,?!()[]{}"“”—：，。、`, c) }

// tokenize cuts at spaces, except within a name, and around each character of a script that has no spaces.
func tokenize(clause string) (tokens []string) {
	var spaced strings.Builder
	for _, c := range clause {
		if isUnspaced(c) {
			spaced.WriteString(" " + string(c) + " ")
		} else {
			spaced.WriteRune(c)
		}
	}
	for token := range strings.FieldsSeq(spaced.String()) {
		token = strings.Trim(token, ".'‘’`")
		if last := len(tokens) - 1; last >= 0 && continuesName(tokens[last], token) {
			tokens[last] += " " + token
		} else {
			tokens = append(tokens, token)
		}
	}
	return tokens
}

// particles start names such as "de Sitter", "van der Waals" and "El Niño".
var particles = []string{"de", "du", "el", "van", "van der", "von"}

// continuesName reports whether a token belongs to a particle before it.
func continuesName(before, token string) bool {
	before = strings.ToLower(before)
	if !slices.Contains(particles, before) {
		return false
	}
	first, _ := utf8.DecodeRuneInString(token)
	isName := unicode.IsUpper(first) && token != strings.ToUpper(token) && !isFiller(token)
	return isName || slices.Contains(particles, before+" "+strings.ToLower(token))
}

func isUnspaced(c rune) bool { return unicode.In(c, unicode.Han, unicode.Hiragana, unicode.Katakana) }

func newPhrase(tokens []string) phrase {
	p := phrase{tokens: tokens}
	var stems []string
	for word := range strings.FieldsSeq(words.Fold(strings.Join(tokens, " "))) {
		stems = append(stems, singular(word))
		if !words.IsStop(word) {
			p.words = append(p.words, word)
		}
	}
	p.key = strings.Join(stems, " ")
	return p
}

func singular(word string) string {
	if stem, ok := strings.CutSuffix(word, "ies"); ok && len(stem) > 2 {
		return stem + "y"
	}
	if len(word) > 3 {
		return strings.TrimSuffix(word, "s")
	}
	return word
}

// overlaps reports whether two phrases have a word in common, or two forms of one.
func (p *phrase) overlaps(q *phrase) bool {
	const stemLength = 4
	stem := func(word string) string {
		word = singular(word)
		return word[:min(len(word), stemLength)]
	}
	for _, word := range p.words {
		if slices.ContainsFunc(q.words, func(other string) bool { return stem(other) == stem(word) }) {
			return true
		}
	}
	return false
}

// isFiller reports whether a token names no subject in any field.
func isFiller(token string) bool {
	word := words.Fold(token)
	return strings.Trim(word, "0123456789 ") == "" || words.IsStop(word) || slices.Contains(fillers, word)
}

var fillers = strings.Fields(`
	about across after against all among are around based be before between beyond but can do does during how i ii iii
	it more new no not novel one other our over some than that their this through toward towards two under use used using
	versus vs we what when where which who why within without
	application applications approach approaches aspects case comment comments evidence implications improved improving
	insights introduction investigation issue lectures note notes overview part perspective perspectives preliminary remarks
	results review revisited simple studies study
	au aux das de del der des die du el en et fur im la las le les los mit sur und un une von zur`)
