package prose

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

var (
	// nameSeparator matches what stands between names. The marks of affiliations may be all that does.
	nameSeparator = lazy.Pattern(`(?i)[,;&·•|\t，、\d*∗⋆†‡§¶#¹²³⁰⁴-⁹]|(?:^|\s)(?:and|und)(?:\s|$)`)
	// besideName matches addresses, remarks and titles.
	besideName = lazy.Pattern(`\S*@\S*|\([^()]*\)|<[^<>]*>|^\s*(?i:by|authors?:)\s|\b(?:Dr|Prof|Jr|Sr)\b\.?`)
	// institution matches the words that tell an affiliation or a placeholder from a name.
	institution = lazy.Pattern(`(?i)univ|institu|laborat|depart|facult|college|school|academy|research|science|technolog|` +
		`engineering|hospital|society|corporat|collaborat|anonym|affiliation|大学|` +
		`\b(?:dept|labs?|cent(?:er|re)|inc|ltd|group|team|member|fellow|of|for|the|at|in|on)\b`)
)

// Byline returns the names of the people in the lines under a title, without marks, addresses and
// affiliations. The names start on the first line.
func Byline(lines ...string) []string {
	var names []string
	runsOn := true // the line before ends in a comma or in "and"
	for _, line := range lines {
		if strings.TrimSpace(line) == "" {
			continue
		}
		line = strings.TrimSpace(besideName().ReplaceAllLiteralString(line, " "))
		found, isWhole := leadingNames(line)
		// One name alone on a later line cannot be told from a company or a town.
		isAnotherRow := isWhole && len(found) > 1 && len(names) > 1
		if !runsOn && !isAnotherRow && !strings.HasPrefix(line, "and ") {
			break
		}
		names = append(names, found...)
		if !isWhole {
			break
		}
		runsOn = strings.HasSuffix(line, ",") || line == "and" || strings.HasSuffix(line, " and")
	}
	return names
}

// leadingNames returns the names in a line up to any institution, and whether the line holds nothing else.
func leadingNames(line string) (names []string, isWhole bool) {
	const longestMark = 3 // as "a" or "PhD"
	isWhole = true
	for _, part := range nameSeparator().Split(line, -1) {
		words := strings.FieldsFunc(part, func(c rune) bool { return isBlank(c) || unicode.IsSymbol(c) })
		name := strings.Join(words, " ")
		switch {
		case institution().MatchString(name):
			return names, false
		case isName(words):
			names = append(names, name)
		case len(name) > longestMark:
			isWhole = false
		}
	}
	return names, isWhole
}

func isName(words []string) bool {
	const mostWords, longestParticle = 6, 5
	isLower := func(word string) bool { return !strings.ContainsFunc(word, isCapital) }
	if len(words) == 0 || len(words) > mostWords || isLower(words[0]) || isLower(words[len(words)-1]) {
		return false
	}
	if len(words) == 1 { // "J.Smith", or a name in a script without spaces
		first, _ := utf8.DecodeRuneInString(words[0])
		return unicode.In(first, unicode.Han, unicode.Hangul) || strings.IndexByte(words[0], '.') == 1 && !strings.HasSuffix(words[0], ".")
	}
	return !slices.ContainsFunc(words, func(word string) bool {
		return strings.ContainsAny(word, ":=/[]") || isLower(word) && len(word) > longestParticle
	})
}

// isCapital also holds for the letters of a script without case.
func isCapital(c rune) bool { return unicode.IsLetter(c) && !unicode.IsLower(c) }
