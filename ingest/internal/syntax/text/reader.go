// Package text turns a file's bytes into valid UTF-8 with \n line ends, no
// byte-order marks and no control characters but tab.
//
// A stray byte, one that cannot be read as text, is never dropped. Its line is
// noted for Reader.NextStray. Unless its meaning is plain, it becomes a
// placeholder rune, which FindStray recognises in whatever field it ends up in.
package text

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// chunkBytes is how much is decoded at a time. Chunks are always filled, so the
// text does not depend on how the input happens to be split into reads.
const chunkBytes = 128 << 10

// ErrBinary refuses input that is not text in any encoding.
var ErrBinary = errors.New("this is a binary file, not text")

var byteOrderMark = []byte("\ufeff")

// A Reader decodes text. Clean UTF-8 passes through without being rewritten.
type Reader struct {
	in      io.Reader
	charset charset
	strays  strayLog

	raw     []byte // the current chunk as read
	carried int    // how many bytes at the end of raw wait for the next chunk
	recoded []byte // scratch for charset.decode
	cleaned []byte // scratch for replaceControls
	unread  []byte // decoded text, in one of the three above
	midLine bool   // the text so far ends inside a line
	err     error  // follows unread
}

// NewReader decodes the start of in, and fails only with ErrBinary. An error
// from in is returned by Read, after the whole lines that came before it.
func NewReader(in io.Reader) (*Reader, error) {
	r := &Reader{in: in, raw: make([]byte, 0, chunkBytes)}
	r.fill()
	if decoded := r.charset.detect(r.raw, r.rest); decoded != nil {
		r.in = decoded
		r.err = nil
		r.raw = r.raw[:0]
		r.fill()
	}
	if isBinary(r.raw) {
		return nil, ErrBinary
	}
	r.decode()
	return r, nil
}

// rest returns all of the input from the start of the current chunk.
func (r *Reader) rest() io.Reader {
	after := r.in
	if r.err != nil {
		after = failingReader{r.err}
	}
	return io.MultiReader(bytes.NewReader(bytes.Clone(r.raw)), after)
}

type failingReader struct{ err error }

func (f failingReader) Read([]byte) (int, error) { return 0, f.err }

// Head returns up to n bytes of the text without consuming them. It must be
// called before Read, which invalidates them.
func (r *Reader) Head(n int) []byte {
	head := r.unread[:min(n, len(r.unread))]
	return head[:len(head)-partialRune(head)]
}

// Err returns the error, other than io.EOF, that the input has failed with.
func (r *Reader) Err() error {
	if r.err == io.EOF { //nolint:errorlint // A wrapped EOF is a broken connection.
		return nil
	}
	return r.err
}

// Line returns the line that decoding has reached, from 1.
func (r *Reader) Line() int { return r.strays.lines + 1 }

// NextStray removes and returns the first stray byte met on a line before the
// given one. Only the first of each line is noted. It may be called during Read.
func (r *Reader) NextStray(before int) (Stray, bool) { return r.strays.next(before) }

