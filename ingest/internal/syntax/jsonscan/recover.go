package jsonscan

import (
	"bytes"
	"strings"
)

// lookAhead is how much text decides what a bracket or a line end means in a damaged record.
const lookAhead = 256

// skipDamaged consumes the record that starts here, although its quotes or
// brackets do not pair up, and reports whether it ended before the file did.
// Quotes are no guide any more. It goes by the lines and their indentation, and
// only where records may share a line by the brackets.
func (s *scanner) skipDamaged(inList bool) bool {
	d := damagedRecord{indent: s.indent, inList: inList, onFirstLine: true}
	first, second, _ := bytes.Cut(s.peekShort()[1:], []byte{'\n'})
	d.compact = firstByte(first) != 0
	d.indented = !d.compact && indentOf(second) > d.indent

	for len(s.peekShort()) > 0 {
		n, ended := d.step(s.peekShort())
		s.consume(n)
		if ended {
			return true
		}
	}
	return false
}

func (s *scanner) peekShort() []byte {
	text := s.peek(lookAhead)
	return text[:min(len(text), lookAhead)]
}

func indentOf(line []byte) int { return len(line) - len(bytes.TrimLeft(line, " \t")) }

// A damagedRecord is what skipDamaged knows of the record that it is passing over.
type damagedRecord struct {
	indent   int // of the line on which it starts
	inList   bool
	compact  bool // its first line has more than the brace
	indented bool // it is pretty-printed

	onFirstLine bool
	open        nesting
	last        byte // the latest byte that is no white space
}

// step looks at the start of text, and returns how many bytes belong to the
// record and whether they are its last.
func (d *damagedRecord) step(text []byte) (n int, ended bool) {
	c, rest := text[0], text[1:]
	switch {
	case c == '\n':
		return d.newLine(rest)
	case isSpace(c), d.indented:
		return 1, false
	case c == '{':
		if d.openObject(text) {
			return 0, true
		}
	case c == '[':
		d.open.push(c)
	case c == ']':
		d.closeInner('[')
	case c == '}':
		if !d.closeInner('{') && d.endsAt(rest) {
			return 1, true
		}
	}
	d.last = c
	return 1, false
}

// openObject reports whether the brace that text starts with opens the next record.
func (d *damagedRecord) openObject(text []byte) bool {
	// An object without a name cannot be a member, so the one around it lost its closing brace.
	if d.last == ',' && d.open.inObject() && startsObject(text) {
		if d.open.depth == 1 {
			return d.inList
		}
		d.open.pop()
	}
	d.open.push('{')
	return false
}

// closeInner closes the innermost bracket of a kind below the record's own
// brace, with any left open inside it, and reports whether there was one.
func (d *damagedRecord) closeInner(bracket byte) bool {
	for depth := d.open.depth; d.open.depth > max(1, depth-2); {
		found := *d.open.top() == bracket
		d.open.pop()
		if found {
			return true
		}
	}
	return false
}

// endsAt reports whether rest can follow a record.
func (d *damagedRecord) endsAt(rest []byte) bool {
	if d.inList {
		return !continuesObject(rest) && strings.IndexByte(",]{", firstByte(rest)) >= 0
	}
	return firstByte(rest) == 0 || firstByte(rest) == '{'
}

// newLine is step for a line end, which next follows.
func (d *damagedRecord) newLine(next []byte) (n int, ended bool) {
	oneLine := d.compact && d.onFirstLine
	d.onFirstLine = false
	indent := indentOf(next)
	switch content := next[indent:]; {
	case len(content) == 0, content[0] == '\n':
		// A file that was cut short does not end in a whole line.
		ended = oneLine && !d.inList
	case content[0] == '}' && d.indented && indent <= d.indent:
		return indent + 2, true
	case content[0] == '{':
		ended = indent <= d.indent && (d.compact || d.indented)
	case content[0] == ']':
		ended = d.inList && (indent < d.indent || oneLine)
	default:
		ended = oneLine && !d.inList && indent <= d.indent && !bytes.ContainsAny(content[:1], `"}`)
	}
	if ended {
		return 0, true
	}
	return 1, false
}

// continuesObject reports whether text, which follows a closing brace, is a further member.
func continuesObject(text []byte) bool {
	text = trimSpace(text[:min(len(text), lookAhead)])
	if firstByte(text) != ',' {
		return false
	}
	_, _, ok := cutName(text[1:])
	return ok
}
