package xmlscan

import (
	"bytes"
	"iter"
	"math"
)

// A tree is one record: its elements in document order, as offsets into source.
type tree struct {
	source []byte
	nodes  []node
	open   []int32
	decoder
}

// reset empties the tree for the record that starts source, and keeps its memory.
func (t *tree) reset(source []byte) {
	t.source = source
	t.nodes = t.nodes[:0]
	t.open = t.open[:0]
	t.fault = nil
	t.expanded = 0
}

// A node is an element, as offsets into the text of its record.
type node struct {
	name, nameEnd int32 // the local name; the attributes follow it
	start, end    int32 // the content
	next          int32 // the first node that is not inside this one
}

// unclosed is the next of a node whose end tag has not been seen.
const unclosed = math.MaxInt32

// An Element is a part of a record. The zero Element stands for one that is
// absent: it has no name, text, attributes or children.
type Element struct {
	tree  *tree
	index int32
}

// Exists reports whether the element is present.
func (e Element) Exists() bool { return e.tree != nil && int(e.index) < len(e.tree.nodes) }

// Name returns the element's name without its namespace prefix.
func (e Element) Name() string { return string(e.NameBytes()) }

// NameBytes is Name without the copy. It shares the memory of the input, so it
// is not for keeping.
func (e Element) NameBytes() []byte {
	if !e.Exists() {
		return nil
	}
	n := &e.tree.nodes[e.index]
	return e.tree.source[n.name:n.nameEnd]
}

// Text returns the character data of the element and of all inside it, trimmed.
// An unknown entity or a control character in it makes the record faulty.
func (e Element) Text() string {
	if !e.Exists() {
		return ""
	}
	return e.tree.decode(e.content())
}

// Prose is Text for a field that must not cost the record, such as an abstract. An
// unknown entity stays as written, and a control character or the end of a
// paragraph becomes a space.
func (e Element) Prose() string {
	if !e.Exists() {
		return ""
	}
	e.tree.lenient = true
	text := e.tree.decode(e.content())
	e.tree.lenient = false
	return text
}

// Raw returns the content trimmed but undecoded, for a cheap look at long text.
func (e Element) Raw() string {
	raw := bytes.TrimPrefix(bytes.TrimSpace(e.content()), []byte(cdataOpen))
	return string(bytes.TrimSuffix(raw, []byte("]]>")))
}

func (e Element) content() []byte {
	if !e.Exists() {
		return nil
	}
	n := &e.tree.nodes[e.index]
	return e.tree.source[n.start:n.end]
}

// Attr returns the value of an attribute, decoded like Text, or "".
func (e Element) Attr(name string) string {
	if !e.Exists() {
		return ""
	}
	n := &e.tree.nodes[e.index]
	return e.tree.decode(findAttribute(e.tree.source[n.nameEnd:n.start], name))
}

// Children yields the elements directly inside e.
func (e Element) Children() iter.Seq[Element] {
	return func(yield func(Element) bool) {
		if !e.Exists() {
			return
		}
		nodes := e.tree.nodes
		for i, end := e.index+1, min(nodes[e.index].next, int32(len(nodes))); i < end; i = nodes[i].next {
			if !yield(Element{e.tree, i}) {
				return
			}
		}
	}
}

// All yields the children that have the given name.
func (e Element) All(name string) iter.Seq[Element] {
	return func(yield func(Element) bool) {
		for child := range e.Children() {
			if string(child.NameBytes()) == name && !yield(child) {
				return
			}
		}
	}
}

// Child follows a path of names, taking the first child of each name.
func (e Element) Child(path ...string) Element {
	for _, name := range path {
		parent := e
		e = Element{}
		for child := range parent.All(name) {
			e = child
			break
		}
	}
	return e
}

// ChildWith returns the first child of that name whose attribute has that value.
func (e Element) ChildWith(name, attribute, value string) Element {
	for child := range e.All(name) {
		if child.Attr(attribute) == value {
			return child
		}
	}
	return Element{}
}

// Texts returns the text of each child of that name, leaving out empty ones.
func (e Element) Texts(name string) []string {
	var texts []string
	for child := range e.All(name) {
		if text := child.Text(); text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}
