// Package codec is the binary form of a record, shared by staging and the
// snapshot. Numbers are varints; a string or list is its length, then its items.
// Equal records have equal bytes.
package codec

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/citewalk/citewalk/ingest/record"
)

// ErrDamaged reports bytes that no writer produced.
var ErrDamaged = errors.New("damaged record")

// AppendRecord appends the encoding of r to b.
func AppendRecord(b []byte, r *record.Record) []byte {
	b = append(b, byte(r.Kind))
	b = binary.AppendVarint(b, r.Updated)
	b = AppendString(AppendString(b, r.Source), r.Key)
	flags := flagsOf(r)
	b = append(b, byte(r.Type), flags)
	b = binary.AppendVarint(b, int64(r.Year))
	for _, s := range [...]string{r.Title, r.Venue, r.Volume, r.Issue, r.Pages, r.Text, r.ArXiv, r.URL} {
		b = AppendString(b, s)
	}
	for _, list := range [...][]string{r.Authors, r.DOIs, r.SameAs, r.Citers} {
		b = appendStrings(b, list)
	}
	b = AppendUint(b, len(r.References))
	for i := range r.References {
		b = appendReference(b, &r.References[i])
	}
	if flags&extended != 0 {
		b = AppendString(AppendString(b, r.Date), r.Abstract)
		b = appendStrings(appendStrings(b, r.Retracts), r.Members)
		b = AppendUint(b, int(r.Absent))
	}
	if flags&hasOpenCopy != 0 {
		b = AppendString(b, r.OpenCopy)
	}
	return b
}

// The bits of a record's flags.
const (
	retracted = 1 << iota
	// extended says that the fields of format version 2 follow the others. Without it, a
	// record is as version 1 wrote it.
	extended
	// hasOpenCopy says that its address comes last.
	hasOpenCopy
)

// NeedsVersion3 reports whether a program that knows only format version 2 would misread r.
func NeedsVersion3(r *record.Record) bool { return r.OpenCopy != "" || r.Type.IsAncillary() }

func flagsOf(r *record.Record) (flags byte) {
	if r.Retracted {
		flags |= retracted
	}
	if r.Date != "" || r.Abstract != "" || len(r.Retracts)+len(r.Members) > 0 || r.Absent != 0 {
		flags |= extended
	}
	if r.OpenCopy != "" {
		flags |= hasOpenCopy
	}
	return flags
}

func appendReference(b []byte, ref *record.Reference) []byte {
	described := ref.Title != "" || ref.Text != "" || len(ref.Authors) > 0 || ref.Year != 0 ||
		ref.Venue != "" || ref.Volume != "" || ref.Pages != ""
	b = AppendBool(AppendString(b, ref.ID), described)
	if !described {
		return b
	}
	b = binary.AppendVarint(b, int64(ref.Year))
	for _, s := range [...]string{ref.Title, ref.Venue, ref.Volume, ref.Pages, ref.Text} {
		b = AppendString(b, s)
	}
	return appendStrings(b, ref.Authors)
}

// AppendUint appends n, which is not negative.
func AppendUint(b []byte, n int) []byte { return binary.AppendUvarint(b, uint64(n)) }

// AppendString appends s.
func AppendString(b []byte, s string) []byte { return append(AppendUint(b, len(s)), s...) }

// AppendBool appends v as one byte.
func AppendBool(b []byte, v bool) []byte {
	if v {
		return append(b, 1)
	}
	return append(b, 0)
}

func appendStrings(b []byte, list []string) []byte {
	b = AppendUint(b, len(list))
	for _, s := range list {
		b = AppendString(b, s)
	}
	return b
}

// Head returns a record's kind and its Updated time without decoding the rest.
func Head(b []byte) (kind record.Kind, updated int64) {
	if len(b) == 0 {
		return 0, 0
	}
	updated, _ = binary.Varint(b[1:])
	return record.Kind(b[0]), updated
}

