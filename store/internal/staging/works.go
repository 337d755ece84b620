package staging

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/codec"
)

// A workList is all that staging holds under one key. Nearly always that is one work in one
// copy. But two files may use a key for different works, or describe one work differently.
type workList []*work

// A work is a publication, a lone citation or a tombstone.
type work struct {
	// tag tells apart works that have one key, and follows the key in the work's id, as in
	// "p1~1a2b3c4d". It is empty for the work that had the key first.
	tag string
	// copies are in the order in which they came.
	copies []recordCopy
}

// A recordCopy is one description of a work, and the origins that gave it.
type recordCopy struct {
	// origins is empty for a tombstone, and for what format version 1 staged.
	origins []origin
	encoded []byte
}

// An origin says where a record came from.
type origin struct {
	// table is the name of a table in the file of sources, or "" for a command run by hand.
	table string
	// file is empty unless the source was named after it. A source that its format or the user
	// named has one set of keys, whatever files it comes in.
	file string
}

// workListMark starts a value that has origins or tags. Any other value is a bare record, which
// starts with its kind. That is how version 1 stored every value.
const workListMark = 0xff

func isBare(value []byte) bool { return len(value) > 0 && value[0] != workListMark }

// encode returns nil for an empty list.
func (list workList) encode() []byte {
	if len(list) == 0 {
		return nil
	}
	first := list[0].copies[0]
	isOnlyCopy := len(list) == 1 && len(list[0].copies) == 1
	if isOnlyCopy && list[0].tag == "" && len(first.origins) == 0 {
		return first.encoded
	}
	const roomForOrigins = 128
	b := make([]byte, 0, len(first.encoded)+roomForOrigins)
	b = codec.AppendUint(append(b, workListMark), len(list))
	for _, w := range list {
		b = codec.AppendUint(codec.AppendString(b, w.tag), len(w.copies))
		for _, c := range w.copies {
			b = codec.AppendUint(b, len(c.origins))
			for _, o := range c.origins {
				b = codec.AppendString(codec.AppendString(b, o.table), o.file)
			}
			b = append(codec.AppendUint(b, len(c.encoded)), c.encoded...)
		}
	}
	return b
}

// decodeWorks returns a list whose records share the memory of value, which may be nil.
func decodeWorks(value []byte) (workList, error) {
	if len(value) == 0 {
		return nil, nil
	}
	if isBare(value) {
		return workList{{copies: []recordCopy{{encoded: value}}}}, nil
	}
	in := reader{rest: value[1:]}
	list := make(workList, in.length())
	for i := range list {
		w := &work{tag: string(in.bytes())}
		w.copies = make([]recordCopy, in.length())
		for j := range w.copies {
			c := &w.copies[j]
			c.origins = make([]origin, in.length())
			for k := range c.origins {
				c.origins[k] = origin{table: string(in.bytes()), file: string(in.bytes())}
			}
			c.encoded = in.bytes()
		}
		list[i] = w
		in.failed = in.failed || len(w.copies) == 0
	}
	if in.failed || len(in.rest) > 0 {
		return nil, damaged("a value cannot be decoded")
	}
	return list, nil
}

// A reader takes the parts of a value. Unlike a codec.Decoder, it copies nothing.
type reader struct {
	rest   []byte
	failed bool
}

// length reads the length of a list whose items take at least a byte each.
func (r *reader) length() int {
	n, size := binary.Uvarint(r.rest)
	if size <= 0 || n > uint64(len(r.rest)-size) {
		r.rest, r.failed = nil, true
		return 0
	}
	r.rest = r.rest[size:]
	return int(n)
}

func (r *reader) bytes() []byte {
	n := r.length()
	b := r.rest[:n:n]
	r.rest = r.rest[n:]
	return b
}

// tagged returns the work that has a tag, or nil.
func (list workList) tagged(tag string) *work {
	for _, w := range list {
		if w.tag == tag {
			return w
		}
	}
	return nil
}

func (list workList) hasTags() bool {
	return slices.ContainsFunc(list, func(w *work) bool { return w.tag != "" })
}

// withoutEmpty drops the works that have no copy left.
func (list workList) withoutEmpty() workList {
	return slices.DeleteFunc(list, func(w *work) bool { return len(w.copies) == 0 })
}

// isLive reports whether w has a copy that is no tombstone.
func (w *work) isLive() bool { return len(w.copies) > 0 && w.kind() != record.Deletion }

func (w *work) kind() record.Kind {
	kind, _ := codec.Head(w.copies[0].encoded)
	return kind
}

// origins returns the origin of each copy.
func (w *work) origins() []origin {
	if len(w.copies) == 1 {
		return w.copies[0].origins
	}
	var all []origin
	for _, c := range w.copies {
		all = append(all, c.origins...)
	}
	return all
}

func (w *work) hasCopy(encoded []byte) bool {
	return slices.ContainsFunc(w.copies, func(c recordCopy) bool { return bytes.Equal(c.encoded, encoded) })
}

func (w *work) isFrom(file string) bool {
	return slices.ContainsFunc(w.origins(), func(o origin) bool { return o.file == file })
}

// release removes from w the origins for which leaves is true, and returns them. A copy goes
// with its last origin.
func (w *work) release(leaves func(origin) bool) (released []origin) {
	var kept []recordCopy
	for _, c := range w.copies {
		var staying []origin
		for _, o := range c.origins {
			if leaves(o) {
				released = append(released, o)
			} else {
				staying = append(staying, o)
			}
		}
		if len(staying) > 0 || len(c.origins) == 0 {
			kept = append(kept, recordCopy{staying, c.encoded})
		}
	}
	w.copies = kept
	return released
}

// decode returns what it can of a damaged record. Those that it is given passed a checksum.
func decode(encoded []byte) *record.Record {
	r := new(record.Record)
	d := codec.NewDecoder(encoded)
	d.Record(r)
	return r
}

func encode(r *record.Record) []byte { return codec.AppendRecord(nil, r) }
