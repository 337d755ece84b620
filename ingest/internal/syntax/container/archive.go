package container

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/klauspost/compress/flate"
)

const tarBlock = 512

// isTar goes by the header's checksum, because the oldest tars have no magic number.
func isTar(head []byte) bool {
	const sumStart, sumEnd = 148, 156
	if len(head) < tarBlock {
		return false
	}
	want, err := strconv.ParseInt(string(bytes.Trim(head[sumStart:sumEnd], " \x00")), 8, 32)
	if err != nil {
		return false
	}
	for i, c := range head[:tarBlock] {
		if i >= sumStart && i < sumEnd {
			c = ' '
		}
		want -= int64(c)
	}
	return want == 0
}

// tar reads to the very end of in, so as to find archives that were joined and
// to reach the checksum of any compression around them.
func (w *walker) tar(f File, in *bufio.Reader, depth int) error {
	for {
		if err := w.tarMembers(f, in, depth); err != nil {
			return err
		}
		if err := skipZeros(in); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func (w *walker) tarMembers(f File, in io.Reader, depth int) error {
	sinceMember := 0
	packed := &stickyReader{in: &countingReader{in, func(n int) error {
		sinceMember += n
		return nil
	}}}
	archive := tar.NewReader(packed)
	for {
		sinceMember = 0
		header, err := archive.Next()
		if errors.Is(err, io.EOF) && sinceMember >= tarBlock {
			return nil // without the closing block, it was cut between two members
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return explain("tar", packed, err)
		}
		member := f.member(header.Name)
		content := &stickyReader{in: w.meter.limit(&unpacker{"tar", archive, packed}, depth)}
		var failure error
		switch {
		case header.FileInfo().IsDir(), header.Typeflag == tar.TypeXGlobalHeader, w.skipIfNoData(member, header.Name):
		case header.Typeflag == tar.TypeLink || !header.FileInfo().Mode().IsRegular():
			w.visitor.Ignore(member, specialFile)
		default:
			failure = w.stream(member, content, depth+1)
		}
		if _, err := io.Copy(io.Discard, content); err != nil {
			return fmt.Errorf("in %s: %w", strings.TrimPrefix(member.Path, f.Path+"/"), err)
		}
		w.addFailure(member, failure)
	}
}

func isZip(head []byte) bool {
	return bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("PK\x05\x06"))
}

// spoolZip reads a zip from a stream by way of a temporary file, because the
// list of its members comes last.
func (w *walker) spoolZip(f File, in io.Reader, depth int) error {
	spool, err := os.CreateTemp("", "citewalk-*.zip")
	if err != nil {
		return fmt.Errorf("a zip inside a stream needs a temporary file: %w", err)
	}
	// Where an open file can be removed, not even a kill leaves it behind.
	removed := os.Remove(spool.Name()) == nil
	defer func() {
		_ = spool.Close()
		if !removed {
			_ = os.Remove(spool.Name())
		}
	}()
	size, err := io.Copy(spool, in)
	if err != nil {
		return fmt.Errorf("copying the zip to a temporary file: %w", err)
	}
	return w.zip(f, spool, size, depth)
}

func (w *walker) zip(f File, in io.ReaderAt, size int64, depth int) error {
	archive, err := zip.NewReader(in, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return fmt.Errorf("the zip data is cut short or damaged: %w", err)
	}
	// The stated sizes can be trusted, as package zip reads no member beyond its own.
	var stated int64
	for _, entry := range archive.File {
		stated += int64(min(entry.UncompressedSize64, math.MaxUint32))
	}
	if err := w.meter.check(stated); err != nil {
		return err
	}
	kind, err := officeKind(archive)
	if err != nil {
		return err
	}
	if kind != 0 {
		return w.document(f, kind, io.NewSectionReader(in, 0, size))
	}
	archive.RegisterDecompressor(zip.Deflate, flate.NewReader)
	for _, entry := range archive.File {
		if w.stopped() {
			break
		}
		switch member := f.member(entry.Name); {
		case entry.Mode().IsDir(), w.skipIfNoData(member, entry.Name):
		case !entry.Mode().IsRegular():
			w.visitor.Ignore(member, specialFile)
		default:
			w.addFailure(member, w.zipMember(member, entry, depth))
		}
	}
	return nil
}

func (w *walker) zipMember(f File, entry *zip.File, depth int) error {
	const encrypted = 1
	if entry.Flags&encrypted != 0 {
		return errors.New("it is protected by a password; unpack it first")
	}
	content, err := entry.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return fmt.Errorf("zip compression method %d is not supported; unpack it first", entry.Method)
	} else if err != nil {
		return explain("zip", nil, err)
	}
	defer func() { _ = content.Close() }()
	ahead := readAhead(w.ctx, w.meter.limit(&unpacker{"zip", content, nil}, depth))
	defer ahead.stop()
	return w.stream(f, ahead, depth+1)
}
