package staging

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/codec"
)

// Check returns why r cannot be staged, if it cannot.
func Check(r *record.Record) error {
	size := len(r.Source) + len(r.Key)
	if r.Kind == record.Link {
		if len(r.References) != 1 || r.References[0].ID == "" {
			return fmt.Errorf("link from %s does not name one cited work", r.Key)
		}
		size += len(r.References[0].ID)
	}
	if size > maxKey {
		return fmt.Errorf("id of %d bytes is over the limit of %d", size, maxKey)
	}
	if r.Source == "" || r.Key == "" || strings.Contains(r.Source, ":") {
		return fmt.Errorf("id %q is not a source without a colon, and a key", r.ID())
	}
	return nil
}

// AppendKey appends the key that all versions of r have. r passed Check.
func AppendKey(b []byte, r *record.Record) []byte {
	if r.Kind == record.Link {
		return append(append(appendID(append(b, linkPrefix), r), 0), r.References[0].ID...)
	}
	_, tag := cutTag(r.Key)
	b = appendID(append(b, recordPrefix), r)
	return b[:len(b)-len(tag)]
}

func appendID(b []byte, r *record.Record) []byte {
	return append(append(append(b, r.Source...), ':'), r.Key...)
}

func sourceOf(key []byte) []byte {
	source, _, _ := bytes.Cut(key[1:], []byte{':'})
	return source
}

// recordKeyOf returns the Key of the record that is stored under key.
func recordKeyOf(key []byte) []byte {
	_, own, _ := bytes.Cut(key, []byte{':'})
	if key[0] == linkPrefix {
		own, _, _ = bytes.Cut(own, []byte{0})
	}
	return own
}

// older reports whether a version of a record is known to predate another.
func older(value, than []byte) bool {
	_, a := codec.Head(value)
	_, b := codec.Head(than)
	return a != 0 && a < b
}

func isLive(value []byte) bool {
	kind, _ := codec.Head(value)
	return value != nil && kind != record.Deletion
}

// kept returns what is stored of a winning version: nothing, for a tombstone without a
// time, which would keep nothing out.
func kept(value []byte) []byte {
	if _, updated := codec.Head(value); !isLive(value) && updated == 0 {
		return nil
	}
	return value
}

// Latest returns what is kept of the newest of these versions of a record. That may be nil.
func Latest(versions [][]byte) (latest []byte) {
	for _, value := range versions {
		if !older(value, latest) {
			latest = value
		}
	}
	return kept(latest)
}

// StartsCurated reports whether a source is curated until the user says otherwise.
func StartsCurated(source string) bool {
	return source == "dblp" || source == "arxiv" || source == "hal"
}