// AppendID appends the id of a sound record, without decoding the rest.
func AppendID(id, encoded []byte) []byte {
	_, size := binary.Varint(encoded[1:])
	rest := encoded[1+size:]
	text := func() []byte {
		length, size := binary.Uvarint(rest)
		b := rest[size:][:length]
		rest = rest[size+len(b):]
		return b
	}
	id = append(append(id, text()...), ':')
	return append(id, text()...)
}

// A Decoder reads values in the order they were appended. After a fault it
// returns zero values, and Err says so. All strings share one copy of the input.
type Decoder struct {
	rest    string
	damaged bool
}

// NewDecoder returns a decoder of a copy of b.
func NewDecoder(b []byte) Decoder { return Decoder{rest: string(b)} }

// Err returns ErrDamaged unless the input was sound and is used up.
func (d *Decoder) Err() error {
	if d.damaged || d.rest != "" {
		return ErrDamaged
	}
	return nil
}

// Record reads a record into r.
func (d *Decoder) Record(r *record.Record) {
	*r = record.Record{Kind: record.Kind(d.byte()), Updated: d.varint()}
	r.Source, r.Key = d.Text(), d.Text()
	r.Type = record.Type(d.byte())
	flags := d.byte()
	r.Retracted = flags&retracted != 0
	r.Year = int(d.varint())
	r.Title, r.Venue, r.Volume, r.Issue, r.Pages = d.Text(), d.Text(), d.Text(), d.Text(), d.Text()
	r.Text, r.ArXiv, r.URL = d.Text(), d.Text(), d.Text()
	r.Authors, r.DOIs, r.SameAs, r.Citers = d.strings(), d.strings(), d.strings(), d.strings()
	if n := d.Len(); n > 0 {
		r.References = make([]record.Reference, n)
	}
	for i := range r.References {
		ref := &r.References[i]
		ref.ID = d.Text()
		if described := d.Bool(); described {
			ref.Year = int(d.varint())
			ref.Title, ref.Venue, ref.Volume, ref.Pages, ref.Text = d.Text(), d.Text(), d.Text(), d.Text(), d.Text()
			ref.Authors = d.strings()
		}
	}
	if flags&extended != 0 {
		r.Date, r.Abstract = d.Text(), d.Text()
		r.Retracts, r.Members = d.strings(), d.strings()
		r.Absent = record.Fields(d.Uint())
	}
	if flags&hasOpenCopy != 0 {
		r.OpenCopy = d.Text()
	}
}

// Uint reads a number.
func (d *Decoder) Uint() int { return int(d.uvarint() & math.MaxInt32) }

// Bool reads a truth value.
func (d *Decoder) Bool() bool { return d.uvarint() != 0 }

// Len reads the length of a list whose items take at least a byte each.
func (d *Decoder) Len() int {
	n := d.uvarint()
	if n > uint64(len(d.rest)) {
		d.rest, d.damaged = "", true
		return 0
	}
	return int(n)
}

// Text reads a string.
func (d *Decoder) Text() string {
	n := d.Len()
	s := d.rest[:n]
	d.rest = d.rest[n:]
	return s
}

func (d *Decoder) strings() []string {
	n := d.Len()
	if n == 0 {
		return nil
	}
	list := make([]string, n)
	for i := range list {
		list[i] = d.Text()
	}
	return list
}

func (d *Decoder) byte() byte {
	if d.rest == "" {
		d.damaged = true
		return 0
	}
	c := d.rest[0]
	d.rest = d.rest[1:]
	return c
}

func (d *Decoder) uvarint() uint64 {
	var n uint64
	for i := range min(len(d.rest), binary.MaxVarintLen64) {
		c := d.rest[i]
		n |= uint64(c&0x7f) << (7 * i)
		if c < 0x80 {
			d.rest = d.rest[i+1:]
			return n
		}
	}
	d.rest, d.damaged = "", true
	return 0
}

func (d *Decoder) varint() int64 {
	n := d.uvarint()
	return int64(n>>1) ^ -int64(n&1)
}
