package staging

import (
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/citewalk/citewalk/ingest/record"
)

// State describes the whole of staging.
type State struct {
	Version int `json:"version"`
	// Revision changes whenever a record does, so a build that saw this revision
	// saw these records.
	Revision string             `json:"revision"`
	Sources  map[string]*Source `json:"sources"`
	// Checksum is the sum of a hash of each key and its value. Badger's iterators end
	// or skip in silence where they cannot read, so a scan is trusted only if it
	// arrives at this sum.
	Checksum uint64 `json:"digest"`
	// Bytes is the size of the keys and values, and Stale that of the records and checkpoints
	// which were replaced or removed since space was last reclaimed.
	Bytes int64 `json:"bytes"`
	Stale int64 `json:"stale"`
}

// A Source is what staging holds of one source.
type Source struct {
	Records int  `json:"records"`
	Links   int  `json:"links"`
	Curated bool `json:"curated"`
	// Of the records, Legacy are as format version 1 staged them, and Tagged have a tag.
	Legacy int `json:"legacy,omitempty"`
	Tagged int `json:"tagged,omitempty"`
	// Tables counts the records and links that each table brought.
	Tables map[string]int `json:"tables,omitempty"`
}

// count adds a live work to the counts if n is 1, and takes it away if n is -1.
func (s *Source) count(w *work, n int) {
	origins := w.origins()
	if w.kind() == record.Link {
		s.Links += n
	} else {
		s.Records += n
		s.Legacy += n * btoi(len(origins) == 0)
		s.Tagged += n * btoi(w.tag != "")
	}
	for i, o := range origins {
		counted := slices.ContainsFunc(origins[:i], func(earlier origin) bool { return earlier.table == o.table })
		if o.table == "" || counted {
			continue
		}
		if s.Tables == nil {
			s.Tables = map[string]int{}
		}
		s.Tables[o.table] += n
		if s.Tables[o.table] == 0 {
			delete(s.Tables, o.table)
		}
	}
}

func (s *State) source(name string) *Source {
	if s.Sources[name] == nil {
		s.Sources[name] = &Source{Curated: StartsCurated(name)}
	}
	return s.Sources[name]
}

// count adds a stored value to the state if n is 1, and takes it away if n is -1.
func (s *State) count(key, value []byte, n int) {
	if value == nil {
		return
	}
	s.Checksum += uint64(n) * hash(key, value)
	s.Bytes += int64(n * (len(key) + len(value)))
	works, _ := decodeWorks(value) // a damaged value then fails the comparison of the counts
	for _, w := range works {
		if w.isLive() {
			s.source(string(sourceOf(key))).count(w, n)
		}
	}
}

func hash(key, value []byte) uint64 { return hashKey(key) * xxhash.Sum64(value) }

func hashKey(key []byte) uint64 { return xxhash.Sum64(key) | 1 }

// StartsCurated reports whether a source is curated until the user says otherwise.
func StartsCurated(source string) bool {
	switch source {
	case "dblp", "arxiv", "hal", "pubmed", "aminer-text":
		return true
	}
	return false
}
