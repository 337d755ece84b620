package match

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/cespare/xxhash/v2"

	"github.com/citewalk/citewalk/ingest/words"
)

// A Key is an entry of the inverted index that brings candidates together. The
// records that share one are a block. Keys have KeyBits bits.
//
// Single title words make blocks too large, and choosing the rare ones would make
// every record's keys depend on the whole corpus. Pairs of neighbouring words are
// rare enough as they are, and survive a typo or a lost subtitle elsewhere.
type Key uint64

// KeyBits is the number of low bits that a Key uses.
const KeyBits = 40

const (
	// identifierKey marks the keys whose blocks are compared whatever the titles.
	identifierKey Key = 1
	// titleKey marks the key of a whole title.
	titleKey Key = 2

	maxPairKeys = 12
	endLetters  = 14
	// longWord is a length that mostly comes of lost spaces.
	longWord = 18

	// MaxBlock is the size up to which all pairs of a block are considered. In a
	// larger one, a record meets only its window of neighbours in sketch order, so
	// that no common word or title makes matching quadratic.
	MaxBlock = 48
	window   = 6
)

func hash(s string) uint64 { return xxhash.Sum64String(s) }

func mix(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a^0x9e3779b97f4a7c15, b^0xd1b54a32d192ed03)
	return hi ^ lo
}

func key(h uint64) Key { return Key(h>>(64-KeyBits)) &^ (identifierKey | titleKey) }

// IsTitle reports whether k stands for a whole title. A record has at most one such key.
func (k Key) IsTitle() bool { return k&titleKey != 0 }

// Keys appends the record's keys to dst, without repeats.
func (p *Profile) Keys(dst []Key) []Key {
	start := len(dst)
	r, t := p.record, &p.title
	identify := func(id string) { dst = append(dst, key(hash(id))|identifierKey) }
	if r.Source != "" {
		identify(r.ID())
	}
	for _, doi := range r.DOIs {
		identify("doi:" + doi)
	}
	if r.ArXiv != "" {
		identify("arxiv:" + r.ArXiv)
	}
	for _, id := range r.SameAs {
		identify(id)
	}

	if t.letters != "" {
		dst = append(dst, key(hash(t.letters))|titleKey)
	}
	if clause := t.longestClause(); len(clause) > endLetters { // for words that have run together
		dst = append(dst, key(hash(clause[:endLetters])), key(hash(clause[len(clause)-endLetters:])))
	}
	var previous uint64
	pairs := 0
	for _, word := range t.words {
		if words.IsStop(word) || pairs == maxPairKeys && r.Title != "" {
			continue
		}
		h := hash(word)
		if previous != 0 {
			dst = append(dst, key(mix(previous, h)))
			pairs++
		}
		previous = h
	}

	// These find short titles with a typo or a subtitle, and missing titles.
	if len(p.authors) > 0 {
		lead := hash(p.authors[0].family)
		if n := min(len(t.letters), 4); n > 0 {
			dst = append(dst, key(mix(lead, hash(t.letters[:n]))), key(mix(lead+1, hash(t.letters[len(t.letters)-n:]))))
		}
		if p.outlet.page != "" {
			dst = append(dst, key(mix(lead+2, hash(p.outlet.page))))
		}
	}
	slices.Sort(dst[start:])
	return dst[:start+len(slices.Compact(dst[start:]))]
}

// A Sketch is the little of a profile that rules out most pairs in a block.
type Sketch struct {
	title   uint64 // hash of the letters, or zero without a title
	words   uint64 // a bit for each content word; all, if words have run together
	authors uint32 // a bit for each long part of a name
	lead    uint16 // hash of the first family name
	year    uint16
	page    uint16 // hash of the first page, or zero
	source  uint16 // hash of the source if it is curated, or zero
	length  uint8  // of the letters, as far as it goes
	pre     bool   // it is a preprint
}

// Sketch returns the sketch of p, which depends on Curated.
func (p *Profile) Sketch() Sketch {
	s := Sketch{year: uint16(p.outlet.year), length: uint8(min(len(p.title.letters), math.MaxUint8)), pre: p.Preprint()}
	if p.title.letters != "" {
		s.title = hash(p.title.letters)
	}
	for _, word := range p.title.words {
		if len(word) >= longWord {
			s.words = math.MaxUint64
		} else if !words.IsStop(word) {
			s.words |= 1 << (hash(word) % 64)
		}
	}
	for i, n := range p.authors {
		h := hash(n.family)
		if s.authors |= 1 << (h % 32); i == 0 {
			s.lead = uint16(h>>32) | 1
		}
	}
	if p.outlet.page != "" {
		s.page = uint16(hash(p.outlet.page)) | 1
	}
	if p.Curated {
		s.source = uint16(hash(p.record.Source)) | 1
	}
	return s
}

