package snapshot

import (
	"bufio"
	"cmp"
	"io"
	"math"
	"os"
	"slices"
)

// Abstracts are several times as long as the rest of a paper, so they have blocks of
// their own, and only a reader that wants one unpacks any.
const abstractBlockSize = 16

// Abstract returns the abstract of the paper with the given number, or "" if it has none.
// It is quickest for papers that are asked for in order.
func (s *Snapshot) Abstract(paper int) (string, error) {
	b := blocks.Get().(*block)
	defer blocks.Put(b)
	if err := s.readBlock(&s.abstracts, paper, b); err != nil {
		return "", err
	}
	return string(b.items[paper%abstractBlockSize]), nil
}

// A frameQueue holds the frames of the abstracts while the catalogue is written. They
// are in a temporary file in dir, or in memory if dir is empty. It keeps its first error.
type frameQueue struct {
	dir    string
	frames [][]byte

	file  *os.File // nil until needed
	sizes []int
	err   error
}

func (q *frameQueue) add(frames [][]byte) {
	if q.dir == "" {
		q.frames = append(q.frames, frames...)
		return
	}
	if q.file == nil && q.err == nil {
		q.file, q.err = os.CreateTemp(q.dir, "abstracts")
	}
	for _, frame := range frames {
		q.sizes = append(q.sizes, len(frame))
	}
	if q.err == nil {
		_, q.err = q.file.Write(slices.Concat(frames...))
	}
}

// writeTo writes the frames as a lists section.
func (q *frameQueue) writeTo(w *sectionWriter, name string) {
	out := listWriter{sectionWriter: w}
	for _, frame := range q.frames {
		out.add(frame)
	}
	in := bufio.NewReaderSize(io.NewSectionReader(q.file, 0, math.MaxInt64), 1<<16)
	var frame []byte
	for i := 0; i < len(q.sizes) && q.err == nil; i++ {
		frame = slices.Grow(frame[:0], q.sizes[i])[:q.sizes[i]]
		_, q.err = io.ReadFull(in, frame)
		out.add(frame)
	}
	out.finish(name)
}

func (q *frameQueue) close() error {
	if q.file == nil {
		return q.err
	}
	return cmp.Or(q.err, q.file.Close(), os.Remove(q.file.Name()))
}
