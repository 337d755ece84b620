package snapshot

import (
	"math/bits"
	"slices"
	"sort"
)

// tailPadding is the number of zero bytes that end a section of packed values, so
// that a decoder may load a whole word at any value.
const tailPadding = 8

// uints is an array of numbers packed at the bit width of the largest.
//
//	count:u64 width:u8 bits... tailPadding
type uints struct {
	n     int
	width uint64
	data  []byte
}

const (
	uintsHeader = 9
	maxWidth    = 56 // a value and its bit offset must fit one 64-bit load
)

func packUints[T uint8 | uint16 | uint32 | uint64](values []T) []byte {
	width := 1
	if len(values) > 0 {
		width = max(1, bits.Len64(uint64(slices.Max(values))))
	}
	b := make([]byte, uintsHeader+(len(values)*width+7)/8+tailPadding)
	le.PutUint64(b, uint64(len(values)))
	b[8] = byte(width)
	for i, v := range values {
		word := b[uintsHeader+i*width/8:]
		le.PutUint64(word, le.Uint64(word)|uint64(v)<<(i*width%8))
	}
	return b
}

func (l *loader) uints(name string) uints {
	b := l.bytes(name)
	if len(b) >= uintsHeader+tailPadding {
		n, width, size := le.Uint64(b), uint64(b[8]), uint64(len(b)-uintsHeader-tailPadding)
		validWidth := width >= 1 && width <= maxWidth
		fillsSection := n <= 8*size && (n*width+7)/8 == size // the first test rules out an overflow
		if validWidth && fillsSection {
			return uints{int(n), width, b[uintsHeader:]}
		}
	}
	l.fail(name, "has the wrong length")
	return uints{}
}

// optionalUints returns an empty array if there is no such section.
func (l *loader) optionalUints(name string) uints {
	if l.optional(name) == nil {
		return uints{}
	}
	return l.uints(name)
}

// at returns the i-th value, or 0 if there is none.
func (u *uints) at(i int) uint64 {
	if uint(i) >= uint(u.n) {
		return 0
	}
	bit := uint64(i) * u.width
	return le.Uint64(u.data[bit/8:]) >> (bit % 8) & (1<<(u.width&63) - 1)
}

// pair returns the i-th value and the next, in one load where they fit.
func (u *uints) pair(i int) (first, second uint64) {
	if 2*u.width > maxWidth || uint(i)+1 >= uint(u.n) {
		return u.at(i), u.at(i + 1)
	}
	bit := uint64(i) * u.width
	mask := uint64(1)<<(u.width&63) - 1
	word := le.Uint64(u.data[bit/8:]) >> (bit % 8)
	return word & mask, word >> (u.width & 63) & mask
}

// lists is a section of byte strings, end to end and followed by tailPadding, with a
// companion section of their offsets.
type lists struct {
	data    []byte
	offsets uints
}

func (l *loader) lists(name string) lists {
	data := l.bytes(name)
	if len(data) < tailPadding {
		l.fail(name, "has the wrong length")
	}
	return lists{data, l.uints(name + offsetsSuffix)}
}

func (l *lists) len() int { return l.offsets.n - 1 }

// at returns the i-th string, which has at least tailPadding bytes of spare capacity,
// or nil if its offsets are damaged.
func (l *lists) at(i int) []byte {
	start, end := l.offsets.pair(i)
	if start >= end || end > uint64(len(l.data)-tailPadding) {
		return nil
	}
	return l.data[start:end]
}

// A listWriter writes a lists section and its companion.
type listWriter struct {
	*sectionWriter
	offsets []uint64
}

func (w *listWriter) add(b []byte) {
	w.offsets = append(w.offsets, w.size())
	w.write(b)
}

// addAll adds the lists that lie end to end in b, and start at the given offsets.
func (w *listWriter) addAll(b []byte, starts []int) {
	for _, start := range starts {
		w.offsets = append(w.offsets, w.size()+uint64(start))
	}
	w.write(b)
}

func (w *listWriter) finish(name string) {
	w.add(make([]byte, tailPadding))
	w.end(name)
	w.section(name+offsetsSuffix, packUints(w.offsets))
}

// A hashIndex is a sorted array of u64, each a 32-bit hash above a 32-bit value.
type hashIndex []byte

func hashEntry(hash, value uint32) uint64 { return uint64(hash)<<32 | uint64(value) }

func writeHashIndex(w *sectionWriter, name string, entries *hashSorter) {
	var b []byte
	for chunk := range entries.sorted() {
		b = b[:0]
		for _, e := range chunk {
			b = le.AppendUint64(b, e)
		}
		w.write(b)
	}
	w.end(name)
}

func (l *loader) hashIndex(name string) hashIndex {
	b := l.bytes(name)
	if len(b)%8 != 0 {
		l.fail(name, "has the wrong length")
	}
	return b
}

func (h hashIndex) len() int { return len(h) / 8 }

func (h hashIndex) at(i int) uint64 { return le.Uint64(h[8*i:]) }

// values returns the first values stored under hash, up to limit of them, in order.
func (h hashIndex) values(hash uint32, limit int) []uint32 {
	var values []uint32
	i := sort.Search(h.len(), func(i int) bool { return h.at(i) >= hashEntry(hash, 0) })
	for ; i < h.len() && uint32(h.at(i)>>32) == hash && len(values) < limit; i++ {
		values = append(values, uint32(h.at(i)))
	}
	return values
}
