package main

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
)

// flakyScheme names local files, of which the first in each folder to be read or written
// fails half way, once. A folder called failedMark beside it remembers that.
const (
	flakyScheme = "flaky://"
	failedMark  = "failed-once"
)

var errFlaky = errors.New("this failure was arranged")

func init() {
	filesystem.Register("flaky", func(ctx context.Context) filesystem.Interface { return flaky{local.New(ctx)} })
}

type flaky struct{ filesystem.Interface }

func onDisk(path string) string { return strings.TrimPrefix(path, flakyScheme) }

func firstTime(path string) bool {
	return os.Mkdir(filepath.Join(filepath.Dir(onDisk(path)), failedMark), 0o777) == nil
}

func (f flaky) List(ctx context.Context, glob string) ([]string, error) {
	paths, err := f.Interface.List(ctx, onDisk(glob))
	for i := range paths {
		paths[i] = flakyScheme + paths[i]
	}
	return paths, err
}

func (f flaky) Size(ctx context.Context, path string) (int64, error) {
	return f.Interface.Size(ctx, onDisk(path))
}

func (f flaky) OpenRead(ctx context.Context, path string) (io.ReadCloser, error) {
	file, err := f.Interface.OpenRead(ctx, onDisk(path))
	if err != nil || !firstTime(path) {
		return file, err
	}
	size, err := f.Size(ctx, path)
	return &failing{Closer: file, in: io.LimitReader(file, size/2)}, err
}

func (f flaky) OpenWrite(ctx context.Context, path string) (io.WriteCloser, error) {
	file, err := f.Interface.OpenWrite(ctx, onDisk(path))
	if err != nil || !firstTime(path) {
		return file, err
	}
	return &failing{Closer: file, out: file}, nil
}

type failing struct {
	io.Closer
	in  io.Reader
	out io.Writer
}

func (f *failing) Read(b []byte) (int, error) {
	n, err := f.in.Read(b)
	if errors.Is(err, io.EOF) {
		err = errFlaky
	}
	return n, err
}

func (f *failing) Write(b []byte) (int, error) {
	n, _ := f.out.Write(b[:len(b)/2]) // it fails anyway
	return n, errFlaky
}
