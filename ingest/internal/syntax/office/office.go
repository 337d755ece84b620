// Package office reads the XML parts of a Word or Excel file, which is a zip archive.
package office

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
)

// A file may expand to minBudget plus maxRatio times its size, but not beyond maxBudget.
// Real ones expand 4 to 20 times.
const (
	minBudget = 8 << 20
	maxRatio  = 100
	maxBudget = 1 << 30
)

// A File is an open document or workbook.
type File struct {
	ctx    context.Context
	parts  map[string]*zip.File // by name in lower case
	budget uint64
	spent  uint64
}

// Open opens a file that is held in memory. Reading stops when ctx is done.
func Open(ctx context.Context, content []byte) (*File, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, err
	}
	f := &File{ctx: ctx, parts: map[string]*zip.File{}, budget: min(minBudget+maxRatio*uint64(len(content)), maxBudget)}
	for _, part := range archive.File {
		f.parts[strings.ToLower(part.Name)] = part
	}
	return f, nil
}

// Has reports whether the file has the named part.
func (f *File) Has(name string) bool { return f.parts[strings.ToLower(name)] != nil }

// Spend counts bytes that the file expands to, and fails if they are more than any real
// file of its size has. Walk counts the parts; a reader counts the text that it repeats.
func (f *File) Spend(size uint64) error {
	if size > f.budget-f.spent {
		return fmt.Errorf("the file expands to more than %d MiB, the limit for its size; it may be a zip bomb", f.budget>>20)
	}
	f.spent += size
	return nil
}

// An Element is valid until it has been left. Names are without their namespace.
type Element struct {
	Name   string
	Parent *Element // an Element without a name, for the root

	attributes []xml.Attr
	text       []byte
}

// Attr returns the value of an attribute, or "".
func (e *Element) Attr(name string) string {
	for _, a := range e.attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// Text returns the text directly inside an element that is being left.
func (e *Element) Text() string { return string(e.text) }

// A Visitor is called at the start and at the end of each element. Either may be nil.
type Visitor struct {
	Enter, Leave func(*Element) error
}

// ErrSkip is what Enter returns to pass over all that is in the element, and its end.
var ErrSkip = errors.New("skip this element")

// Walk streams the elements of a part to v. A part that is absent has none.
func (f *File) Walk(name string, v Visitor) error {
	part := f.parts[strings.ToLower(name)]
	if part == nil {
		return nil
	}
	// Package zip fails if a part is longer than it declares.
	if err := f.Spend(part.UncompressedSize64); err != nil {
		return err
	}
	in, err := part.Open()
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	defer in.Close()
	w := walker{ctx: f.ctx, part: name, tokens: xml.NewDecoder(in)}
	return w.children(new(Element), v, 0)
}

type walker struct {
	ctx    context.Context
	part   string
	tokens *xml.Decoder
}

// children reads up to the end of parent.
func (w *walker) children(parent *Element, v Visitor, depth int) error {
	if depth > format.MaxDepth {
		return fmt.Errorf("%s: %w", w.part, format.ErrTooDeep)
	}
	for w.ctx.Err() == nil {
		token, err := w.tokens.Token()
		if errors.Is(err, io.EOF) && depth == 0 {
			return nil
		}
		if err != nil {
			return fmt.Errorf("%s is damaged: %w", w.part, err)
		}
		switch token := token.(type) {
		case xml.EndElement:
			return nil
		case xml.CharData:
			parent.text = append(parent.text, token...)
		case xml.StartElement:
			if err := w.element(&Element{Name: token.Name.Local, Parent: parent, attributes: token.Attr}, v, depth+1); err != nil {
				return err
			}
		}
	}
	return w.ctx.Err()
}

func (w *walker) element(e *Element, v Visitor, depth int) error {
	if v.Enter != nil {
		err := v.Enter(e)
		if errors.Is(err, ErrSkip) {
			return w.children(e, Visitor{}, depth)
		}
		if err != nil {
			return err
		}
	}
	if err := w.children(e, v, depth); err != nil || v.Leave == nil {
		return err
	}
	return v.Leave(e)
}
