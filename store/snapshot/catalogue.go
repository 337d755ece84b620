package snapshot

import (
	"encoding/binary"
	"iter"
	"slices"
	"sync"

	"github.com/cespare/xxhash/v2"
	"github.com/klauspost/compress/zstd"
)

// The catalogue is a list of zstd frames. Each holds blockSize papers, the last
// one fewer, each preceded by its length. Showing one paper costs one block.
const blockSize = 32

// maxBlockBytes bounds what a damaged frame header can make a reader allocate.
const maxBlockBytes = 1 << 30

func blocksOf(papers int) int { return (papers + blockSize - 1) / blockSize }

var (
	decompressor = sync.OnceValue(func() *zstd.Decoder {
		d, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecoderMaxMemory(maxBlockBytes)) // the options are valid
		return d
	})
	compressor = sync.OnceValue(func() *zstd.Encoder {
		e, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest)) // the option is valid
		return e
	})
	blocks = sync.Pool{New: func() any { return new(block) }}
)

// A block is a frame of the catalogue, unpacked and split into its papers.
type block struct {
	data   []byte
	papers [][]byte
}

func (s *Snapshot) readBlock(i int, b *block) (err error) {
	if b.data, err = decompressor().DecodeAll(s.catalogue.at(i), b.data[:0]); err != nil {
		return s.damaged("catalogue block %d: %v", i, err)
	}
	b.papers = b.papers[:0]
	for rest := b.data; len(rest) > 0; {
		size, n := binary.Uvarint(rest)
		if n <= 0 || size > uint64(len(rest)-n) {
			break
		}
		b.papers, rest = append(b.papers, rest[n:n+int(size)]), rest[n+int(size):]
	}
	if len(b.papers) != min(blockSize, s.papers-i*blockSize) {
		return s.damaged("catalogue block %d holds %d papers", i, len(b.papers))
	}
	return nil
}

func (s *Snapshot) decode(b *block, paper int) (*Paper, error) {
	p, err := DecodePaper(b.papers[paper%blockSize])
	if err != nil {
		return nil, s.damaged("paper %d: %v", paper, err)
	}
	p.Number = paper
	return p, nil
}

// Paper returns the paper with the given number.
func (s *Snapshot) Paper(paper int) (*Paper, error) {
	if paper < 0 || paper >= s.papers {
		return nil, s.damaged("no paper has the number %d", paper)
	}
	b := blocks.Get().(*block)
	defer blocks.Put(b)
	if err := s.readBlock(paper/blockSize, b); err != nil {
		return nil, err
	}
	return s.decode(b, paper)
}

// Papers yields every paper in order. An error is the last thing yielded.
func (s *Snapshot) Papers() iter.Seq2[*Paper, error] {
	return s.Select(func(yield func(int) bool) {
		for paper := 0; paper < s.papers && yield(paper); {
			paper++
		}
	})
}

// Select is Papers for some numbers, all below Len. It is quickest if they are in order.
func (s *Snapshot) Select(numbers iter.Seq[int]) iter.Seq2[*Paper, error] {
	return func(yield func(*Paper, error) bool) {
		var b block
		unpacked := -1
		for paper := range numbers {
			if paper/blockSize != unpacked {
				unpacked = paper / blockSize
				if err := s.readBlock(unpacked, &b); err != nil {
					yield(nil, err)
					return
				}
			}
			if p, err := s.decode(&b, paper); !yield(p, err) || err != nil {
				return
			}
		}
	}
}

func hashID(id string) uint32 { return uint32(xxhash.Sum64String(id)) }

// maxFound bounds Find, for a DOI that a source put on thousands of records.
const maxFound = 64

// Find returns the papers that a full id names. A record's id
// names one paper. Several can carry the same DOI, as the chapters of a book may.
func (s *Snapshot) Find(id string) ([]*Paper, error) {
	var found []*Paper
	for _, paper := range s.ids.values(hashID(id), maxFound) {
		p, err := s.Paper(int(paper))
		switch {
		case err != nil:
			return nil, err
		case p.hasMember(id):
			return []*Paper{p}, nil
		case slices.Contains(p.ids(), id):
			found = append(found, p)
		}
	}
	return found, nil
}
