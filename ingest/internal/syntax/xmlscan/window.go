package xmlscan

import (
	"bytes"
	"io"
	"runtime"

	"github.com/citewalk/citewalk/ingest/internal/format"
)

// A window is the part of the input that has been read but not yet consumed.
// Extending it overwrites the text from before.
type window struct {
	text    []byte
	line    int // of the start of text
	ended   bool
	readErr error

	in     io.Reader
	buffer []byte // holds text
}

// windowBytes is the least that is read at a time. Tests lower it.
var windowBytes = 32 << 10

func newWindow(in io.Reader) window {
	return window{in: in, line: 1}
}

// extend reads on, unless the input has ended or the window is at its limit.
// The window at least doubles, so parsing it afresh each time stays linear.
func (w *window) extend() bool {
	want := min(max(windowBytes, len(w.text)), format.MaxRecordBytes-len(w.text))
	if w.ended || want == 0 {
		return false
	}
	// Let the garbage collector run. On one core it would otherwise wait for a turn, and
	// every write of a pointer is slow until it has finished.
	runtime.Gosched()
	size, end := len(w.text), len(w.text)+want
	if len(w.buffer) < end {
		w.buffer = make([]byte, end+windowBytes)
	}
	copy(w.buffer, w.text)
	for size < end && !w.ended {
		n, err := w.in.Read(w.buffer[size:end])
		size += n
		w.ended = err != nil
		if err != io.EOF {
			w.readErr = err
		}
	}
	w.text = w.buffer[:size]
	return true
}

func (w *window) advance(n int) {
	w.line += bytes.Count(w.text[:n], []byte("\n"))
	w.text = w.text[n:]
}

// seekTag moves to the next "<" and reports whether there is one.
func (w *window) seekTag() bool {
	if hasPrefix(w.text, "\n<") {
		w.text = w.text[1:]
		w.line++
		return true
	}
	for {
		if i := bytes.IndexByte(w.text, '<'); i >= 0 {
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
func (w *window) nextToken(lex func([]byte) token) token {
	t := lex(w.text)
	for t.kind == short && w.extend() {
		t = lex(w.text)
	}
	return t
}
