package jsonscan

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/citewalk/citewalk/ingest/internal/format"
)

// window is how far the scanner looks for the list inside an envelope.
const window = 256 << 10

var errNoObject = errors.New("expected a JSON object")

// A scanner finds the records of a file. The text that it hands over lasts for the call.
type scanner struct {
	input
	object  func(line int, text []byte) error
	damaged func(line int, start []byte, cause error) error
}

func (s *scanner) run() error {
	for {
		c, ok := s.skipSpace()
		var err error
		switch {
		case !ok:
			return s.err
		case c == ',':
			s.consume(1)
		case c == '[':
			err = s.list()
		case c == '{':
			err = s.envelopeOrRecord()
		case bytes.HasPrefix(s.peek(len(byteOrderMark)), []byte(byteOrderMark)):
			s.consume(len(byteOrderMark)) // from files that were joined
		default:
			err = s.strayLine()
		}
		if err != nil {
			return err
		}
	}
}

const byteOrderMark = "\uFEFF"

func (s *scanner) envelopeOrRecord() error {
	offset, open := findList(s.peek(window))
	if offset == 0 {
		return s.record(false)
	}
	line := s.line
	if err := checkListType(s.ahead[:offset]); err != nil {
		return fmt.Errorf("line %d: %w", line, err)
	}
	s.consume(offset)
	if err := s.list(); err != nil {
		return err
	}
	n, err := s.cut(open)
	if errors.Is(err, errUnclosed) {
		return s.truncated("reply", line)
	}
	if err != nil {
		return fmt.Errorf("line %d: after the list of records: %w", s.line, err)
	}
	s.consume(n)
	return nil
}

func (s *scanner) list() error {
	line := s.line
	s.consume(1)
	for {
		c, ok := s.skipSpace()
		var err error
		switch {
		case !ok:
			return s.truncated("list", line)
		case c == ']':
			s.consume(1)
			return nil
		case c == ',':
			s.consume(1)
		case c == '{':
			err = s.record(true)
		case s.atComment():
			err = s.strayLine()
		default:
			err = s.strayItem()
		}
		if err != nil {
			return err
		}
	}
}

func (s *scanner) record(inList bool) error {
	line := s.line
	n, err := s.cut(nesting{})
	if err == nil && continuesObject(s.peek(n + lookAhead)[n:]) {
		err = errors.New("malformed JSON: a stray } closes the record early")
	}
	if err == nil {
		text := s.ahead[:n]
		s.consume(n)
		return s.object(line, text)
	}
	if errors.Is(err, errSyntax) {
		err = syntaxError(s.ahead[:n])
	}
	start := bytes.Clone(s.ahead[:min(n, window)])
	ended := s.skipDamaged(inList)
	if !ended && !errors.Is(err, errUnclosed) {
		return fmt.Errorf("%w; %w", s.truncated("record", line), err)
	}
	if !ended {
		return s.truncated("record", line)
	}
	return s.damaged(line, start, err)
}

// cut is the function cut, reading as much as it needs.
func (s *scanner) cut(open nesting) (int, error) {
	for want := window; ; want = min(4*want, format.MaxRecordBytes) {
		text := s.peek(want)
		n, err := cut(text[:min(len(text), format.MaxRecordBytes)], open)
		switch {
		case !errors.Is(err, errUnclosed), len(text) < want:
			return n, err
		case want == format.MaxRecordBytes:
			return n, format.ErrTooLarge
		}
	}
}

// atComment reports whether a comment or a Markdown fence starts here.
func (s *scanner) atComment() bool {
	text := s.peek(len("```"))
	return text[0] == '#' || bytes.HasPrefix(text, []byte("//")) || bytes.HasPrefix(text, []byte("```"))
}

// strayLine consumes the rest of a line that holds no object, and reports it
// unless it is a comment.
func (s *scanner) strayLine() error {
	line, comment := s.line, s.atComment()
	for len(s.peek(1)) > 0 && s.ahead[0] != '\n' {
		s.consume(1)
	}
	if s.err != nil || comment {
		return s.err
	}
	return s.damaged(line, nil, errNoObject)
}

// strayItem reports an item of a list that is no object.
func (s *scanner) strayItem() error {
	line := s.line
	n := valueLength(s.peek(window))
	if n <= 0 {
		n = bytes.IndexAny(s.ahead[1:], "{]") + 1
		if n == 0 {
			n = len(s.ahead)
		}
	}
	s.consume(n)
	return s.damaged(line, nil, errNoObject)
}

func (s *scanner) truncated(what string, line int) error {
	if s.err != nil {
		return s.err
	}
	return fmt.Errorf("line %d: the file is cut short: it ends inside the %s that starts on line %d", s.line, what, line)
}
