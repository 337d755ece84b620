package container

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
)

const (
	// maxNesting bounds the layers around a file. A tar.gz in a zip has three.
	maxNesting = 8
	// maxWindow bounds the history that a zstd or xz file may make its decoder
	// keep. The strongest presets of both need a quarter of it or less.
	maxWindow = 512 << 20
	// usualWindow is what zstd and xz ask for by default, however small the file.
	usualWindow = 8 << 20
	// partBytes is what a file or an xz block is taken to cost, since each needs buffers of its own.
	partBytes = 4096
)

// ErrTooLarge is the error for going over Visitor.MaxBytes.
var ErrTooLarge = errors.New("it unpacks to more than the limit")

// limits say when a file is a decompression bomb: once it has unpacked to more
// than floor bytes and to more than ratio times its stored bytes, or to more than
// total bytes, if that is set.
type limits struct{ floor, ratio, total int64 }

// window returns the most history that a decoder may keep.
func (l limits) window() int64 {
	if l.total == 0 {
		return maxWindow
	}
	return min(max(l.total, usualWindow), maxWindow)
}

var defaultLimits = limits{floor: 256 << 20, ratio: 1000}

// A meter counts the bytes of one stored file and of what it unpacks to, from
// the goroutines of all its layers.
type meter struct {
	ctx    context.Context
	limits limits
	size   int64 // caps stored, because a zip can have the same bytes read many times

	stored   atomic.Int64
	unpacked [maxNesting]atomic.Int64 // by depth
	parts    atomic.Int64
	tooLarge atomic.Bool // limits.total was passed
	reported int64
}

// check fails once any size that it is given has been over limits.total.
func (m *meter) check(size int64) error {
	if m.limits.total > 0 && size > m.limits.total {
		m.tooLarge.Store(true)
	}
	if m.tooLarge.Load() {
		return ErrTooLarge
	}
	return m.ctx.Err()
}

// addPart counts a file or an xz block. The upload itself is the first, and is never too much.
func (m *meter) addPart() error {
	parts := m.parts.Add(1)
	if parts == 1 {
		return nil
	}
	return m.check(parts * partBytes)
}

func (m *meter) addStored(n int) error {
	m.stored.Add(int64(n))
	return m.ctx.Err()
}

func (m *meter) storedBytes() int64 { return min(m.stored.Load(), m.size) }

func (m *meter) unreported() int64 {
	n := m.storedBytes() - m.reported
	m.reported += n
	return n
}

// limit wraps what comes out of a container at the given depth.
func (m *meter) limit(in io.Reader, depth int) io.Reader {
	return &countingReader{in, func(n int) error {
		total := m.unpacked[depth].Add(int64(n))
		if total > m.limits.floor && total/m.limits.ratio > m.storedBytes() {
			return fmt.Errorf("it unpacks to more than the limit of %d times its size; if it is sound, unpack it first", m.limits.ratio)
		}
		return m.check(total)
	}}
}

// A countingReader tells count the size of each read, and fails if count does.
type countingReader struct {
	in    io.Reader
	count func(n int) error
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.in.Read(p)
	if refused := c.count(n); refused != nil {
		return n, refused
	}
	return n, err
}

// A storedFile counts the bytes read from a file on disk.
type storedFile struct {
	file  io.ReaderAt
	meter *meter
}

func (s storedFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := s.file.ReadAt(p, offset)
	if cancelled := s.meter.addStored(n); cancelled != nil {
		return n, cancelled
	}
	return n, err
}
