// Package words reduces titles and names to the form in which they are compared
// and searched.
package words

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Fold returns the words of plain text, in lower case, without accents, and
// separated by single spaces. Greek letters are spelt out, so that α equals
// "alpha". Each Chinese or Japanese character is a word.
func Fold(s string) string {
	var room [256]byte
	b := room[:0]
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			s = norm.NFKD.String(strings.Map(dropLooseAccent, s))
			break
		}
	}
	for _, c := range s {
		switch {
		case 'a' <= c && c <= 'z', '0' <= c && c <= '9':
			b = append(b, byte(c))
		case 'A' <= c && c <= 'Z':
			b = append(b, byte(c-'A'+'a'))
		case c == '\'':
		case c < utf8.RuneSelf:
			b = endWord(b)
		default:
			b = appendWide(b, unicode.ToLower(c))
		}
	}
	return strings.TrimSuffix(string(b), " ")
}

// dropLooseAccent removes the accents that text taken from a PDF has beside their
// letters, as in "Schr¨odinger". Unicode decomposes most of them to a space and a mark.
func dropLooseAccent(c rune) rune {
	switch c {
	case '¨', '¯', '´', '¸', 'ˆ', 'ˇ', '˘', '˙', '˚', '˛', '˜', '˝':
		return -1
	}
	return c
}

func endWord(b []byte) []byte {
	if len(b) == 0 || b[len(b)-1] == ' ' {
		return b
	}
	return append(b, ' ')
}

func appendWide(b []byte, c rune) []byte {
	if spelt, ok := spellings[c]; ok {
		return append(b, spelt...)
	}
	switch {
	case unicode.In(c, unicode.Mark, unicode.Cf):
		return b
	case unicode.In(c, unicode.Han, unicode.Hiragana, unicode.Katakana):
		return append(utf8.AppendRune(endWord(b), c), ' ')
	case unicode.In(c, unicode.Letter, unicode.Digit):
		return utf8.AppendRune(b, c)
	}
	return endWord(b)
}

// spellings holds the letters that Unicode does not decompose, and the marks
// that stand within a word.
var spellings = map[rune]string{
	'’': "", '‘': "", 'ʼ': "", '\uFFFD': "",
	'ß': "ss", 'æ': "ae", 'œ': "oe", 'ø': "o", 'ł': "l", 'đ': "d", 'ð': "d", 'þ': "th", 'ı': "i", 'ȷ': "j", 'ħ': "h",
	'α': "alpha", 'β': "beta", 'γ': "gamma", 'δ': "delta", 'ε': "epsilon", 'ζ': "zeta", 'η': "eta", 'θ': "theta",
	'ι': "iota", 'κ': "kappa", 'λ': "lambda", 'μ': "mu", 'ν': "nu", 'ξ': "xi", 'ο': "o", 'π': "pi", 'ρ': "rho",
	'σ': "sigma", 'ς': "sigma", 'τ': "tau", 'υ': "upsilon", 'φ': "phi", 'χ': "chi", 'ψ': "psi", 'ω': "omega",
	'∞': "infty",
}

// IsStop reports whether a folded word is an English article, conjunction or
// preposition that says nothing of a title's subject.
func IsStop(word string) bool {
	switch word {
	case "a", "an", "and", "as", "at", "by", "for", "from", "in", "into", "is", "its", "of", "on", "or", "the", "to", "via", "with":
		return true
	}
	return false
}
