package store

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"os"

	"github.com/cespare/xxhash/v2"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/codec"
	"github.com/citewalk/citewalk/store/internal/mapped"
)

// Records is a copy of staging that a build reads at random, from any number of
// goroutines. It lies in a mapped temporary file, so it is not on the heap, and the
// system may page it out.
//
// Numbers below Publications are the publications, in the order of their ids. The
// rest are the deletions, and then the lone citations.
type Records struct {
	path         string
	file         *mapped.File
	starts       []uint64 // of each record's length, which its bytes follow
	publications int
}

// Records copies staging.
func (w *Writer) Records(ctx context.Context, progress Progress) (*Records, error) {
	staged, err := w.Staged()
	if err != nil {
		return nil, err
	}
	total := 0
	for _, s := range staged.Sources {
		total += s.Records + s.Links
	}
	f, err := os.CreateTemp(w.path(workDir), "records")
	if err != nil {
		return nil, err
	}
	r := &Records{path: f.Name(), starts: make([]uint64, 0, total)}
	var (
		out    = bufio.NewWriterSize(f, 1<<20)
		at     uint64
		others []uint64
		length []byte
	)
	err = w.db.Each(func(encoded []byte) error {
		if kind, _ := codec.Head(encoded); kind == record.Publication {
			r.starts = append(r.starts, at)
		} else {
			others = append(others, at)
		}
		length = codec.AppendUint(length[:0], len(encoded))
		at += uint64(len(length) + len(encoded))
		if done := len(r.starts) + len(others); done%(1<<14) == 0 {
			progress.Report("loading records", min(done, total), total)
		}
		_, _ = out.Write(length) // the next write repeats the error
		_, err := out.Write(encoded)
		return cmp.Or(err, ctx.Err())
	})
	r.publications, r.starts = len(r.starts), append(r.starts, others...)
	if err = errors.Join(cmp.Or(err, out.Flush()), f.Close(), w.closeStaging()); err == nil {
		r.file, err = mapped.Open(r.path)
	}
	if err != nil {
		return nil, errors.Join(err, os.Remove(r.path))
	}
	return r, nil
}

// Len returns the number of records of all kinds.
func (r *Records) Len() int { return len(r.starts) }

// Publications returns the number of publications.
func (r *Records) Publications() int { return r.publications }

func (r *Records) bytes(i int) []byte {
	b := r.file.Bytes[r.starts[i]:]
	size, n := binary.Uvarint(b)
	return b[n : n+int(size)]
}

// Get decodes the i-th record. The result outlives Close.
func (r *Records) Get(i int) (*record.Record, error) {
	rec := new(record.Record)
	d := codec.NewDecoder(r.bytes(i))
	if d.Record(rec); d.Err() != nil {
		return nil, fmt.Errorf("staged record %d, %q: %w", i, rec.ID(), d.Err())
	}
	return rec, nil
}

// Hash returns a fingerprint of the i-th record's content.
func (r *Records) Hash(i int) uint64 { return xxhash.Sum64(r.bytes(i)) }

// Close removes the copy.
func (r *Records) Close() error { return errors.Join(r.file.Close(), os.RemoveAll(r.path)) }
