package merge

import (
	"context"
	"encoding/binary"
	"errors"
	"math/bits"

	"github.com/cespare/xxhash/v2"

	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store"
)

// A memo carries from one build to the next all that takes a record's text to work out: digests,
// verdicts, and the joins that stood in a cluster. So only what changed is read from staging,
// parsed and compared again.
//
// Each result is filed under a hash of everything that it depends on. That makes an incremental
// build equal a full one by construction: every stage runs over all the records, and a cluster
// splits when a verdict is no longer asked for.
//
//	{hash:u64 length:u32 result} entries:u64 salt:u64 rule.Version:u32 memoFormat:u32
type memo struct {
	// layers hold the entries of this build's file, of the base's, and of the last build's if
	// that wrote an overlay.
	layers   [3][]byte
	releases []func() error
	// table is a hash table of the places of the earlier entries. Above each place are some
	// bits of its hash, which spare a look at the entries that only share its slot.
	table []uint64
	// keepsBase says that the next build will see the base's entries too, so they are not written again.
	keepsBase bool

	file    *store.Memo
	entries int // in file
}

const (
	ownLayer = iota
	baseLayer
	lastLayer
)

// A place is a layer, above the offset of an entry in it.
type place uint64

const (
	offsetBits = 42
	placeBits  = offsetBits + 2
)

func (p place) layer() int { return int(p >> offsetBits) }

const (
	entryHeader = 8 + 4
	trailerSize = 8 + 8 + 4 + 4
	// memoFormat stands where earlier releases expect rule.Version, and can never equal that.
	memoFormat = 1<<31 | 3
)

var le = binary.LittleEndian

// recall takes the memos of a generation. It reports false, and takes none, unless they are
// sound, by the same rules, and with the same salt.
func (m *memo) recall(ctx context.Context, g *store.Generation, salt uint64) bool {
	var layers [][]byte
	entries := 0
	for _, open := range []func(context.Context) ([]byte, func() error, error){g.BaseMemo, g.Memo} {
		b, release, err := open(ctx)
		if err != nil {
			return false
		}
		m.releases = append(m.releases, release)
		if b == nil && g.Snapshot().Base() == nil {
			continue
		}
		end := len(b) - trailerSize
		if end < 0 || string(b[end+8:]) != string(appendRules(nil, salt)) {
			return false
		}
		layers = append(layers, b[:end])
		entries += int(le.Uint64(b[end:]))
	}
	copy(m.layers[baseLayer:], layers)
	m.table = make([]uint64, 2*entries+1)
	for layer, b := range m.layers {
		for at := 0; at < len(b); at += entryHeader + len(resultAt(b[at:])) {
			hash := le.Uint64(b[at:])
			slot := m.firstSlot(hash)
			for m.table[slot] != 0 {
				slot = m.nextSlot(slot)
			}
			m.table[slot] = hash<<placeBits | uint64(layer)<<offsetBits | uint64(at)
		}
	}
	return len(layers) > 0
}

// appendRules appends the end of the trailer.
func appendRules(b []byte, salt uint64) []byte {
	b = le.AppendUint64(b, salt)
	b = le.AppendUint32(b, rule.Version)
	return le.AppendUint32(b, memoFormat)
}

func (m *memo) firstSlot(hash uint64) int {
	slot, _ := bits.Mul64(hash, uint64(len(m.table)))
	return int(slot)
}

func (m *memo) nextSlot(slot int) int {
	if slot+1 == len(m.table) {
		return 0
	}
	return slot + 1
}

// find returns the place of what an earlier build filed under a hash. It looks at guess first, which
// is zero or the end of an entry.
func (m *memo) find(hash uint64, guess place) (p place, found bool) {
	if m.table == nil {
		return 0, false
	}
	if entry := m.entry(guess); guess != 0 && len(entry) > 0 && le.Uint64(entry) == hash {
		return guess, true
	}
	for slot := m.firstSlot(hash); m.table[slot] != 0; slot = m.nextSlot(slot) {
		p = place(m.table[slot] ^ hash<<placeBits)
		if p>>placeBits == 0 && le.Uint64(m.entry(p)) == hash {
			return p, true
		}
	}
	return 0, false
}

// entry returns a layer from the start of an entry on.
func (m *memo) entry(p place) []byte { return m.layers[p.layer()][p&(1<<offsetBits-1):] }

func resultAt(entry []byte) []byte { return entry[entryHeader:][:le.Uint32(entry[8:])] }

// finish ends this build's file.
func (m *memo) finish(salt uint64) error {
	m.table = nil
	_, err := m.file.Append(appendRules(le.AppendUint64(nil, uint64(m.entries)), salt))
	return err
}

// close unmaps the earlier memos. It may be called again.
func (m *memo) close() (err error) {
	for _, release := range m.releases {
		err = errors.Join(err, release())
	}
	m.releases = nil
	return err
}

// These start the hashes of different things, so that those never meet.
const (
	ofDescription = iota + 1
	ofCitation
	ofPair
	ofJoin
	ofParting
)

func hashNumbers(numbers ...uint64) uint64 {
	b := make([]byte, 0, 48)
	for _, n := range numbers {
		b = le.AppendUint64(b, n)
	}
	return xxhash.Sum64(b)
}

// recordHash stands for a record's content, and for whether its source is curated.
func (b *build) recordHash(i uint32) uint64 { return b.records.Hash(int(i)) ^ b.salt }

// fingerprint is a hash of all that a record brings to a comparison: its content, and its number of namesakes.
// That is capped, or each night's "Editorial" would have all the others compared again.
func (b *build) fingerprint(i uint32) uint64 {
	return hashNumbers(b.recordHash(i), uint64(min(b.namesakes[i], match.MostNamesakes)))
}

// knownWords says which of the words of a record's title are well known.
func (b *build) knownWords(i uint32) uint64 {
	words, _ := b.digest(i).Words(make([]uint32, 0, 32))
	return b.matcher.Known.Fingerprint(words)
}

// digest returns that of a publication.
func (b *build) digest(i uint32) rule.Digest {
	return rule.DigestAt(resultAt(b.memo.entry(b.places[i])))
}

// links returns those of a publication, which follow its digest in one entry.
func (b *build) links(i uint32) rule.Links {
	result := resultAt(b.memo.entry(b.places[i]))
	return rule.Links(result[len(rule.DigestAt(result)):])
}
