package snapshot

import (
	"iter"
	"slices"

	"github.com/cespare/xxhash/v2"
)

// blockSize is the number of papers in a block of the catalogue. Showing one paper costs
// one block.
const blockSize = 32

func (r *reader) paper(s *Snapshot, paper int) (*Paper, error) {
	encoded, err := r.item(s, catalogueOf, paper)
	if err != nil {
		return nil, err
	}
	p, err := DecodePaper(encoded)
	if err != nil {
		return nil, s.damaged("paper %d: %v", paper, err)
	}
	p.Number = paper
	return p, nil
}

func (s *Snapshot) checkNumber(paper int) error {
	if paper < 0 || paper >= s.papers {
		return s.damaged("no paper has the number %d", paper)
	}
	return nil
}

// Paper returns the paper with the given number, less its abstract.
func (s *Snapshot) Paper(paper int) (*Paper, error) {
	r := readers.Get().(*reader)
	defer readers.Put(r)
	return r.paper(s, paper)
}

// Unpack keeps up to about so many bytes of the catalogue in memory, which makes Paper and Find
// several times as fast for those papers. It may be called while others read.
func (s *Snapshot) Unpack(bytes int) {
	if s.base != nil { // which has nearly all the papers
		s.base.Unpack(bytes)
		return
	}
	var items [][]byte
	for i := 0; i < s.catalogue.frames.len() && bytes > 0; i++ {
		var b block
		if s.readBlock(&s.catalogue, i, &b) != nil {
			break // whoever reads that block is told
		}
		items = append(items, b.items...)
		bytes -= cap(b.data)
	}
	s.unpacked.Store(&items)
}

// Papers yields every paper in order. An error is the last thing yielded.
func (s *Snapshot) Papers() iter.Seq2[*Paper, error] {
	return s.Select(func(yield func(int) bool) {
		for paper := range s.papers {
			if !yield(paper) {
				return
			}
		}
	})
}

// Select is Papers for some numbers, all below Len. It is quickest if they are in order.
func (s *Snapshot) Select(numbers iter.Seq[int]) iter.Seq2[*Paper, error] {
	return func(yield func(*Paper, error) bool) {
		var r reader
		for paper := range numbers {
			if p, err := r.paper(s, paper); !yield(p, err) || err != nil {
				return
			}
		}
	}
}

func hashID(id string) uint32 { return uint32(xxhash.Sum64String(id)) }

// maxFound bounds Find, for a DOI that a source put on thousands of records.
const maxFound = 64

// candidates returns the first papers that have an id with this hash.
func (s *Snapshot) candidates(hash uint32) []uint32 {
	own := s.ids.values(hash, maxFound)
	if s.base == nil {
		return own
	}
	dropped := s.numbers.n - s.papers
	papers := s.combine(s.base.ids.values(hash, maxFound+dropped), own)
	return papers[:min(len(papers), maxFound)]
}

// Find returns the papers that a full id names. A record's id
// names one paper. Several can carry the same DOI, as the chapters of a book may. Those that
// have it only as a further DOI then give way to those whose own it is.
func (s *Snapshot) Find(id string) ([]*Paper, error) {
	var found, owners, exported []*Paper
	for _, paper := range s.candidates(hashID(id)) {
		p, err := s.Paper(int(paper))
		switch {
		case err != nil:
			return nil, err
		case p.hasMember(id):
			return []*Paper{p}, nil
		case slices.Contains(p.Record.Members, id):
			exported = append(exported, p)
		case p.ownsDOI(id):
			owners = append(owners, p)
		case slices.Contains(p.ids(), id):
			found = append(found, p)
		}
	}
	if len(exported) > 0 { // the record itself is gone, but was merged into these before an export
		return exported, nil
	}
	if len(owners) > 0 {
		return owners, nil
	}
	return found, nil
}
