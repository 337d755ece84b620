package ingest

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/container"
	"github.com/citewalk/citewalk/ingest/internal/syntax/text"
	"github.com/citewalk/citewalk/ingest/record"
)

// A reading is one call of Read or ReadFile.
type reading struct {
	opts   Options
	format *format.Format // nil to detect it
	yield  func(Entry) error

	cancel   context.CancelFunc
	done     <-chan struct{}
	yieldErr error // the first error from yield
}

// emit yields e, unless the reading has been stopped.
func (r *reading) emit(e Entry) error {
	select {
	case <-r.done:
		return context.Canceled
	default:
	}
	r.yieldErr = r.yield(e)
	if r.yieldErr != nil {
		r.cancel()
	}
	return r.yieldErr
}

// visitor reads every record of every file that a walk finds.
func (r *reading) visitor() container.Visitor {
	return container.Visitor{
		Read: r.file, ReadDocument: r.document, Ignore: r.ignore, Progress: r.opts.Progress, MaxBytes: r.opts.MaxUnpackedBytes,
	}
}

func (r *reading) ignore(f container.File, what string) {
	_ = r.emit(Entry{File: f.Path, Ignored: what}) // an error cancels the walk
}

// file reads one plain file.
func (r *reading) file(f container.File, content io.Reader) error {
	in, err := text.NewReader(content)
	if err != nil {
		return err
	}
	head := in.Head(format.HeadBytes)
	if what := companion(f, head); what != "" {
		if f.Member {
			r.ignore(f, what)
			return nil
		}
		if r.format == nil {
			return fmt.Errorf("this is a %s, which comes with a dump but holds no records", what)
		}
	}
	chosen, err := r.choose(f, head)
	if err != nil {
		return cmp.Or(in.Err(), err)
	}
	if f.Member && !r.opts.Bibliography && chosen.Name == list.Format.Name && len(head) < format.HeadBytes && list.IsProse(head) {
		r.ignore(f, "file of prose") // the odd reference in it is no record of the dump
		return nil
	}

	out := &sink{reading: r, text: in, file: f.Path, fileSource: sourceName(f)}
	readRecords := chosen.Read
	if r.opts.Source == "" && chosen.ReadKeepingSources != nil {
		readRecords = chosen.ReadKeepingSources
	}
	if err = readRecords(in, out); err == nil {
		// The checksum of a compressed file comes after its last record.
		_, err = io.Copy(io.Discard, in)
	}
	if cause := in.Err(); cause != nil {
		// To a reader, input that fails can look like a fault of syntax.
		return fmt.Errorf("line %d: %w", in.Line(), cause)
	}
	if err != nil {
		return err
	}
	return out.reportStrays(math.MaxInt)
}

func (r *reading) choose(f container.File, head []byte) (*format.Format, error) {
	switch {
	case len(bytes.TrimSpace(head)) == 0 && len(head) < format.HeadBytes:
		return nil, errors.New("the file is empty")
	case htmlPage().Match(prologue(head)):
		return nil, errors.New("this is an HTML page, not data; a server may have sent a bot check or an error page in its place")
	case r.format != nil:
		return r.format, nil
	}
	return detect(f, head)
}

// sourceName returns the file's name up to the first dot, fit to start an id.
func sourceName(f container.File) string {
	name, _, _ := strings.Cut(strings.TrimLeft(f.Base(), "."), ".")
	isBanned := func(c rune) bool { return record.CheckSource(string(c)) != nil }
	name = strings.Join(strings.FieldsFunc(strings.ToValidUTF8(name, " "), isBanned), "-")
	if name == "" || name == "-" || name == "/" {
		return "stdin"
	}
	return norm.NFC.String(name)
}
