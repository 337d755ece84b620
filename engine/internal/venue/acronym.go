package venue

import (
	"regexp"
	"strings"

	"github.com/citewalk/citewalk/ingest/words"
)

// lastWord matches the end of "… Machine Learning (ICML-04)" and of "… Language Learning CoNLL".
var lastWord = regexp.MustCompile(`^(.+?)\s*[ (](\p{Lu}\pL*\p{Lu}\pL*)[\d\s'’-]*\)?$`)

// cutAcronym splits a name from the acronym that it ends in, which it returns folded.
// If there is none, it returns the whole name and "".
func cutAcronym(name string) (rest, acronym string) {
	parts := lastWord.FindStringSubmatch(name)
	if parts == nil {
		return name, ""
	}
	rest, acronym = parts[1], words.Fold(parts[2])
	// In a name that is all capitals, every word looks like an acronym.
	if len(acronym) < shortestAcronym || isUpper(rest) || !hasInOrder(words.Fold(rest), acronym) {
		return name, ""
	}
	return rest, acronym
}

func isUpper(s string) bool { return s == strings.ToUpper(s) }

// hasInOrder reports whether s has all the letters, in their order.
func hasInOrder(s, letters string) bool {
	for _, letter := range letters {
		_, after, found := strings.Cut(s, string(letter))
		if !found {
			return false
		}
		s = after
	}
	return true
}
