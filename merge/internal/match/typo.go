package match

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// maxTypos is the most edits that isTypo forgives.
const maxTypos = 3

// isTypo reports whether two words are the same but for a slip or an inflection.
func isTypo(s, t string) bool {
	if s == t {
		return true
	}
	if len(s) > len(t) {
		s, t = t, s
	}
	edits := 1 + btoi(len(t) >= 8) + btoi(len(t) >= 14)
	alike := len(s) >= 3 && len(t) >= 4 &&
		(editsWithin(s, t, edits) || len(s) >= 4 && s[:3] == t[:3] && stem(s) == stem(t) || lostLigatures(s, t))
	return alike && digitsOf(s) == digitsOf(t) && (ordinal(s) == 0 || ordinal(t) == 0) && !areOpposed(s, t)
}

// stem drops an English ending.
func stem(word string) string {
	for _, ending := range [...]string{"ations", "ation", "ating", "ing", "ies", "es", "ed", "ly", "al", "s", "e", "y"} {
		if rest, ok := strings.CutSuffix(word, ending); ok && len(rest) >= 3 {
			return rest
		}
	}
	return word
}

// lostLigatures recognises "ecient" for "efficient", as text taken from a PDF has it.
func lostLigatures(damaged, word string) bool {
	return len(damaged)+2 <= len(word) && strings.IndexByte(word, 'f') >= 0 && lettersOf(damaged)&^lettersOf(word) == 0 && ligatures.Replace(word) == damaged
}

var ligatures = strings.NewReplacer("ffi", "", "ffl", "", "ff", "", "fi", "", "fl", "")

// editsWithin counts the swap of two neighbouring letters as one edit.
func editsWithin(s, t string, edits int) bool {
	if abs(len(s)-len(t)) > edits {
		return false
	}
	// Each letter that only one has takes an edit. This settles most pairs.
	if x, y := lettersOf(s), lettersOf(t); bits.OnesCount32(x&^y) > edits || bits.OnesCount32(y&^x) > edits {
		return false
	}
	i := 0
	for i < len(s) && i < len(t) && s[i] == t[i] {
		i++
	}
	if i+1 < min(len(s), len(t)) && s[i] == t[i+1] && s[i+1] == t[i] && edits > 0 && editsWithin(s[i+2:], t[i+2:], edits-1) {
		return true
	}
	return levenshtein.ComputeDistance(s, t) <= edits
}

// lettersOf returns the set of a word's Latin letters.
func lettersOf(word string) (set uint32) {
	for i := range len(word) {
		set |= 1 << (word[i] - 'a')
	}
	return set
}

// areOpposed recognises one stem under two prefixes: stable and unstable,
// hypertension and hypotension.
func areOpposed(s, t string) bool {
	if s[:2] == t[:2] && s[0] != 'h' && s[0] != 'i' && s[0] != 'e' {
		return false
	}
	for _, p := range prefixes {
		stem, ok := strings.CutPrefix(s, p)
		if !ok || len(stem) < 4 {
			continue
		}
		if q, ok := strings.CutSuffix(t, stem); ok && q != p && slices.Contains(prefixes, q) {
			return true
		}
	}
	return false
}

var prefixes = []string{"", "a", "an", "anti", "bi", "co", "de", "di", "dis", "ec", "en", "endo", "ex", "exo", "hyper", "hypo", "il", "im",
	"in", "inter", "intra", "ir", "macro", "micro", "non", "post", "pre", "re", "sub", "super", "tri", "un", "uni"}
