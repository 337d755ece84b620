// Package container streams the plain files out of folders, archives and
// compressed files, nested in any order and recognised by their content.
package container

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path"
	"path/filepath"
	"strings"
	"unicode"
)

// maxListedFailures bounds the error for a folder in which every file is wrong.
const maxListedFailures = 20

// A File is one plain file.
type File struct {
	Path   string // the path given, then the name inside each folder and archive
	Member bool   // it was found in a folder or an archive, not given by itself
}

// Base returns the file's own name.
func (f File) Base() string { return path.Base(filepath.ToSlash(f.Path)) }

func (f File) member(name string) File {
	name = strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return unicode.ReplacementChar
		}
		return c
	}, name)
	return File{Path: strings.TrimSuffix(f.Path, "/") + path.Clean("/"+name), Member: true}
}

// A Visitor is told what a walk finds, in order and on the walker's goroutine.
type Visitor struct {
	// Read reads a plain file. If it fails, the walk goes on with the next file
	// and returns the error at the end. Cancelling the context stops the walk.
	Read func(f File, content io.Reader) error
	// ReadDocument is Read for a file that is not text.
	ReadDocument func(ctx context.Context, f File, kind DocumentKind, content []byte) error
	// ReadMember, if set, takes each member of a folder or an archive as it is, whatever it holds.
	ReadMember func(f File, content io.Reader) error
	// Ignore is told of a member that is left unopened, and what it is.
	Ignore func(f File, what string)
	// Progress, if set, is told of each further run of stored bytes.
	Progress func(bytes int64)
	// MaxBytes, if set, ends the walk with ErrTooLarge at a stored file that unpacks to more.
	MaxBytes int64
}

// WalkPath visits the files in the file or folder at name.
func WalkPath(ctx context.Context, name string, v Visitor) error {
	w := newWalker(ctx, v)
	w.path(File{Path: name}, name, nil)
	return w.result(name)
}

// Walk visits the files in a stream. If it returns before the end of in, one
// last call of in.Read may still be under way.
func Walk(ctx context.Context, name string, in io.Reader, v Visitor) error {
	w := newWalker(ctx, v)
	w.addFailure(File{Path: name}, w.pipe(File{Path: name}, in))
	return w.result(name)
}

// A walker is one walk through files, folders and archives.
type walker struct {
	ctx     context.Context
	visitor Visitor
	limits  limits
	meter   *meter // of the stored file being read

	opened   int // plain files
	failed   int
	failures []error
}

func newWalker(ctx context.Context, v Visitor) *walker {
	w := &walker{ctx: ctx, visitor: v, limits: defaultLimits}
	w.limits.total = v.MaxBytes
	return w
}

// addFailure keeps err, if there is one, for the result.
func (w *walker) addFailure(f File, err error) {
	if err == nil {
		return
	}
	if pathErr, ok := err.(*fs.PathError); ok { //nolint:errorlint // Only a bare one just repeats the path.
		err = pathErr.Err
	}
	w.failed++
	if w.failed <= maxListedFailures {
		w.failures = append(w.failures, fmt.Errorf("%s: %w", f.Path, err))
	}
}

func (w *walker) result(name string) error {
	switch {
	case w.ctx.Err() != nil:
		return fmt.Errorf("%s: %w", name, w.ctx.Err())
	case w.stopped():
		return fmt.Errorf("%s: %w of %d bytes", name, ErrTooLarge, w.limits.total)
	case w.failed > maxListedFailures:
		more := fmt.Errorf("%s: %d more files could not be read", name, w.failed-maxListedFailures)
		return errors.Join(append(w.failures, more)...)
	case w.failed == 0 && w.opened == 0:
		return fmt.Errorf("%s: there are no data files in it", name)
	}
	return errors.Join(w.failures...)
}

// stopped reports whether the rest of the input is to be left unread.
func (w *walker) stopped() bool {
	return w.ctx.Err() != nil || w.meter != nil && w.meter.tooLarge.Load()
}