func (r *Reader) Read(p []byte) (int, error) {
	for len(r.unread) == 0 {
		if r.err != nil {
			return 0, r.err
		}
		r.fill()
		r.decode()
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *Reader) fill() {
	buf := r.raw[:cap(r.raw)]
	size := copy(buf, r.raw[len(r.raw)-r.carried:])
	for size < len(buf) && r.err == nil {
		var n int
		n, r.err = r.in.Read(buf[size:])
		size += n
	}
	r.raw = buf[:size]
}

func (r *Reader) decode() {
	chunk := r.raw
	switch {
	case r.err == nil:
		r.carried = partialRune(chunk)
		if chunk[len(chunk)-1] == '\r' {
			r.carried = 1
		}
		chunk = chunk[:len(chunk)-r.carried]
	case r.Err() == nil:
		chunk = bytes.TrimSuffix(chunk, []byte{0x1a}) // the end-of-file mark of DOS
	default:
		// Half a line could pass for a whole record.
		if end := bytes.LastIndexAny(chunk, "\r\n"); end >= 0 {
			chunk = chunk[:end+1]
		}
	}

	if isCleanASCII(chunk) {
		r.strays.lines += bytes.Count(chunk, []byte("\n"))
	} else {
		chunk = r.clean(chunk)
	}
	if len(chunk) > 0 {
		r.midLine = chunk[len(chunk)-1] != '\n'
	}
	r.unread = chunk
}

// clean returns chunk as UTF-8 with its stray bytes replaced and noted.
func (r *Reader) clean(chunk []byte) []byte {
	chunk = r.charset.decode(chunk, &r.recoded)
	if bytes.Contains(chunk, byteOrderMark) {
		chunk = bytes.ReplaceAll(chunk, byteOrderMark, nil)
	}
	if indexControl(chunk) < len(chunk) {
		chunk = r.replaceControls(chunk)
	}
	if r.strays.scan(chunk) && r.charset.legacy == charmap.Windows1252 {
		chunk = mend(chunk)
	}
	return chunk
}

func (r *Reader) replaceControls(chunk []byte) []byte {
	out := r.cleaned[:0]
	for {
		i := indexControl(chunk)
		out = append(out, chunk[:i]...)
		if i == len(chunk) {
			r.cleaned = out
			return out
		}
		c := chunk[i]
		chunk = chunk[i+1:]
		startsLine := len(out) == 0 && !r.midLine || len(out) > 0 && out[len(out)-1] == '\n'
		switch {
		case c == '\r':
			// \r\r\n is what a second conversion to Windows line ends leaves.
			if bytes.HasPrefix(chunk, []byte("\r\n")) {
				continue
			}
			chunk = bytes.TrimPrefix(chunk, []byte("\n"))
			out = append(out, '\n')
		case c == '\f' && startsLine: // a page break
		default:
			out = appendStray(out, c)
			for len(chunk) > 0 && chunk[0] == c {
				chunk = chunk[1:]
			}
		}
	}
}

const ones, tops = 0x0101010101010101, 0x8080808080808080

// textBytes sets the top bit of each of eight ASCII bytes that is printable, a tab
// or a newline: adding 0x80-n to a 7-bit value sets it exactly if that is at least n.
func textBytes(word uint64) uint64 {
	return (word + (0x80-' ')*ones) | (word+(0x80-'\t')*ones)&^(word+(0x80-'\v')*ones)
}

// isCleanASCII reports whether b is ASCII without a control character.
func isCleanASCII(b []byte) bool {
	order := binary.LittleEndian
	for ; len(b) >= 32; b = b[32:] {
		w, x, y, z := order.Uint64(b), order.Uint64(b[8:]), order.Uint64(b[16:]), order.Uint64(b[24:])
		if textBytes(w)&textBytes(x)&textBytes(y)&textBytes(z)&^(w|x|y|z)&tops != tops {
			return false
		}
	}
	return indexHigh(b) == len(b) && indexControl(b) == len(b)
}

// indexControl returns the index of the first control character other than tab
// and newline, or len(b).
func indexControl(b []byte) int {
	rest := b
	for len(rest) >= 8 {
		if word := binary.LittleEndian.Uint64(rest); (word|textBytes(word&^tops))&tops != tops {
			break
		}
		rest = rest[8:]
	}
	for len(rest) > 0 && !isControl(rest[0]) {
		rest = rest[1:]
	}
	return len(b) - len(rest)
}

func isControl(c byte) bool { return c < ' ' && c != '\t' && c != '\n' }

// partialRune returns the length of the unfinished UTF-8 sequence that b ends in.
func partialRune(b []byte) int {
	for n := 1; n < utf8.UTFMax && n <= len(b); n++ {
		if tail := b[len(b)-n:]; utf8.RuneStart(tail[0]) {
			if utf8.FullRune(tail) {
				return 0
			}
			return n
		}
	}
	return 0
}

// isBinary reports whether control characters are too common for dirty text.
// They make up a ninth of random bytes, and more of most binary formats.
func isBinary(head []byte) bool {
	head = head[:min(len(head), 4096)]
	controls := 0
	for _, c := range head {
		if isControl(c) && c != '\r' && c != '\f' {
			controls++
		}
	}
	return controls > 2 && controls*20 > len(head)
}
