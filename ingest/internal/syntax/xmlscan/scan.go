// Package xmlscan streams the records of an XML dump, each as a small tree
// whose text is decoded only when asked for.
//
// It exists because dumps are dirty. encoding/xml stops for good at the first
// fault. gosax neither pairs end tags nor counts lines, has no bound on a token,
// knows no DBLP entity, and cannot be restarted at the next record after a stray
// quote. Here a fault ends only the record that holds it: the start of another
// record is a boundary wherever it is found.
//
// Elements are known by their local names. Nothing outside the stream is loaded.
package xmlscan

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/record"
)

// A Layout says where the records of a format are.
type Layout struct {
	// Records names the elements that are records. They never nest.
	Records []string
	// Marker, if set, is an attribute that makes a record of any element outside one.
	Marker string
	// Roots names the root elements under which a file may hold no record at all.
	Roots []string
	// Key finds the key to report for a faulty record, which may be incomplete.
	Key func(Element) string
}

// Read passes each record to convert, and the result to out. If convert returns
// an error the record is skipped, and if it returns nothing it is passed over.
// The element is valid during the call; the strings taken from it are for keeps.
func (l *Layout) Read(in io.Reader, out format.Sink, convert func(Element) (*record.Record, error)) error {
	return l.ReadMany(in, out, func(e Element, records []*record.Record) ([]*record.Record, error) {
		r, err := convert(e)
		if r != nil {
			records = append(records, r)
		}
		return records, err
	})
}

// A Converter appends the records that an element gives.
type Converter func(e Element, records []*record.Record) ([]*record.Record, error)

// ReadMany is Read for a format in which one element may give several records.
func (l *Layout) ReadMany(in io.Reader, out format.Sink, convert Converter) error {
	s := scanner{Layout: l, window: newWindow(in), out: out, convert: convert}
	for _, name := range l.Records {
		s.lengths[name[0]] |= 1 << (len(name) % 32)
	}
	for s.seekTag() {
		if err := s.step(); err != nil {
			return err
		}
	}
	switch {
	case s.readErr != nil:
		return s.readErr
	case s.records == 0 && !slices.Contains(l.Roots, s.root):
		return fmt.Errorf("found no <%s> record: the file is in another format", l.Records[0])
	case s.openRoots > 0:
		return s.cutShort(fmt.Sprintf("<%s> on line %d is never closed", s.root, s.rootLine))
	}
	return nil
}

// A scanner finds the records of one file, and has each converted.
type scanner struct {
	*Layout
	window
	out     format.Sink
	convert Converter
	tree    tree
	// converted holds the records of the latest element. Its memory is used again.
	converted []*record.Record
	// lengths has, under the first byte of each name in Records, a bit for the name's length.
	// It lets isRecord turn down most tags without comparing names.
	lengths [256]uint32

	records   int
	root      string
	rootLine  int
	openRoots int  // above 1 if a reply that was cut short is followed by another
	rootless  bool // whether a record was seen outside any root
}

func (s *scanner) isRecord(name []byte) bool {
	if len(name) == 0 || s.lengths[name[0]]>>(len(name)%32)&1 == 0 {
		return false
	}
	return slices.ContainsFunc(s.Records, func(listed string) bool { return listed == string(name) })
}

func (s *scanner) isOpenRoot(name []byte) bool { return s.openRoots > 0 && string(name) == s.root }

// step takes the markup at the start of the window, outside any record.
func (s *scanner) step() error {
	t := s.nextToken(lexWhole)
	name := t.name(s.text)
	switch opens := len(name) > 0 && s.text[1] != '/'; {
	case opens && (s.isRecord(name) || s.Marker != "" && len(findAttribute(s.text[t.nameEnd:], s.Marker)) > 0):
		return s.readRecord(t)
	case t.kind == short && !s.ended:
		return fmt.Errorf("line %d: %w", s.line, format.ErrTooLarge)
	case t.kind == short:
		return s.cutShort("the tag or comment that starts here never ends")
	case t.kind == doctype:
		s.tree.declare(string(s.text[:t.size]))
	case t.kind == endTag && s.isRecord(name):
		if s.rootless {
			s.openRoots = 0 // what looked like a root was a part of this record
		}
		if err := s.out.Skip(s.line, "", fmt.Errorf("</%s> ends a record whose start tag is missing", name)); err != nil {
			return err
		}
	case t.kind == endTag && s.isOpenRoot(name):
		s.openRoots--
	case opens && (s.openRoots == 0 || string(name) == s.root):
		if s.openRoots == 0 {
			s.root, s.rootLine = string(name), s.line
		}
		if t.kind != emptyTag {
			s.openRoots++
		}
	}
	s.advance(t.size)
	return nil
}

// readRecord takes the record that starts the window with the given tag.
func (s *scanner) readRecord(start token) error {
	s.records++
	s.rootless = s.rootless || s.openRoots == 0
	line := s.line
	size, fault := s.parse(start)
	for errors.Is(fault, errShort) && s.extend() {
		size, fault = s.parse(start)
	}
	if errors.Is(fault, errShort) {
		if s.ended {
			return s.cutShort(fmt.Sprintf("it ends inside the <%s> that starts here", start.name(s.text)))
		}
		fault = format.ErrTooLarge
	}
	root := Element{tree: &s.tree}
	if fault != nil {
		name := string(start.name(s.text))
		s.advance(size)
		if err := s.out.Skip(line, s.Key(root), fault); err != nil {
			return err
		}
		return s.skipRest(name, line)
	}
	s.advance(size)
	s.converted, fault = s.convert(root, s.converted[:0])
	if s.tree.fault != nil {
		fault = s.tree.fault
	}
	if fault != nil {
		return s.out.Skip(line, s.Key(root), fault)
	}
	for _, r := range s.converted {
		if err := s.out.Record(line, r); err != nil {
			return err
		}
	}
	return nil
}

// skipRest drops what is left of a faulty record: up to its end tag, the start
// of another record or a tag of the root.
func (s *scanner) skipRest(name string, line int) error {
	for s.seekTag() {
		t := s.nextToken(lex)
		switch found := t.name(s.text); {
		case len(found) == 0:
		case t.kind == endTag && (string(found) == name || s.isRecord(found)):
			s.advance(t.size)
			return nil
		case s.isOpenRoot(found), s.text[1] != '/' && s.isRecord(found):
			return nil
		}
		s.advance(1)
	}
	return s.cutShort(fmt.Sprintf("it ends inside the <%s> that starts on line %d", name, line))
}

// cutShort explains an early end. An error from the input is the better explanation.
func (s *scanner) cutShort(detail string) error {
	if s.readErr != nil {
		return s.readErr
	}
	return fmt.Errorf("line %d: the file is cut short: %s", s.line, detail)
}
