package bbl

import "strings"

// cutGroup returns the content of the braced group that s starts with, after
// any space, and what follows it. If there is no group, rest is s; if the group
// is never closed, rest is empty.
func cutGroup(s string) (content, rest string, ok bool) { return cutDelimited(s, '{', '}') }

// cutOption is like cutGroup for an optional argument in brackets.
func cutOption(s string) (content, rest string, ok bool) { return cutDelimited(s, '[', ']') }

func cutDelimited(s string, opener, closer byte) (content, rest string, ok bool) {
	body := strings.TrimLeft(s, " \t\n")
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

// eachPair calls yield with the two arguments of each use of a command in s.
func eachPair(s, command string, yield func(name, value string)) {
	for {
		var name, value string
		var ok bool
		if _, s, ok = strings.Cut(s, command); !ok {
			return
		}
		if name, s, ok = cutGroup(s); !ok {
			continue
		}
		if value, s, ok = cutGroup(s); ok {
			yield(name, value)
		}
	}
}

// argument returns the argument of the first use of a command in s.
func argument(s, command string) string {
	_, s, _ = strings.Cut(s, command)
	_, s, _ = cutOption(s)
	content, _, _ := cutGroup(s)
	return content
}
