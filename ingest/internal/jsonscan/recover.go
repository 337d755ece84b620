package jsonscan

import (
	"bytes"
	"strings"
)

// lookAhead is how much text decides what a quote or bracket means in a damaged record.
const lookAhead = 256

// skipDamaged consumes the record that starts here, although its quotes or
// brackets do not pair up, and reports whether it ended before the file did.
// It goes by what survives the damage: the indentation of lines, what follows
// each quote, and the name with which the records begin.
func (s *scanner) skipDamaged(inList bool) bool {
	w := damagedRecord{firstLine: s.line, indent: s.indent, inList: inList}
	text := s.peek(lookAhead)
	text = text[:min(len(text), lookAhead)]
	if name, _, ok := cutName(text[1:]); ok {
		w.firstName = string(name)
	}
	firstLine, _, _ := bytes.Cut(text[1:], []byte{'\n'})
	w.oneLine = firstByte(firstLine) != 0

	for len(s.peek(lookAhead)) > 0 {
		n, ended := w.step(s.ahead[:min(len(s.ahead), lookAhead)], s.line)
		s.consume(n)
		if ended {
			return true
		}
	}
	return false
}

type damagedRecord struct {
	firstLine, indent int
	firstName         string
	inList            bool
	oneLine           bool // its first line has more than the brace

	open     nesting
	inString bool
	last     byte // the latest byte that is no white space
}

// step looks at the start of text, and returns how many bytes belong to the
// record and whether they are its last.
func (w *damagedRecord) step(text []byte, line int) (n int, ended bool) {
	c, rest := text[0], text[1:]
	switch {
	case c == '\n':
		w.inString = false
		if w.endsBefore(rest, line) {
			return 0, true
		}
	case c == '\\' && w.inString && len(rest) > 0 && rest[0] != '\n':
		return 2, false
	case c == '"':
		w.inString = !w.inString || !closesString(rest)
	case c == '{' && w.open.depth == 1 && (w.last == ',' || w.last == '}') && w.beginsAlike(rest):
		return 0, true
	case w.inString:
	case c == '{', c == '[':
		w.open.push(c)
	case c == ']' && !w.open.inObject() && w.open.depth > 1:
		w.open.pop()
	case c == '}':
		for w.open.depth > 1 && !w.open.inObject() {
			w.open.pop()
		}
		if w.open.depth > 1 {
			w.open.pop()
		} else if !continuesObject(rest) && strings.IndexByte("\x00,{]", firstByte(rest)) >= 0 {
			return 1, true
		}
	}
	if !isSpace(c) {
		w.last = c
	}
	return 1, false
}

// endsBefore reports whether next, the text after the given line, is no part of the record.
func (w *damagedRecord) endsBefore(next []byte, line int) bool {
	content := bytes.TrimLeft(next, " \t")
	if len(content) == 0 {
		// A file that was cut short does not end in a whole line.
		return len(next) == 0 && w.oneLine && line == w.firstLine && !w.inList
	}
	indent := len(next) - len(content)
	switch content[0] {
	case '{':
		return indent <= w.indent
	case ']':
		return w.inList && (indent < w.indent || w.oneLine && line == w.firstLine)
	case '\n':
		return w.oneLine && line == w.firstLine && !w.inList
	}
	return false
}

func (w *damagedRecord) beginsAlike(afterBrace []byte) bool {
	name, _, ok := cutName(afterBrace)
	return ok && (string(name) == w.firstName || !w.inString)
}

// closesString reports whether a quote that is followed by rest ends a string,
// rather than lacks its backslash.
func closesString(rest []byte) bool {
	switch rest = trimSpace(rest); firstByte(rest) {
	case 0, ':', '}', ']':
		return true
	case ',':
		return strings.IndexByte("\x00\"{[-0123456789", firstByte(rest[1:])) >= 0
	}
	return false
}

// continuesObject reports whether text, which follows a closing brace, is a further member.
func continuesObject(text []byte) bool {
	if text = trimSpace(text[:min(len(text), lookAhead)]); firstByte(text) != ',' {
		return false
	}
	_, _, ok := cutName(text[1:])
	return ok
}
