package shard

import (
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/codec"
	"github.com/citewalk/citewalk/store/internal/staging"
)

// Key returns what all versions of a record have in common, or why staging would refuse it.
func Key(r *record.Record) (string, error) {
	if err := staging.Check(r); err != nil {
		return "", err
	}
	return string(staging.AppendKey(nil, r)), nil
}

// Encode returns a record as staging holds it.
func Encode(r *record.Record) []byte { return codec.AppendRecord(make([]byte, 0, 256), r) }

// Decode is the inverse of Encode.
func Decode(b []byte, r *record.Record) error {
	d := codec.NewDecoder(b)
	d.Record(r)
	return d.Err()
}

// A Version is a record as one file gives it. The fields are as in ingest.Entry.
type Version struct {
	Record      *record.Record
	File        string
	NamedByFile bool
}

// Settle returns the encoded records that staging would hold for the versions of one Key, in
// the order of input. They are several if different works have the key.
func Settle(versions []Version) [][]byte {
	arrivals := make([]staging.Arrival, len(versions))
	for i, v := range versions {
		_, arrivals[i] = staging.NewArrival(nil, nil, v.Record)
		arrivals[i].File, arrivals[i].NamedByFile = v.File, v.NamedByFile
	}
	return staging.Settle(arrivals)
}

// Latest returns the newest of a record's encoded versions, which are in the order of input.
// It is nil if that is a deletion without a time. Unlike Settle, it takes them all for one work.
func Latest(versions [][]byte) []byte { return staging.Latest(versions) }

// StartsCurated reports whether a source is curated until the user says otherwise.
func StartsCurated(source string) bool { return staging.StartsCurated(source) }
