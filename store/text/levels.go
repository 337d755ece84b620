package text

import (
	"bytes"
	"math"
	"math/bits"
)

// levelsPerDoubling is how finely a level tells frequencies apart.
const levelsPerDoubling = 8

// level puts a number of papers in a byte, on a logarithmic scale. It is zero only for none.
func level(papers uint32) byte {
	if papers <= 1 {
		return byte(papers)
	}
	return byte(min(255, 1+math.Round(levelsPerDoubling*math.Log2(float64(papers)))))
}

// frequency is the inverse of level.
func frequency(level byte) float64 { return math.Exp2(float64(int(level)-1) / levelsPerDoubling) }

func (x *Index) level(term uint32) byte {
	bucket := uint64(term) >> x.shift
	if bucket >= uint64(len(x.levels)) {
		return 0
	}
	return x.levels[bucket] ^ x.patches.at(uint32(bucket))
}

// prefixBits returns how many of a term's first bits choose its bucket. uses is the sum of the
// texts' numbers of terms. Few terms share a bucket if there are 64 buckets for each text. Bare
// titles need far fewer, so a large table gets only 4 for each use of a term.
func prefixBits(texts, uses int) int {
	const extraPerText, extraPerUse = 6, 2
	const largeBits, maxBits = 22, 24
	byTexts := bits.Len(uint(texts)) + extraPerText
	byUses := bits.Len(uint(uses)) + extraPerUse
	return min(byTexts, max(byUses, largeBits), maxBits)
}

// countLevels returns the level of each bucket of terms, which are those that start with the same
// bits. The parts have counted their documents, so only those that no paper has any more are read.
func (b *builder) countLevels(texts int) []byte {
	stale := b.staleTerms()
	uses := -len(stale)
	for _, p := range b.parts {
		uses += numbers(p.lists).len()
	}
	prefixBits := prefixBits(texts, uses)
	shift := 32 - prefixBits
	levels := make([]byte, 1<<prefixBits)

	// The buckets are counted a stretch at a time, so that the counters stay in the cache.
	const stretch = 1 << 14
	counts := make([]uint32, min(stretch, len(levels)))
	next := make([]int, len(b.parts)) // by part: its first term that is not yet counted
	var used []uint32
	for first := uint32(0); int(first) < len(levels); first += stretch {
		used = used[:0]
		for n, p := range b.parts {
			i := next[n]
			for ; i < p.terms.len() && p.terms.at(i)>>shift < first+stretch; i++ {
				counter := p.terms.at(i) >> shift % stretch
				counts[counter] += p.counts.at(i)
				used = append(used, counter)
			}
			next[n] = i
		}
		for ; len(stale) > 0 && uint32(stale[0]>>32)>>shift < first+stretch; stale = stale[1:] {
			counts[uint32(stale[0]>>32)>>shift%stretch]--
		}
		for _, counter := range used {
			if counts[counter] != 0 {
				levels[first+counter] = level(counts[counter])
				counts[counter] = 0
			}
		}
	}
	return levels
}

// staleTerms returns the terms of the documents that no paper has, as sortByTerm leaves them.
func (b *builder) staleTerms() []uint64 {
	var terms []uint64
	for n, p := range b.parts {
		for document, paper := range b.papers[b.starts[n]:b.starts[n+1]] {
			if paper != 0 {
				continue
			}
			list := p.list(document)
			for i := range list.len() {
				terms = append(terms, uint64(list.at(i))<<32)
			}
		}
	}
	return sortByTerm(terms)
}

// patches turn the levels of an earlier directory into those of a later one. They are a hash
// table with linear probing, whose size is a power of two. An entry is a bucket, above a byte
// that holds the exclusive or of its two levels.
type patches numbers

// at returns the exclusive or of a bucket's two levels.
func (p patches) at(bucket uint32) byte {
	size := numbers(p).len()
	for probe := range size {
		entry := numbers(p).at((int(bucket) + probe) & (size - 1))
		if entry == 0 || entry>>8 == bucket {
			return byte(entry)
		}
	}
	return 0
}

// newPatches returns nil unless the patches take far less room than the new levels.
func newPatches(earlier, levels []byte) patches {
	if len(earlier) != len(levels) {
		return nil
	}
	var entries []uint32
	const stride = 64 // which divides the number of buckets
	for first := 0; first < len(levels); first += stride {
		if bytes.Equal(earlier[first:first+stride], levels[first:first+stride]) {
			continue
		}
		for bucket := first; bucket < first+stride; bucket++ {
			if change := earlier[bucket] ^ levels[bucket]; change != 0 {
				entries = append(entries, uint32(bucket)<<8|uint32(change))
			}
		}
	}
	// The table is at most a quarter full, so that most lookups end at their first probe.
	size := 4 << bits.Len(uint(len(entries)))
	if 4*size > len(levels)/2 {
		return nil
	}
	table := make([]uint32, size)
	for _, entry := range entries {
		slot := int(entry>>8) & (size - 1)
		for table[slot] != 0 {
			slot = (slot + 1) & (size - 1)
		}
		table[slot] = entry
	}
	return packNumbers(table)
}
