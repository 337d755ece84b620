package xmlscan

import (
	"bytes"
	"strings"
)

type kind uint8

const (
	short    kind = iota // the text ends before the token does
	stray                // a "<" that starts no markup, as in "a < b"
	broken               // a tag that breaks the syntax
	startTag             // <a>
	emptyTag             // <a/>
	endTag               // </a>
	section              // the opening of a comment, CDATA or a processing instruction
	doctype              // the opening of a document type declaration
)

// A token is the markup at the start of a text, described by offsets into it.
type token struct {
	kind    kind
	local   int // where a tag's name starts, after any namespace prefix
	nameEnd int
	size    int
}

func (t token) name(s []byte) []byte { return s[t.local:t.nameEnd] }

const cdataOpen = "<![CDATA["

var nameByte = func() (table [256]bool) {
	for c := range table {
		table[c] = c >= 0x80 || c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9' || strings.ContainsRune("_-.", rune(c))
	}
	return table
}()

// lex reads the token at the start of s, which is a "<". A tag never holds
// another "<", so a stray quote cannot hide the markup that follows.
func lex(s []byte) token {
	if len(s) < 2 {
		return token{}
	}
	t := token{kind: startTag, local: 1}
	switch c := s[1]; {
	case c == '/':
		t.kind, t.local = endTag, 2
	case c == '!' || c == '?':
		return lexSection(s)
	case c < 'A' || !nameByte[c]:
		return token{kind: stray, size: 1}
	}
	i := t.local
	for ; i < len(s); i++ {
		if c := s[i]; !nameByte[c] {
			if c != ':' {
				break
			}
			t.local = i + 1
		}
	}
	t.nameEnd = i
	if i < len(s) && s[i] == '>' {
		t.size = i + 1
		return t
	}
	for {
		i = skipSpace(s, i)
		switch {
		case i == len(s) || string(s[i:]) == "/":
			t.kind = short
		case s[i] == '>':
			t.size = i + 1
		case t.kind == startTag && hasPrefix(s[i:], "/>"):
			t.kind, t.size = emptyTag, i+2
		default:
			if _, _, n := attribute(s[i:]); n > 0 && t.kind == startTag {
				i += n
				continue
			}
			t.kind, t.size = broken, i
			if bytes.IndexByte(s[i:], '<') < 0 {
				t.kind = short
			}
		}
		return t
	}
}

func lexSection(s []byte) token {
	for _, open := range [...]string{"<?", "<!--", cdataOpen} {
		if hasPrefix(s, open) {
			return token{kind: section, size: len(open)}
		}
	}
	switch {
	case len(s) >= len("<!DOCTYPE") && bytes.EqualFold(s[:len("<!DOCTYPE")], []byte("<!DOCTYPE")):
		return token{kind: doctype, size: len("<!DOCTYPE")}
	case len(s) < len(cdataOpen):
		return token{}
	}
	return token{kind: stray, size: 1}
}

// closer returns what ends the section that s starts with.
func closer(s []byte) string {
	switch {
	case s[1] == '?':
		return "?>"
	case s[2] == '-':
		return "-->"
	}
	return "]]>"
}

// lexWhole is like lex, but a section or a declaration is taken to its end.
func lexWhole(s []byte) token {
	t := lex(s)
	n := 0
	switch t.kind {
	case section:
		end := closer(s)
		n = bytes.Index(s[t.size:], []byte(end))
		if n >= 0 {
			n += len(end)
		}
	case doctype:
		n = doctypeLength(s[t.size:])
	default:
	}
	if n < 0 {
		return token{}
	}
	t.size += n
	return t
}

// doctypeLength returns how much of s is the rest of a declaration, or -1.
func doctypeLength(s []byte) int {
	inSubset := false
	for i := 0; i < len(s); i++ {
		skipTo := ""
		switch c := s[i]; {
		case c == '"' || c == '\'':
			skipTo = string(c)
		case hasPrefix(s[i:], "<!--"):
			skipTo = "-->"
		case c == '[' || c == ']':
			inSubset = c == '['
		case c == '>' && !inSubset:
			return i + 1
		}
		if skipTo != "" {
			n := bytes.Index(s[i+1:], []byte(skipTo))
			if n < 0 {
				break
			}
			i += n + len(skipTo)
		}
	}
	return -1
}

// attribute reads the name="value" at the start of s. size is 0 if there is none.
func attribute(s []byte) (name, value []byte, size int) {
	i := 0
	for i < len(s) && (nameByte[s[i]] || s[i] == ':') {
		i++
	}
	name = s[:i]
	i = skipSpace(s, i)
	if len(name) == 0 || i == len(s) || s[i] != '=' {
		return nil, nil, 0
	}
	i = skipSpace(s, i+1)
	if i == len(s) || s[i] != '"' && s[i] != '\'' {
		return nil, nil, 0
	}
	n := bytes.IndexByte(s[i+1:], s[i])
	if n < 0 {
		return nil, nil, 0
	}
	value = s[i+1 : i+1+n]
	if bytes.IndexByte(value, '<') >= 0 {
		return nil, nil, 0
	}
	return name, value, i + n + 2
}

// findAttribute returns the undecoded value of an attribute in s, the part of a
// tag that follows its name.
func findAttribute(s []byte, want string) []byte {
	for {
		s = s[skipSpace(s, 0):]
		name, value, size := attribute(s)
		if size == 0 || string(name) == want {
			return value
		}
		s = s[size:]
	}
}

func hasPrefix(s []byte, prefix string) bool {
	return len(s) >= len(prefix) && string(s[:len(prefix)]) == prefix
}

func skipSpace(s []byte, i int) int {
	for i < len(s) && (s[i] == ' ' || s[i] == '\n' || s[i] == '\t' || s[i] == '\r') {
		i++
	}
	return i
}
