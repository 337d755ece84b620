package container

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/dsnet/compress/bzip2"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

var errWindow = fmt.Errorf("unpacking it needs more memory than the limit of %d MiB; unpack it first", maxWindow>>20)

// A codec is a kind of compression. All of them read joined streams as one.
type codec struct {
	name   string
	detect func(head []byte) bool
	open   func(in *bufio.Reader, m *meter) (io.ReadCloser, error)
}

var codecs = [...]codec{
	{"gzip", startsWith("\x1f\x8b"), openGzip},
	{"zstd", isZstd, openZstd},
	{"bzip2", regexp.MustCompile(`^BZh[1-9](?:1AY&SY|\x17rE8P)`).Match, openBzip2},
	{"xz", startsWith("\xfd7zXZ\x00"), openXZ},
}

func startsWith(magic string) func([]byte) bool {
	return func(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }
}

func detectCodec(head []byte) (codec, bool) {
	for _, c := range codecs {
		if c.detect(head) {
			return c, true
		}
	}
	return codec{}, false
}

func (w *walker) decompress(f File, c codec, in io.Reader, depth int) error {
	packed := &stickyReader{in: in}
	decoder, err := c.open(bufio.NewReaderSize(packed, 64<<10), w.meter)
	if err != nil {
		return w.meter.checkWindow(explain(c.name, packed, err))
	}
	defer func() { _ = decoder.Close() }()
	ahead := readAhead(w.ctx, w.meter.limit(&unpacker{c.name, decoder, packed}, depth))
	defer ahead.stop()
	return w.meter.checkWindow(w.stream(f, ahead, depth+1))
}

// checkWindow passes err on. A window that was refused counts as going over limits.total.
func (m *meter) checkWindow(err error) error {
	if m.limits.total > 0 && errors.Is(err, errWindow) {
		m.tooLarge.Store(true)
	}
	return err
}

// An unpacker explains the errors of a decoder. packed is what the decoder reads.
type unpacker struct {
	name    string
	decoder io.Reader
	packed  *stickyReader
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.decoder.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = explain(u.name, u.packed, err)
	}
	return n, err
}

// explain says what it means that a decoder failed. A fault in reading its input, if
// that is known, comes first.
func explain(name string, packed *stickyReader, err error) error {
	switch {
	case packed != nil && packed.err != nil && !errors.Is(packed.err, io.EOF):
		return packed.err
	case errors.Is(err, context.Canceled):
		return err
	case errors.Is(err, errWindow), errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return errWindow
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return fmt.Errorf("the %s data is cut short, as by an unfinished download", name)
	}
	return fmt.Errorf("the %s data is damaged: %w", name, err)
}

// gzipMembers reads member after member. Like gzip(1), and unlike gzip.Reader
// on its own, it allows the zeros that pad a file to a block size.
type gzipMembers struct {
	*gzip.Reader
	in *bufio.Reader
}

func openGzip(in *bufio.Reader, _ *meter) (io.ReadCloser, error) {
	member, err := gzip.NewReader(in)
	if err != nil {
		return nil, err
	}
	member.Multistream(false)
	return gzipMembers{member, in}, nil
}

func (g gzipMembers) Read(p []byte) (int, error) {
	for {
		n, err := g.Reader.Read(p)
		if !errors.Is(err, io.EOF) {
			return n, err
		}
		if err := skipZeros(g.in); err != nil {
			return n, err
		}
		if err := g.Reset(g.in); errors.Is(err, io.EOF) {
			return n, io.ErrUnexpectedEOF
		} else if err != nil {
			return n, err
		}
		g.Multistream(false)
		if n > 0 {
			return n, nil
		}
	}
}

// skipZeros stops in front of the next other byte, or returns io.EOF.
func skipZeros(in *bufio.Reader) error {
	for {
		c, err := in.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			return in.UnreadByte()
		}
	}
}

// isZstd also takes the skippable frame that parallel compressors start with.
func isZstd(head []byte) bool {
	return bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")) ||
		len(head) >= 4 && head[0]&0xF0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18"
}

func openZstd(in *bufio.Reader, m *meter) (io.ReadCloser, error) {
	window := uint64(m.limits.window())
	decoder, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1),
		zstd.WithDecoderMaxWindow(window), zstd.WithDecoderMaxMemory(window))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

func openBzip2(in *bufio.Reader, _ *meter) (io.ReadCloser, error) { return bzip2.NewReader(in, nil) }