// SketchSize is the length of a sketch as Append writes it.
const SketchSize = 8 + 8 + 4 + 4*2 + 2

// Append appends the sketch in the form that ReadSketch takes.
func (s *Sketch) Append(b []byte) []byte {
	b = le.AppendUint32(le.AppendUint64(le.AppendUint64(b, s.title), s.words), s.authors)
	for _, n := range [...]uint16{s.lead, s.year, s.page, s.source} {
		b = le.AppendUint16(b, n)
	}
	return append(b, s.length, byte(btoi(s.pre)))
}

// ReadSketch returns the sketch that b starts with.
func ReadSketch(b []byte) Sketch {
	return Sketch{le.Uint64(b), le.Uint64(b[8:]), le.Uint32(b[16:]), le.Uint16(b[20:]), le.Uint16(b[22:]), le.Uint16(b[24:]), le.Uint16(b[26:]), b[28], b[29] != 0}
}

var le = binary.LittleEndian

// Order is the order of records within a block: likely duplicates are neighbours.
func (s *Sketch) Order(t *Sketch) int {
	return cmp.Or(cmp.Compare(s.lead, t.lead), cmp.Compare(s.title, t.title), cmp.Compare(s.year, t.year), cmp.Compare(s.page, t.page))
}

// resembles reports whether two records that share a key are worth comparing.
func (s *Sketch) resembles(t *Sketch, k Key) bool {
	switch {
	case k&identifierKey != 0:
		return true
	case s.source != 0 && s.source == t.source && s.pre == t.pre:
		return false
	case s.page != 0 && s.page == t.page && s.lead == t.lead || s.title == t.title:
		return true
	}
	shared := bits.OnesCount64(s.words & t.words)
	n, m := bits.OnesCount64(s.words), bits.OnesCount64(t.words)
	switch {
	case s.lead == t.lead && s.lead != 0:
		// Typos and lost spaces change several words, but hardly the length.
		undated := s.year == 0 || t.year == 0
		misspelt := abs(int(s.length)-int(t.length)) <= 4 && (undated || abs(int(s.year)-int(t.year)) <= 1)
		return shared >= min(n, m)-1 || 3*shared >= 2*min(n, m)-2*btoi(undated) || misspelt && 2*shared >= min(n, m)-2
	case max(n, m) == 64:
		return true
	case s.authors&t.authors != 0:
		return 3*shared >= 2*min(n, m) && (shared >= 4 || 2*shared >= max(n, m))
	}
	return 3*shared >= 2*max(n, m) && shared >= 3 || shared >= 4 && shared >= min(n, m)-btoi(shared > 5)
}

// Pairs calls compare with the positions of the pairs of a block that are worth
// comparing. A block of over MaxBlock must be in Order, with ties in the order of the ids.
func Pairs(k Key, block []Sketch, compare func(i, j int)) {
	reach := len(block)
	if reach > MaxBlock {
		reach = window
	}
	for i := range block {
		for j := i + 1; j < min(len(block), i+1+reach); j++ {
			if block[i].resembles(&block[j], k) {
				compare(i, j)
			}
		}
	}
}

// Near calls compare with the positions of those in a block of n records, as for
// Pairs, that are worth comparing with a citation.
func Near(k Key, n int, block func(int) *Sketch, citation *Sketch, compare func(i int)) {
	from, to := 0, n
	if n > MaxBlock {
		at := sort.Search(n, func(i int) bool { return block(i).Order(citation) >= 0 })
		from, to = max(0, at-window), min(n, at+window)
	}
	for i := from; i < to; i++ {
		if citation.resembles(block(i), k) {
			compare(i)
		}
	}
}

// Namesakes returns how many other works have the title that these records
// share. Records that differ in first author or in year count as different works,
// a preprint's year aside, and so do the records of one curated source.
func Namesakes(records []Sketch) int {
	if len(records) < 2 {
		return 0
	}
	works, sources := map[[2]uint16]bool{}, map[uint16]int{}
	most := 1
	for _, s := range records {
		if s.pre {
			continue
		}
		if s.year != 0 {
			works[[2]uint16{s.lead, s.year}] = true
		}
		if s.source != 0 {
			sources[s.source]++
		}
		most = max(most, len(works)-1, sources[s.source])
	}
	return most - 1
}
