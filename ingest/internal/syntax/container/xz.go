package container

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"

	"github.com/ulikunitz/xz"
)

func openXZ(in *bufio.Reader, m *meter) (io.ReadCloser, error) {
	frames := &xzFrames{in: in, meter: m}
	frames.next = frames.stream
	decoder, err := xz.NewReader(frames)
	return io.NopCloser(decoder), err
}

// xzFrames passes an xz file on unchanged while it follows its layout, because
// package xz allocates whatever window a block asks for, and takes a file that
// is cut between two blocks for a whole one. All other checks are left to it.
//
//	file   = { stream header, { block }, index, footer, zeros }
//	block  = header, { chunk }, 0, padding, checksum
//	index  = 0, count, 2 × count numbers, padding, checksum
type xzFrames struct {
	in     *bufio.Reader
	meter  *meter
	offset int64
	left   int                   // bytes of the current part
	next   func(head []byte) int // measures the part that head starts, and sets next
	err    error

	inStream bool
	sumBytes int    // of each block's checksum
	numbers  uint64 // still to come in the index
}

// xzHeadBytes holds the fields of any part that tell its size or its window.
const xzHeadBytes = 32

func (x *xzFrames) Read(p []byte) (int, error) {
	if x.left == 0 && x.err == nil {
		var head [xzHeadBytes]byte // zeros past the end, where reading on will fail
		peeked, err := x.in.Peek(len(head))
		copy(head[:], peeked)
		switch {
		case len(peeked) > 0:
			x.left = x.next(head[:])
		case x.inStream:
			x.err = eofAsUnexpected(err)
		default:
			x.err = err
		}
	}
	if x.err != nil {
		return 0, x.err
	}
	n, err := x.in.Read(p[:min(len(p), x.left)])
	x.offset += int64(n)
	x.left -= n
	return n, eofAsUnexpected(err)
}

func eofAsUnexpected(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (x *xzFrames) stream(head []byte) int {
	const headerBytes, zerosBytes = 12, 4
	if head[0] == 0 {
		return zerosBytes
	}
	x.inStream = true
	x.next = x.block
	x.sumBytes = 0
	if check := head[7] & 0x0F; check > 0 {
		x.sumBytes = 4 << ((check - 1) / 3)
	}
	return headerBytes
}

func (x *xzFrames) block(head []byte) int {
	if head[0] == 0 {
		count, n := binary.Uvarint(head[1:])
		x.numbers = 2 * count
		x.next = x.index
		return 1 + max(n, 0)
	}
	x.err = x.meter.addPart()
	if xzWindow(head) > x.meter.limits.window() {
		x.err = errWindow
	}
	x.next = x.chunk
	return (int(head[0]) + 1) * 4
}

// chunk measures a piece of LZMA2 data, which states its size less one.
func (x *xzFrames) chunk(head []byte) int {
	const end, compressed, withProperties = 0x00, 0x80, 0xC0
	switch control := head[0]; {
	case control == end:
		x.next = x.block
		return x.padded(1) + x.sumBytes
	case control < compressed:
		return 3 + int(binary.BigEndian.Uint16(head[1:])) + 1
	case control < withProperties:
		return 5 + int(binary.BigEndian.Uint16(head[3:])) + 1
	}
	return 6 + int(binary.BigEndian.Uint16(head[3:])) + 1
}

func (x *xzFrames) index(head []byte) int {
	const sumBytes, footerBytes = 4, 12
	if x.numbers > 0 {
		x.numbers--
		_, n := binary.Uvarint(head)
		return max(n, 1)
	}
	x.inStream = false
	x.next = x.stream
	return x.padded(0) + sumBytes + footerBytes
}

// padded adds to n bytes the padding that brings the file to a multiple of four.
func (x *xzFrames) padded(n int) int { return n + int(-(x.offset+int64(n))&3) }

// xzWindow returns the dictionary size that a block's header asks for, or zero
// if the header is one that package xz refuses.
func xzWindow(header []byte) int64 {
	rest := header[2:]
	for range bits.OnesCount8(header[1] >> 6) { // the two optional sizes
		_, n := binary.Uvarint(rest)
		rest = rest[max(n, 0):]
	}
	const lzma2 = "\x21\x01" // the filter's id and the size of its properties
	if string(rest[:2]) != lzma2 || rest[2] > 40 {
		return 0
	}
	return int64(2|rest[2]&1) << (rest[2]/2 + 11)
}
