package staging

import (
	"bytes"
	"encoding/binary"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/codec"
	"github.com/citewalk/citewalk/store/internal/spill"
)

// A Batch is the records of one ingest, sorted on disk before any is applied.
//
// Writing each record as it is read would be simpler, but costs a random lookup
// per record, needs a set of all ids to find the absent ones, flips between two
// versions that one dump holds, and cannot count removals before making them.
// A sorted batch is compared with staging in one sequential pass.
type Batch struct {
	sorter        *spill.Sorter
	needsVersion3 atomic.Bool

	mu      sync.Mutex
	sources map[string]bool
	deletes bool
	// files are the paths that records came from. A sorted record holds an index into them.
	files []string
}

// NewBatch returns a batch that holds about runBytes in memory and the rest in dir.
func NewBatch(dir string, runBytes int) *Batch {
	return &Batch{sorter: spill.New(dir, runBytes), sources: map[string]bool{}}
}

// Close discards the batch.
func (b *Batch) Close() error { return b.sorter.Close() }

// An Input adds the records of a file or a folder to a batch. Inputs may work at once.
type Input struct {
	batch       *Batch
	rank        uint64
	source      string
	file        int
	namedByFile bool

	key, encoded, value []byte
}

// Input returns the batch's n-th input. Among equally recent versions of a
// record, the last one in the last input wins.
func (b *Batch) Input(n int) *Input {
	const recordBits = 40 // of a rank, which count the records within one input
	in := &Input{batch: b, rank: uint64(n) << recordBits}
	in.From(Stdin, false)
	return in
}

// From says where the next records come from, as the fields of an Arrival do.
func (in *Input) From(file string, namedByFile bool) {
	in.batch.mu.Lock()
	defer in.batch.mu.Unlock()
	in.namedByFile = namedByFile
	if len(in.batch.files) == 0 || in.batch.files[in.file] != file {
		in.file = len(in.batch.files)
		in.batch.files = append(in.batch.files, file)
	}
}

// Add copies r, which passed Check, into the batch.
func (in *Input) Add(r *record.Record) error {
	if r.Source != in.source || r.Kind == record.Deletion {
		in.source = r.Source
		in.batch.mu.Lock()
		in.batch.sources[r.Source] = true
		in.batch.deletes = in.batch.deletes || r.Kind == record.Deletion
		in.batch.mu.Unlock()
	}
	if codec.NeedsVersion3(r) {
		in.batch.needsVersion3.Store(true)
	}
	var a Arrival
	in.key, a = NewArrival(in.key[:0], in.encoded[:0], r)
	in.encoded = a.Encoded
	in.value = binary.LittleEndian.AppendUint32(in.value[:0], uint32(in.file))
	in.value = codec.AppendBool(in.value, in.namedByFile)
	in.value = codec.AppendString(in.value, a.Tag)
	in.value = append(in.value, a.Encoded...)
	in.rank++
	return in.batch.sorter.Add(spill.Pair{Key: in.key, Value: in.value, Rank: in.rank})
}

// arrival is the inverse of Input.Add. It copies value.
func (b *Batch) arrival(value []byte) Arrival {
	a := Arrival{File: b.files[binary.LittleEndian.Uint32(value)], NamedByFile: value[4] != 0}
	in := reader{rest: value[5:]}
	a.Tag = string(in.bytes())
	a.Encoded = bytes.Clone(in.rest)
	return a
}

// Sources returns the sources that the batch has records of.
func (b *Batch) Sources() []string { return slices.Sorted(maps.Keys(b.sources)) }

// each calls visit, in key order, with the arrivals of each key in the order in which they came.
func (b *Batch) each(visit func(key []byte, arrivals []Arrival) error) error {
	var key []byte
	var arrivals []Arrival
	err := b.sorter.Each(func(p spill.Pair) error {
		if len(arrivals) > 0 && !bytes.Equal(p.Key, key) {
			if err := visit(key, arrivals); err != nil {
				return err
			}
			arrivals = arrivals[:0]
		}
		key = append(key[:0], p.Key...)
		arrivals = append(arrivals, b.arrival(p.Value))
		return nil
	})
	if err != nil || len(arrivals) == 0 {
		return err
	}
	return visit(key, arrivals)
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}
