package server

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"io/fs"
	"net/http"
	"path"
	"regexp"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/citewalk/citewalk/engine"
)

func resolve(ctx context.Context, c *call) (any, error) {
	// The name is only a label for errors, and a hint at the format.
	name := path.Base(strings.ReplaceAll(cmp.Or(c.params.Get("name"), "bibliography"), `\`, "/"))
	if len(name) > maxNameBytes {
		return nil, invalid("name is longer than the limit of %d bytes", maxNameBytes)
	}
	if err := c.limits.checkPacking(c.body); err != nil {
		return nil, err
	}
	list, err := engine.ReadBibliography(ctx, name, bytes.NewReader(c.body))
	// A zip goes by way of a temporary file, whose faults are the server's own.
	if ours, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, ours // without the upload's name, since it is logged
	} else if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, invalid("%.2000s", err.Error())
	}
	if err := c.limits.checkCount(len(list)); err != nil {
		return nil, err
	}
	seeds, err := c.find(ctx, list)
	return map[string][]engine.Seed{"seeds": seeds}, err
}

const (
	maxNameBytes  = 255
	maxZipMembers = 100
	tarBlock      = 512
)

var errPacking = refuse(http.StatusUnsupportedMediaType, "an upload may be packed once, with gzip, bzip2, zstd or zip; unpack this one first")

// checkPacking unpacks an upload on trial. Package ingest guards against bombs too,
// but at the scale of dumps: it would unpack gigabytes, in windows of 512 MiB.
func (l *Limits) checkPacking(upload []byte) error {
	left := l.BodyBytes
	try := func(in io.Reader, err error) error {
		var content []byte
		if err == nil {
			content, err = io.ReadAll(io.LimitReader(in, left+1))
		}
		switch left -= int64(len(content)); {
		case left < 0, errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
			return l.tooLarge("the upload, once unpacked,")
		case err != nil:
			return invalid("the upload cannot be unpacked: %v", err)
		case packing(content) != "":
			return errPacking
		}
		return nil
	}
	switch in := bytes.NewReader(upload); packing(upload) {
	case "":
		return nil
	case "gzip":
		return try(gzip.NewReader(in))
	case "bzip2":
		return try(bzip2.NewReader(in), nil)
	case "zstd":
		const usualWindow = 8 << 20
		decoder, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(uint64(max(left, usualWindow))))
		if err != nil {
			return err
		}
		defer decoder.Close()
		return try(decoder, nil)
	case "zip":
		archive, err := zip.NewReader(in, in.Size())
		if err != nil {
			return try(nil, err)
		}
		if len(archive.File) > maxZipMembers {
			return invalid("the zip has more than the limit of %d files", maxZipMembers)
		}
		for _, member := range archive.File {
			if err := try(member.Open()); err != nil {
				return err
			}
		}
		return nil
	}
	return errPacking
}

// packing names the container that data is. It must know all that package ingest opens.
func packing(data []byte) string {
	starts := func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }
	switch {
	case isTar(data):
		return "tar"
	case starts("\x1f\x8b"):
		return "gzip"
	case bzip2Magic.Match(data[:min(len(data), 16)]):
		return "bzip2"
	case starts("\x28\xb5\x2f\xfd"), len(data) >= 4 && string(data[1:4]) == "\x2a\x4d\x18": // or a skippable frame
		return "zstd"
	case starts("\xfd7zXZ\x00"):
		return "xz"
	case starts("PK\x03\x04"), starts("PK\x05\x06"):
		return "zip"
	}
	return ""
}

var bzip2Magic = regexp.MustCompile(`^BZh[1-9]`)

func isTar(data []byte) bool {
	_, err := tar.NewReader(bytes.NewReader(data)).Next()
	return len(data) >= tarBlock && (err == nil || errors.Is(err, io.EOF) || errors.Is(err, tar.ErrInsecurePath))
}
