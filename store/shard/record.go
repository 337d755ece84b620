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

// Latest returns which of a record's encoded versions, in the order of input, staging
// would keep. That may be nil.
func Latest(versions [][]byte) []byte { return staging.Latest(versions) }

// StartsCurated reports whether a source is curated until the user says otherwise.
func StartsCurated(source string) bool { return staging.StartsCurated(source) }
