package jsonscan

import (
	"bytes"
	"errors"
	"io"
	"slices"
)

// input is a stream with unbounded look-ahead that knows its position.
type input struct {
	src     io.Reader // nil once it is exhausted
	err     error     // why, unless it simply ended
	storage []byte
	ahead   []byte // read but not consumed; a part of storage
	line    int
	indent  int // of the latest line that skipSpace entered
}

// peek returns at least n bytes, or all that is left. They last until the next peek.
func (in *input) peek(n int) []byte {
	for len(in.ahead) < n && in.src != nil {
		if len(in.ahead) == cap(in.ahead) {
			in.makeRoom()
		}
		got, err := in.src.Read(in.ahead[len(in.ahead):cap(in.ahead)])
		in.ahead = in.ahead[:len(in.ahead)+got]
		if err != nil {
			in.src = nil
			if !errors.Is(err, io.EOF) {
				in.err = err
			}
		}
	}
	return in.ahead
}

// makeRoom leaves at least half of storage free, so that each byte is moved a
// bounded number of times.
func (in *input) makeRoom() {
	in.storage = slices.Grow(in.storage[:0], max(2*len(in.ahead), 16<<10))
	in.ahead = append(in.storage, in.ahead...)
}

func (in *input) consume(n int) {
	in.line += bytes.Count(in.ahead[:n], []byte{'\n'})
	in.ahead = in.ahead[n:]
}

// skipSpace consumes white space and returns the byte after it.
func (in *input) skipSpace() (next byte, ok bool) {
	lineStart := false
	for len(in.peek(1)) > 0 {
		switch c := in.ahead[0]; {
		case c == '\n':
			lineStart = true
			in.indent = 0
		case !isSpace(c):
			return c, true
		case lineStart:
			in.indent++
		}
		in.consume(1)
	}
	return 0, false
}

// isSpace includes the control characters, among them the separator of JSON
// text sequences (RFC 7464).
func isSpace(c byte) bool { return c <= ' ' }

func trimSpace(text []byte) []byte {
	for len(text) > 0 && isSpace(text[0]) {
		text = text[1:]
	}
	return text
}

// firstByte returns the first byte of text that is not white space, or 0.
func firstByte(text []byte) byte {
	text = trimSpace(text)
	if len(text) > 0 {
		return text[0]
	}
	return 0
}
