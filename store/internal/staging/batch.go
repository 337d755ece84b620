package staging

import (
	"bytes"
	"sync"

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
	sorter *spill.Sorter

	mu      sync.Mutex
	sources map[string]bool
	deletes bool
}

// NewBatch returns a batch that holds about runBytes in memory and the rest in dir.
func NewBatch(dir string, runBytes int) *Batch {
	return &Batch{sorter: spill.New(dir, runBytes), sources: map[string]bool{}}
}

// Close discards the batch.
func (b *Batch) Close() error { return b.sorter.Close() }

// An Input adds the records of one file to a batch. Inputs may work at once.
type Input struct {
	batch      *Batch
	rank       uint64
	source     string
	key, value []byte
}

// Input returns the batch's n-th input. Among equally recent versions of a
// record, the last one in the last input wins.
func (b *Batch) Input(n int) *Input { return &Input{batch: b, rank: uint64(n) << 40} }

// Add copies r, which passed Check, into the batch.
func (in *Input) Add(r *record.Record) error {
	if r.Source != in.source || r.Kind == record.Deletion {
		in.source = r.Source
		in.batch.mu.Lock()
		in.batch.sources[r.Source] = true
		in.batch.deletes = in.batch.deletes || r.Kind == record.Deletion
		in.batch.mu.Unlock()
	}
	in.key, in.value = AppendKey(in.key[:0], r), codec.AppendRecord(in.value[:0], r)
	in.rank++
	return in.batch.sorter.Add(spill.Pair{Key: in.key, Value: in.value, Rank: in.rank})
}

// latest calls visit, in key order, with the winning version of each record and
// the number of live versions that lost to it.
func (b *Batch) latest(visit func(key, value []byte, losers int) error) error {
	var key, value []byte
	losers := 0
	err := b.sorter.Each(func(p spill.Pair) error {
		if bytes.Equal(p.Key, key) {
			if older(p.Value, value) {
				losers += btoi(isLive(p.Value))
			} else {
				losers += btoi(isLive(value))
				value = append(value[:0], p.Value...)
			}
			return nil
		}
		if key != nil {
			if err := visit(key, value, losers); err != nil {
				return err
			}
		}
		key, value, losers = append(key[:0], p.Key...), append(value[:0], p.Value...), 0
		return nil
	})
	if err != nil || key == nil {
		return err
	}
	return visit(key, value, losers)
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}
