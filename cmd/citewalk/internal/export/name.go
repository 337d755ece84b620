package export

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// A name is an author's, in parts. The name of a group, or one that cannot be taken
// apart, is kept whole in family.
type name struct{ family, given, suffix string }

var (
	suffix   = regexp.MustCompile(`^(?:[JS]r\.?|II|III|IV)$`)
	initials = regexp.MustCompile(`^(?:\p{Lu}{1,2}|(?:\p{Lu}\.-?)+)$`)
	// unspaced matches initials that run into a name: "A.B.Cole", "Yu.Manin", "J.-P.Serre".
	unspaced = regexp.MustCompile(`(^| )(\p{Lu}\p{Ll}{0,2}(?:[.-]+\pL\p{Ll}?)*\.)(\pL[^. ]+(?: |$))`)
	// group matches a word that the names of organisations have, and those of people do not.
	group = regexp.MustCompile(` (?:of|for|on|the|für|&) |(?i)\b(?:academy|administration|agency|and|association|board|bureau|cent(?:er|re)s?|` +
		`collaboration|commission|committee|consortium|contributors|corporation|council|department|developers|foundation|group|inc|` +
		`initiative|institutes?|laboratory|ltd|ministry|nations|network|office|organi[sz]ation|project|society|team|union|university)\b`)
)

// parseName reads "Given Family", "Family, Given", either with a suffix, and "Family GI".
func parseName(s string) name {
	s = oneLine(strings.ReplaceAll(s, ".~", ". ")) // TeX's tie after an initial
	whole := name{family: s}
	parts := strings.Split(s, ",")
	for i := range parts {
		parts[i] = strings.TrimSpace(parts[i])
	}
	if group.MatchString(s) || slices.Contains(parts, "") {
		return whole
	}
	var n name
	if i := slices.IndexFunc(parts[1:], suffix.MatchString); i >= 0 {
		n.suffix = parts[i+1]
		parts = slices.Delete(parts, i+1, i+2)
	}
	switch len(parts) {
	case 1:
		words := strings.Fields(unspaced.ReplaceAllString(parts[0], "$1$2 $3"))
		if last := len(words) - 1; last > 1 && n.suffix == "" && suffix.MatchString(words[last]) {
			n.suffix, words = words[last], words[:last]
		}
		n.family, n.given = splitWords(words)
	case 2:
		n.family, n.given = parts[0], parts[1]
	}
	if n.given == "" {
		return whole
	}
	return n
}

func splitWords(words []string) (family, given string) {
	last := len(words) - 1
	if last > 0 && initials.MatchString(words[last]) && !initials.MatchString(words[0]) {
		return strings.Join(words[:last], " "), words[last]
	}
	// As in BibTeX, the family name starts at a particle: "van der Berg".
	start := min(1, last)
	for start < last && !unicode.IsLower([]rune(words[start])[0]) {
		start++
	}
	return strings.Join(words[start:], " "), strings.Join(words[:start], " ")
}

// FamilyName returns the part of an author's name by which a work is cited.
func FamilyName(author string) string { return parseName(author).family }

// joinWithCommas lists with commas those of parts that are not empty.
func joinWithCommas(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), ", ")
}
