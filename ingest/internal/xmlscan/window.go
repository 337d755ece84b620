package xmlscan

import (
	"io"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
)

// A window is the part of the input that has been read but not yet consumed.
type window struct {
	text    string
	line    int // of the start of text
	ended   bool
	readErr error

	in      io.Reader
	scratch []byte
}

// windowBytes is the least that is read at a time. Tests lower it.
var windowBytes = 128 << 10

func newWindow(in io.Reader) window {
	return window{in: in, line: 1, scratch: make([]byte, 16<<10)}
}

// extend reads on, unless the input has ended or the window is at its limit.
// The window at least doubles, so parsing it afresh each time stays linear.
func (w *window) extend() bool {
	want := min(max(windowBytes, len(w.text)), format.MaxRecordBytes-len(w.text))
	if w.ended || want == 0 {
		return false
	}
	var text strings.Builder
	text.Grow(len(w.text) + want)
	text.WriteString(w.text)
	n, err := io.CopyBuffer(&text, io.LimitReader(w.in, int64(want)), w.scratch)
	w.text, w.ended, w.readErr = text.String(), err != nil || n < int64(want), err
	return true
}

func (w *window) advance(n int) {
	w.line += strings.Count(w.text[:n], "\n")
	w.text = w.text[n:]
}

// seekTag moves to the next "<" and reports whether there is one.
func (w *window) seekTag() bool {
	for {
		if i := strings.IndexByte(w.text, '<'); i >= 0 {
			w.advance(i)
			return true
		}
		w.advance(len(w.text))
		if !w.extend() {
			return false
		}
	}
}

// nextToken reads on until the token that starts the window is whole, if it can be.
func (w *window) nextToken(lex func(string) token) token {
	t := lex(w.text)
	for t.kind == short && w.extend() {
		t = lex(w.text)
	}
	return t
}
