package staging

import (
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/codec"
)

// An Arrival is a record as one file gives it.
type Arrival struct {
	// Encoded is the record in the form of package codec, without any tag in its key.
	Encoded []byte
	// Tag is that of the record's key, if it has one.
	Tag string
	// File is an absolute path, or Stdin.
	File string
	// NamedByFile is as in ingest.Entry.
	NamedByFile bool

	identity *identity // nil until needed
}

// Stdin is the File of standard input. It is another file each time.
const Stdin = "-"

// NewArrival appends the key that r is staged under to key, and its encoding to encoded. r passed Check.
func NewArrival(key, encoded []byte, r *record.Record) ([]byte, Arrival) {
	var a Arrival
	untagged := *r
	if r.Kind != record.Link {
		untagged.Key, a.Tag = cutTag(r.Key)
	}
	a.Encoded = codec.AppendRecord(encoded, &untagged)
	return AppendKey(key, r), a
}

func (a *Arrival) identify() *identity {
	if a.identity == nil {
		a.identity = identify(decode(a.Encoded))
	}
	return a.identity
}

func (a *Arrival) isDated() bool {
	_, updated := codec.Head(a.Encoded)
	return updated != 0
}

// isUntaggedPublication reports whether only its content can tell which work a is about.
func (a *Arrival) isUntaggedPublication() bool {
	kind, _ := codec.Head(a.Encoded)
	return kind == record.Publication && a.Tag == ""
}
