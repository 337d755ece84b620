package xmlscan

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/citewalk/citewalk/ingest/internal/format"
)

// maxElements bounds the memory of a record's tree. A paper with 10,000 parsed
// references has a tenth as many.
const maxElements = 2_000_000

var (
	errShort    = errors.New("the window ends inside the record")
	errUnclosed = errors.New("a comment, CDATA section or instruction is never closed")
	errTooMany  = fmt.Errorf("record has more than the limit of %d elements", maxElements)
)

// parse builds the tree of the record that starts the window with the tag t. It
// returns the record's size or, with a fault, how far it got. Elements that are
// still open at a fault are left without content.
func (s *scanner) parse(t token) (int, error) {
	text, tr := s.text, &s.tree
	tr.reset(text)
	for at := 0; ; {
		switch t.kind {
		case short:
			return max(at, 1), errShort
		case broken, startTag, emptyTag:
			n, err := s.openElement(at, t)
			if err != nil {
				return max(at, 1), err
			}
			t.size = n
		case endTag:
			n := &tr.nodes[tr.open[len(tr.open)-1]]
			if name := text[n.name:n.nameEnd]; !bytes.Equal(name, t.name(text[at:])) {
				return at, fmt.Errorf("<%.40s> is not closed before </%.40s>", name, t.name(text[at:]))
			}
			n.end = int32(at)
			n.next = int32(len(tr.nodes))
			tr.open = tr.open[:len(tr.open)-1]
		case section:
			n, err := s.sectionLength(text[at:], t)
			if err != nil {
				return at, err
			}
			t.size = n
		case doctype:
			return at, errors.New("another document starts inside the record")
		case stray:
		}
		at += t.size
		if len(tr.open) == 0 {
			return at, nil
		}
		if hasPrefix(text[at:], "\n<") {
			at++
		} else if n := bytes.IndexByte(text[at:], '<'); n >= 0 {
			at += n
		} else {
			return len(text), errShort
		}
		t = lex(text[at:])
	}
}

// openElement adds the element whose tag t is at the given offset. It returns
// how much it took: the tag, or the whole of a leaf.
func (s *scanner) openElement(at int, t token) (int, error) {
	tr := &s.tree
	name := t.name(s.text[at:])
	switch {
	case at > 0 && (s.isRecord(name) || s.isOpenRoot(name)) && s.text[at+1] != '/':
		return 0, fmt.Errorf("</%.40s> is missing", Element{tree: tr}.Name())
	case len(tr.open) == format.MaxDepth:
		return 0, format.ErrTooDeep
	case len(tr.nodes) == maxElements:
		return 0, errTooMany
	}
	index, start := int32(len(tr.nodes)), int32(at+t.size)
	tr.nodes = append(tr.nodes, node{name: int32(at + t.local), nameEnd: int32(at + t.nameEnd), start: start, end: start, next: index + 1})
	if t.kind == broken {
		return 0, fmt.Errorf("the tag <%.40s> is malformed, as by a stray quote", name)
	}
	if t.kind == emptyTag {
		return t.size, nil
	}
	if n := leafLength(s.text[start:], name); n >= 0 {
		tr.nodes[index].end += int32(n)
		return t.size + n + len("</>") + len(name), nil
	}
	tr.nodes[index].next = unclosed
	tr.open = append(tr.open, index)
	return t.size, nil
}

// leafLength returns the length of the text that starts s if </name> comes
// right after it, or -1. Most elements are such leaves.
func leafLength(s, name []byte) int {
	n := bytes.IndexByte(s, '<')
	end := n + len("</") + len(name)
	if n < 0 || end >= len(s) || s[n+1] != '/' || s[end] != '>' || !bytes.Equal(s[n+len("</"):end], name) {
		return -1
	}
	return n
}

// sectionLength measures the section that t opens at the start of text. One
// that runs over a boundary between records has lost its end: taking a later
// record's end for it would make one record out of several.
func (s *scanner) sectionLength(text []byte, t token) (int, error) {
	end := []byte(closer(text))
	recordEnd := []byte(Element{tree: &s.tree}.Name() + ">")
	passedEnd := false
	for i := t.size; ; {
		n := bytes.IndexByte(text[i:], '>')
		if n < 0 {
			if passedEnd && s.ended {
				return 0, errUnclosed
			}
			return 0, errShort
		}
		i += n + 1
		if bytes.HasSuffix(text[t.size:i], end) {
			return i, nil
		}
		if before, ok := bytes.CutSuffix(text[:i], recordEnd); ok && (bytes.HasSuffix(before, []byte("/")) || bytes.HasSuffix(before, []byte(":"))) {
			passedEnd = true
			if rest := text[skipSpace(text, i):]; hasPrefix(rest, "<") {
				if next := lex(rest); next.kind == startTag && s.isRecord(next.name(rest)) {
					return 0, errUnclosed
				}
			}
		}
	}
}