// path reads what is on disk at name, below the folders in parents.
func (w *walker) path(f File, name string, parents []fs.FileInfo) {
	info, err := os.Stat(name)
	switch {
	case err != nil:
		w.addFailure(f, err)
	case info.IsDir():
		w.addFailure(f, w.folder(f, name, info, parents))
	case f.Member && !info.Mode().IsRegular():
		w.visitor.Ignore(f, specialFile)
	default:
		w.addFailure(f, w.file(f, name, info))
	}
}

func (w *walker) folder(f File, name string, info fs.FileInfo, parents []fs.FileInfo) error {
	for _, parent := range parents {
		if os.SameFile(parent, info) {
			w.visitor.Ignore(f, "link to an enclosing folder")
			return nil
		}
	}
	entries, err := os.ReadDir(name)
	for _, entry := range entries {
		if w.stopped() {
			break
		}
		member := f.member(entry.Name())
		if IsOwnEntry(name, entry.Name()) {
			w.visitor.Ignore(member, "entry of a citewalk data folder")
		} else if !w.skipIfNoData(member, entry.Name()) {
			w.path(member, filepath.Join(name, entry.Name()), append(parents, info))
		}
	}
	return err
}

// skipIfNoData reports whether a member is no data, going by its name in its container.
// If so, it tells the visitor.
func (w *walker) skipIfNoData(f File, name string) bool {
	what := cmp.Or(Companion(path.Base(name)), openAlexExtra(filepath.ToSlash(f.Path)))
	if IsHidden(name) {
		what = "hidden file"
	}
	if what != "" {
		w.visitor.Ignore(f, what)
	}
	return what != ""
}

func (w *walker) file(f File, name string, info fs.FileInfo) error {
	file, err := os.Open(name) //nolint:gosec // The user names the files to read.
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	if !info.Mode().IsRegular() {
		return w.pipe(f, file)
	}
	w.meter = &meter{ctx: w.ctx, limits: w.limits, size: info.Size()}
	defer w.reportProgress()
	stored := storedFile{file, w.meter}
	var magic [4]byte
	if n, _ := file.ReadAt(magic[:], 0); isZip(magic[:n]) {
		defer w.meter.stored.Store(info.Size())
		return w.zip(f, stored, info.Size(), 0)
	}
	return w.stream(f, io.NewSectionReader(stored, 0, math.MaxInt64), 0)
}

// pipe reads input that may block, so that cancelling need not wait for it.
func (w *walker) pipe(f File, in io.Reader) error {
	w.meter = &meter{ctx: w.ctx, limits: w.limits, size: math.MaxInt64}
	defer w.reportProgress()
	ahead := readAhead(w.ctx, in)
	defer ahead.abandon()
	return w.stream(f, &countingReader{ahead, w.meter.addStored}, 0)
}

// stream reads whatever in holds. depth counts the containers around it.
func (w *walker) stream(f File, in io.Reader, depth int) error {
	if err := w.meter.addPart(); err != nil {
		return err
	}
	if f.Member && w.visitor.ReadMember != nil {
		w.opened++
		return w.visitor.ReadMember(f, in)
	}
	buffered := bufio.NewReader(&stickyReader{in: in})
	head, _ := buffered.Peek(tarBlock) // an error comes again after the bytes before it
	if err := refuseForeignFile(head); err != nil {
		return err
	}
	codec, compressed := detectCodec(head)
	switch {
	case isPDF(head):
		return w.document(f, PDF, buffered)
	case !compressed && !isZip(head) && !isTar(head):
		w.opened++
		return w.visitor.Read(f, &countingReader{buffered, func(int) error {
			w.reportProgress()
			return w.ctx.Err()
		}})
	case depth == maxNesting:
		return fmt.Errorf("archives and compression are nested deeper than the limit of %d levels", maxNesting)
	case isTar(head):
		return w.tar(f, buffered, depth)
	case compressed:
		return w.decompress(f, codec, buffered, depth)
	}
	return w.spoolZip(f, buffered, depth)
}

func (w *walker) reportProgress() {
	if n := w.meter.unreported(); n > 0 && w.visitor.Progress != nil {
		w.visitor.Progress(n)
	}
}

// A stickyReader repeats its first error, which bufio.Reader.Peek would use up.
type stickyReader struct {
	in  io.Reader
	err error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.in.Read(p)
	}
	return n, s.err
}
