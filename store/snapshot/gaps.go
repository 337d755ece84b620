package snapshot

import "math/bits"

// Sorted lists are stored as gaps. A gap takes 1 to 4 bytes, little-endian: the
// two lowest bits hold that length less one, and the rest hold the value.
// LEB128 packs a little tighter, but needs a branch per byte that no processor
// predicts, and decoding gaps is the inner loop of every query.

// maxPapers keeps every gap, signed ones too, within 30 bits.
const maxPapers = 1 << 29

func appendGap(b []byte, v uint32) []byte {
	extra := (bits.Len32(v) + 1) / 8 // the first byte holds six bits of v
	return le.AppendUint32(b, v<<2|uint32(extra))[:len(b)+extra+1]
}

var gapMasks = [4]uint32{1<<8 - 1, 1<<16 - 1, 1<<24 - 1, 1<<32 - 1}

// readGap decodes the gap at b[at:], and returns where the next one starts. It
// loads four bytes whatever the gap's length.
func readGap(b []byte, at int) (v uint32, next int) {
	word := le.Uint32(b[at : at+4])
	return word & gapMasks[word&3] >> 2, at + int(word&3) + 1
}

// appendSorted appends a strictly increasing list. Its first item is stored as
// a signed distance from base, and each other as the gap less one.
func appendSorted(b []byte, base uint32, list []uint32) []byte {
	for i, v := range list {
		if i == 0 {
			d := int32(v - base)
			b = appendGap(b, uint32(d<<1^d>>31)) // zigzag: the sign goes to the lowest bit
		} else {
			b = appendGap(b, v-list[i-1]-1)
		}
	}
	return b
}

// readSorted fills list from b[at:], and returns where it stopped. It reports
// false if the list runs past b or holds an item that is not below limit. b
// must have spare capacity for one load.
func readSorted(b []byte, at int, base, limit uint32, list []uint32) (next int, ok bool) {
	if len(list) == 0 {
		return at, true
	}
	end := len(b)
	if at >= end {
		return at, false
	}
	b = b[:end+4]
	first, at := readGap(b, at)
	v := uint64(base + (first>>1 ^ -(first & 1))) // undoes the zigzag
	list[0] = uint32(v)
	for i := 1; i < len(list); i++ {
		if at >= end {
			return at, false
		}
		var gap uint32
		gap, at = readGap(b, at)
		v += uint64(gap) + 1
		list[i] = uint32(v)
	}
	return at, at <= end && v < uint64(limit)
}

// readCount decodes the length of a list within b, which is zero if b is too
// short for such a list.
func readCount(b []byte, at int) (n, next int) {
	if at >= len(b) {
		return 0, at
	}
	v, next := readGap(b[:len(b)+4], at)
	if int(v) > len(b) {
		return 0, len(b)
	}
	return int(v), next
}
