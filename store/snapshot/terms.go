package snapshot

import (
	"maps"
	"slices"
)

// The inverted index maps a term, which is the hash of a title word or of an
// author's name, to the papers that have it: their count, then a sorted list.

func (s *Snapshot) postingList(term uint32) []byte {
	if list := s.terms.values(term, 1); len(list) > 0 {
		return s.postings.at(int(list[0]))
	}
	return nil
}

// Frequency returns how many papers have a term.
func (s *Snapshot) Frequency(term uint32) int {
	n, _ := readCount(s.postingList(term), 0)
	return n
}

// Postings decodes into buf the numbers of the papers that have a term, in order.
func (s *Snapshot) Postings(term uint32, buf []uint32) []uint32 {
	b := s.postingList(term)
	n, at := readCount(b, 0)
	buf = slices.Grow(buf[:0], n)[:n]
	if _, ok := readSorted(b, at, 0, uint32(s.papers), buf); !ok {
		return buf[:0]
	}
	return buf
}

// A termWriter gathers the index already compressed, as papers arrive in order.
type termWriter map[uint32]*postings

type postings struct {
	count, last uint32
	gaps        []byte
}

func (t termWriter) add(term, paper uint32) {
	switch p := t[term]; {
	case p == nil:
		t[term] = &postings{1, paper, appendSorted(nil, 0, []uint32{paper})}
	case p.last != paper:
		p.count, p.last, p.gaps = p.count+1, paper, appendGap(p.gaps, paper-p.last-1)
	}
}

func (t termWriter) write(w *sectionWriter) {
	out := listWriter{sectionWriter: w}
	entries := make([]uint64, 0, len(t))
	var b []byte
	for i, term := range slices.Sorted(maps.Keys(t)) {
		entries = append(entries, hashEntry(term, uint32(i)))
		b = append(appendGap(b[:0], t[term].count), t[term].gaps...)
		out.add(b)
	}
	out.finish(sectionPostings)
	writeHashIndex(w, sectionTerms, entries)
}
