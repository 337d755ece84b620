package staging

import (
	"bytes"
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
)

// take makes an arrival a copy of its work.
func (u *keyUpdate) take(w *work, a *Arrival) {
	from := u.originOf(a)
	switch {
	case !w.isLive() && len(w.copies) > 0 && older(a.Encoded, w.copies[0].encoded):
		// The work was deleted after this version was made.
	case !isLive(a.Encoded):
		w.delete(a.Encoded)
	case !w.isLive():
		w.copies = []recordCopy{{[]origin{from}, a.Encoded}}
	case a.NamedByFile:
		w.takeFromFile(from, a.Encoded, u.moved)
	default:
		w.takeFromSource(from, a.Encoded)
	}
}

// delete removes the copies of w, unless they are newer than the tombstone. The tombstone
// stays only if it has a time, by which it can reject older versions.
func (w *work) delete(tombstone []byte) {
	if older(tombstone, w.record()) {
		return
	}
	w.copies = nil
	if toStore(tombstone) != nil {
		w.copies = []recordCopy{{encoded: tombstone}}
	}
}

// takeFromSource adds a record whose source was named by its format or by the user. Such a
// source has one current version of a work, so the record replaces the other copies. But a
// paper that citewalk exported and the source's own record never replace each other.
func (w *work) takeFromSource(from origin, encoded []byte) {
	if c := &w.copies[0]; len(w.copies) == 1 && bytes.Equal(c.encoded, encoded) {
		c.origins = union(c.origins, []origin{from})
		return
	}
	exported := isExported(encoded)
	var replaced, apart work
	for _, c := range w.copies {
		if isExported(c.encoded) == exported {
			replaced.copies = append(replaced.copies, c)
		} else {
			apart.copies = append(apart.copies, c)
		}
	}
	taken := recordCopy{union(replaced.origins(), []origin{from}), replaced.updatedWith(encoded)}
	w.copies = slices.Concat(apart.copies, []recordCopy{taken})
}

func isExported(encoded []byte) bool { return len(decode(encoded).Members) > 0 }

func (w *work) hasExportedCopy() bool {
	return slices.ContainsFunc(w.copies, func(c recordCopy) bool { return isExported(c.encoded) })
}

// updatedWith returns the work's record once a later version of it has come.
func (w *work) updatedWith(encoded []byte) []byte {
	earlier := w.record()
	if earlier == nil {
		return encoded
	}
	// Format version 1 kept no abstracts and dates, so even an older version may supply them.
	if len(w.origins()) == 0 && older(encoded, earlier) {
		r := decode(earlier)
		r.Absent = record.FieldAbstract | record.FieldDate
		earlier = encode(r)
	}
	return mergeVersions(earlier, encoded)
}

// takeFromFile replaces the file's own copy, and leaves those of other files.
func (w *work) takeFromFile(from origin, encoded []byte, moved func(string) bool) {
	for i := range w.copies {
		if c := &w.copies[i]; bytes.Equal(c.encoded, encoded) && slices.Contains(c.origins, from) {
			return
		}
	}
	// A copy of unknown origin is taken for the file's own.
	own := slices.IndexFunc(w.copies, func(c recordCopy) bool {
		return len(c.origins) == 0 || slices.ContainsFunc(c.origins, func(o origin) bool { return o.file == from.file })
	})
	if own >= 0 {
		encoded = (&work{copies: w.copies[own : own+1]}).updatedWith(encoded)
	}
	released := w.release(func(o origin) bool { return o.file == from.file })
	origins := union(released, []origin{from})
	w.copies = slices.DeleteFunc(w.copies, func(c recordCopy) bool {
		if !bytes.Equal(c.encoded, encoded) {
			return len(c.origins) == 0
		}
		// The same record from a new path, with nothing at the old one, is a file that was moved.
		wasMoved := func(o origin) bool { return o.table == from.table && moved != nil && moved(o.file) }
		stayed := slices.DeleteFunc(c.origins, wasMoved)
		origins = union(stayed, origins)
		return true
	})
	w.copies = append(w.copies, recordCopy{origins, encoded})
	w.forgetOldFiles(from.table)
}

// maxFiles bounds the files of one table that a work remembers, for a job that brings the same
// records in a new file each night.
const maxFiles = 8

// forgetOldFiles drops a table's oldest file if it has too many. If a copy goes with it, the
// next copy takes over its fields.
func (w *work) forgetOldFiles(table string) {
	files := slices.DeleteFunc(slices.Clone(w.origins()), func(o origin) bool { return o.table != table || o.file == "" })
	if len(files) <= maxFiles {
		return
	}
	at := slices.IndexFunc(w.copies, func(c recordCopy) bool { return slices.Contains(c.origins, files[0]) })
	if len(w.copies[at].origins) == 1 {
		w.copies[at+1].encoded = (&work{copies: w.copies[at : at+2]}).record()
	}
	w.release(func(o origin) bool { return o == files[0] })
}
