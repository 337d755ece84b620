package snapshot

import (
	"cmp"
	"encoding/binary"
	"iter"
	"os"
	"slices"
)

// A hashSorter sorts entries of a hashIndex that arrive in the order of their values.
// It is a radix sort on the hash alone, in parts that fit the cache: several times as
// fast as sorting by comparison, or as a map from each term to its list.
type hashSorter struct {
	overflow *overflow
	parts    [1 << 8]struct {
		chunks []int64 // in the overflow
		latest []uint64
	}
}

func (s *hashSorter) add(entries ...uint64) {
	for _, e := range entries {
		part := &s.parts[e>>56]
		if part.latest = append(part.latest, e); len(part.latest) == chunkEntries && s.overflow.dir != "" {
			part.chunks, part.latest = append(part.chunks, s.overflow.write(part.latest)), part.latest[:0]
		}
	}
}

// sorted yields the distinct entries in order, a part at a time, and empties s. All
// the entries of one hash are in one part.
func (s *hashSorter) sorted() iter.Seq[[]uint64] {
	return func(yield func([]uint64) bool) {
		var entries, spare []uint64
		for i := range s.parts {
			part := &s.parts[i]
			entries = entries[:0]
			for _, at := range part.chunks {
				entries = s.overflow.read(entries, at)
			}
			entries, part.chunks, part.latest = append(entries, part.latest...), nil, nil
			if len(entries) == 0 || s.overflow.err != nil {
				continue
			}
			spare = slices.Grow(spare[:0], len(entries))[:len(entries)]
			distribute(spare, entries, 32)
			distribute(entries, spare, 32+digitBits)
			if !yield(slices.Compact(entries)) {
				return
			}
		}
	}
}

const digitBits = 12

// distribute copies from into to, in the order of one digit and otherwise as they were.
func distribute(to, from []uint64, shift int) {
	const mask = 1<<digitBits - 1
	var starts [mask + 2]int
	for _, e := range from {
		starts[e>>shift&mask+1]++
	}
	for digit := range mask {
		starts[digit+1] += starts[digit]
	}
	for _, e := range from {
		to[starts[e>>shift&mask]] = e
		starts[e>>shift&mask]++
	}
}

// chunkEntries is how many entries of each part a sorter with an overflow keeps in memory.
var chunkEntries = 1 << 14

// An overflow is a temporary file in dir, of chunks of entries. It keeps its first error.
type overflow struct {
	dir   string
	file  *os.File // nil until needed
	size  int64
	bytes []byte
	err   error
}

func (o *overflow) write(chunk []uint64) (at int64) {
	if o.file == nil && o.err == nil {
		o.file, o.err = os.CreateTemp(o.dir, "hashes")
	}
	if o.err == nil {
		o.bytes, o.err = binary.Append(o.bytes[:0], le, chunk)
	}
	if at = o.size; o.err == nil {
		_, o.err = o.file.Write(o.bytes)
		o.size += int64(len(o.bytes))
	}
	return at
}

func (o *overflow) read(entries []uint64, at int64) []uint64 {
	if o.err == nil {
		_, o.err = o.file.ReadAt(o.bytes, at)
	}
	for b := o.bytes; len(b) > 0; b = b[8:] {
		entries = append(entries, le.Uint64(b))
	}
	return entries
}

func (o *overflow) close() error {
	if o.file == nil {
		return o.err
	}
	return cmp.Or(o.err, o.file.Close(), os.Remove(o.file.Name()))
}
