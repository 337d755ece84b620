package merge

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/citewalk/citewalk/merge/match"
)

// A memo carries the verdict on each pair from one build to the next, so that only
// pairs in which something changed are compared again.
//
// A verdict is filed under a hash of everything that it depends on. That makes an
// incremental build equal a full one by construction: there is no record of what
// changed to keep right, and a cluster splits when a verdict is no longer asked for.
type memo struct {
	last, next []verdict // last is sorted
}

// A verdict has a score of zero if the pair was vetoed.
type verdict struct {
	pair  uint64
	score int16
	kind  match.Kind
}

const verdictSize = 8 + 2 + 1

// fingerprint stands for all that a record brings to a comparison.
func (b *build) fingerprint(i uint32) uint64 {
	return b.records.Hash(int(i)) + (uint64(b.namesakes[i])<<8|uint64(b.ranks[i]))*0x9e3779b97f4a7c15
}

// A judge is one worker's way to the memo.
type judge struct {
	verdicts []verdict
	compared int
}

// verdict recalls the verdict on two fingerprints, or has compare give it.
func (j *judge) verdict(m *memo, a, b uint64, compare func() (match.Verdict, error)) (verdict, error) {
	v := verdict{pair: a ^ bits.RotateLeft64(b, 29)}
	if at, found := slices.BinarySearchFunc(m.last, v, compareVerdicts); found {
		v = m.last[at]
	} else {
		fresh, err := compare()
		if err != nil {
			return v, err
		}
		if j.compared++; fresh.Veto == "" {
			v.score, v.kind = int16(fresh.Score), fresh.Kind
		}
	}
	j.verdicts = append(j.verdicts, v)
	return v, nil
}

func compareVerdicts(a, b verdict) int { return cmp.Compare(a.pair, b.pair) }

// keep takes over a worker's verdicts.
func (b *build) keep(j *judge) {
	b.memo.next = append(b.memo.next, j.verdicts...)
	b.summary.Compared += j.compared
}

// encode empties the memo into its stored form: the rules' version, then the
// verdicts of this build in order.
func (m *memo) encode() []byte {
	slices.SortFunc(m.next, compareVerdicts)
	b := binary.LittleEndian.AppendUint32(make([]byte, 0, 4+len(m.next)*verdictSize), rulesVersion)
	for _, v := range slices.Compact(m.next) {
		b = binary.LittleEndian.AppendUint64(b, v.pair)
		b = append(binary.LittleEndian.AppendUint16(b, uint16(v.score)), byte(v.kind))
	}
	*m = memo{}
	return b
}

func (m *memo) decode(b []byte) {
	if len(b) < 4 || binary.LittleEndian.Uint32(b) != rulesVersion {
		return
	}
	m.last = make([]verdict, 0, len(b)/verdictSize)
	for b = b[4:]; len(b) >= verdictSize; b = b[verdictSize:] {
		m.last = append(m.last, verdict{binary.LittleEndian.Uint64(b), int16(binary.LittleEndian.Uint16(b[8:])), match.Kind(b[10])})
	}
}
