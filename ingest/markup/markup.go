// Package markup turns the TeX, HTML and entities found in titles and names
// into plain text.
package markup

import "strings"

// Plain returns s with TeX accents, symbols and commands, formatting tags and
// character entities resolved. Text that only resembles markup is kept.
//
// Subscripts and superscripts join their base, so H$_2$O and H<sub>2</sub>O are
// both H2O. If anything was resolved, white space is tidied too. The result is
// text, and still needs escaping for wherever it is shown.
func Plain(s string) string {
	var found uint8
	for i := range len(s) {
		found |= signs[s[i]]
	}
	if found == 0 {
		return s
	}
	// Exporters escape tags as entities, and both as TeX: \&lt;i{\textgreater}.
	plain := s
	if found&texSign != 0 || found&dashSign != 0 && strings.Contains(s, "--") {
		plain = resolveTeX(plain)
	}
	plain = stripTags(resolveEntities(plain))
	if plain == s {
		return s
	}
	return strings.Join(strings.Fields(plain), " ")
}

const (
	texSign = 1 << iota
	dashSign
	htmlSign
)

// signs holds the bytes without which a string has no markup.
var signs = [256]uint8{
	'\\': texSign, '{': texSign, '}': texSign, '$': texSign, '~': texSign, '`': texSign,
	'-': dashSign, '<': htmlSign, '&': htmlSign,
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isSpace(c byte) bool  { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

// isWord counts every byte of a non-ASCII character as part of a word.
func isWord(c byte) bool { return isLetter(c) || isDigit(c) || c >= 0x80 }

// span returns the length of the prefix of s whose bytes all satisfy is.
func span(s string, is func(byte) bool) int {
	n := 0
	for n < len(s) && is(s[n]) {
		n++
	}
	return n
}
