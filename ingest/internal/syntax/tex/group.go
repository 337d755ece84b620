package tex

import "strings"

// blanks is white space, with the mark that stands for a comment.
const blanks = " \t\n" + commentMark

// CutGroup returns the content of the braced group that s starts with, after
// any space, and what follows it. If there is no group, rest is s; if the group
// is never closed, rest is empty.
func CutGroup(s string) (content, rest string, ok bool) { return cutDelimited(s, '{', '}') }

// CutOption is like CutGroup for an optional argument in brackets.
func CutOption(s string) (content, rest string, ok bool) { return cutDelimited(s, '[', ']') }

func cutDelimited(s string, opener, closer byte) (content, rest string, ok bool) {
	body := strings.TrimLeft(s, blanks)
	if body == "" || body[0] != opener {
		return "", s, false
	}
	depth := 0
	for i := 1; i < len(body); i++ {
		switch c := body[i]; {
		case c == closer && depth == 0:
			return body[1:i], body[i+1:], true
		case c == '\\':
			i++
		case c == '{':
			depth++
		case c == '}':
			depth--
		}
	}
	return "", "", false
}

// commandName returns the name of the command that s starts with. It is empty unless
// that is a word, as in \cite.
func commandName(s string) string {
	if !strings.HasPrefix(s, `\`) {
		return ""
	}
	end := 1
	for end < len(s) && isLetter(s[end]) {
		end++
	}
	return s[1:end]
}

// isLetter counts @ as a letter, as packages and .aux files do.
func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || '@' <= c && c <= 'Z' }

// Append adds s to the TeX in b, with a space if s would otherwise lengthen the name
// of a command at the end of b.
func Append(b []byte, s string) []byte {
	const longestName = 64
	start := len(b)
	for start > 0 && len(b)-start < longestName && isLetter(b[start-1]) {
		start--
	}
	endsInCommand := start > 0 && start < len(b) && b[start-1] == '\\'
	if endsInCommand && s != "" && isLetter(s[0]) {
		b = append(b, ' ')
	}
	return append(b, s...)
}
