package xmlscan

import (
	"errors"
	"fmt"
	"strings"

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

// parse builds the tree of the record that starts the window. It returns the
// record's size or, with a fault, how far it got. Elements that are still open
// at a fault are left without content.
func (s *scanner) parse() (int, error) {
	text, tr := s.text, &s.tree
	tr.source, tr.nodes, tr.open, tr.fault, tr.expanded = text, tr.nodes[:0], tr.open[:0], nil, 0
	for at := 0; ; {
		t := lex(text[at:])
		switch t.kind {
		case short:
			return max(at, 1), errShort
		case broken, startTag, emptyTag:
			if err := s.openElement(at, t); err != nil {
				return max(at, 1), err
			}
		case endTag:
			n := &tr.nodes[tr.open[len(tr.open)-1]]
			if name := text[n.name:n.nameEnd]; name != t.name(text[at:]) {
				return at, fmt.Errorf("<%.40s> is not closed before </%.40s>", name, t.name(text[at:]))
			}
			n.end, n.next = int32(at), int32(len(tr.nodes))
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
		if strings.HasPrefix(text[at:], "\n<") {
			at++
			continue
		}
		n := strings.IndexByte(text[at:], '<')
		if n < 0 {
			return len(text), errShort
		}
		at += n
	}
}

// openElement adds the element whose tag t is at the given offset.
func (s *scanner) openElement(at int, t token) error {
	tr := &s.tree
	name := t.name(s.text[at:])
	switch {
	case at > 0 && (s.isRecord(name) || s.isOpenRoot(name)) && s.text[at+1] != '/':
		return fmt.Errorf("</%.40s> is missing", Element{tree: tr}.Name())
	case len(tr.open) == format.MaxDepth:
		return format.ErrTooDeep
	case len(tr.nodes) == maxElements:
		return errTooMany
	}
	index, start := int32(len(tr.nodes)), int32(at+t.size)
	tr.nodes = append(tr.nodes, node{name: int32(at + t.local), nameEnd: int32(at + t.nameEnd), start: start, end: start, next: index + 1})
	if t.kind == broken {
		return fmt.Errorf("the tag <%.40s> is malformed, as by a stray quote", name)
	}
	if t.kind == startTag {
		tr.nodes[index].next = unclosed
		tr.open = append(tr.open, index)
	}
	return nil
}

// sectionLength measures the section that t opens at the start of text. One
// that runs over a boundary between records has lost its end: taking a later
// record's end for it would make one record out of several.
func (s *scanner) sectionLength(text string, t token) (int, error) {
	end, recordEnd := closer(text), Element{tree: &s.tree}.Name()+">"
	passedEnd := false
	for i := t.size; ; {
		n := strings.IndexByte(text[i:], '>')
		if n < 0 {
			if passedEnd && s.ended {
				return 0, errUnclosed
			}
			return 0, errShort
		}
		i += n + 1
		if strings.HasSuffix(text[t.size:i], end) {
			return i, nil
		}
		if before, ok := strings.CutSuffix(text[:i], recordEnd); ok && (strings.HasSuffix(before, "/") || strings.HasSuffix(before, ":")) {
			passedEnd = true
			if rest := text[skipSpace(text, i):]; strings.HasPrefix(rest, "<") {
				if next := lex(rest); next.kind == startTag && s.isRecord(next.name(rest)) {
					return 0, errUnclosed
				}
			}
		}
	}
}
