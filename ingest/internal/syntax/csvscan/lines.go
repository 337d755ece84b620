package csvscan

import (
	"bufio"
	"errors"
	"io"

	"github.com/citewalk/citewalk/ingest/internal/format"
)

type line struct {
	text    string
	ended   bool // by a line end, not by the end of the file
	tooLong bool // and text is empty
}

// lines is a stream of lines with look-ahead.
type lines struct {
	in     *bufio.Reader // nil once it is exhausted
	err    error         // why, unless it simply ended
	ahead  []line
	number int // of ahead[0]
	buffer []byte
}

func newLines(in io.Reader) lines { return lines{in: bufio.NewReader(in), number: 1} }

func (l *lines) peek(i int) (line, bool) {
	for len(l.ahead) <= i && l.in != nil {
		l.read()
	}
	if len(l.ahead) <= i {
		return line{}, false
	}
	return l.ahead[i], true
}

func (l *lines) consume(n int) {
	l.number += n
	if n == len(l.ahead) {
		l.ahead = l.ahead[:0]
	} else {
		l.ahead = l.ahead[n:]
	}
}

func (l *lines) read() {
	l.buffer = l.buffer[:0]
	err := bufio.ErrBufferFull
	for errors.Is(err, bufio.ErrBufferFull) {
		var part []byte
		part, err = l.in.ReadSlice('\n')
		if len(l.buffer) <= format.MaxRecordBytes {
			l.buffer = append(l.buffer, part...)
		}
	}
	if err != nil {
		l.in = nil
	}
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		l.err = err
	case len(l.buffer) > format.MaxRecordBytes:
		l.ahead = append(l.ahead, line{ended: err == nil, tooLong: true})
	case err == nil:
		l.ahead = append(l.ahead, line{text: string(l.buffer[:len(l.buffer)-1]), ended: true})
	case len(l.buffer) > 0:
		l.ahead = append(l.ahead, line{text: string(l.buffer)})
	}
}
