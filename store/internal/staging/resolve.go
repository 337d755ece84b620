package staging

import (
	"bytes"
	"cmp"
	"maps"
	"path/filepath"
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
)

// A resolver works out which record a file means by a bare key in a reference. The work may
// be staged under a tag, and a file that holds only citations may use the keys of another
// source. This is done as staging is read, so the order of the ingests does not matter.
type resolver struct {
	db *DB
	// tags holds the tag that a file or a folder means, for each key that several works have.
	tags map[placedKey]string
	// searches holds, by file of citations, the search for the source whose keys it uses.
	searches map[string]*sourceSearch
	// crowded holds, by id, the works of the keys that have too many to decode for each of them.
	crowded map[string]*work
}

// A placedKey is a key as it is used in a file, or in the files of a folder.
type placedKey struct{ source, key, path string }

func (s *DB) newResolver() (*resolver, error) {
	n := &resolver{db: s, tags: map[placedKey]string{}, searches: map[string]*sourceSearch{}, crowded: map[string]*work{}}
	for name, source := range s.State.Sources {
		if source.Tagged == 0 {
			continue
		}
		err := s.scan(AppendKey(nil, &record.Record{Source: name}), func(key, value []byte) error {
			works, err := decodeWorks(bytes.Clone(value))
			n.addTags(name, string(recordKeyOf(key)), works)
			if len(works) > maxAlike {
				for _, w := range works {
					n.crowded[string(key[1:])+w.tag] = w
				}
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return n, nil
}

// addTags notes the tag that each file and folder means by a key. One that has several works
// under the key means the first.
func (n *resolver) addTags(source, key string, works workList) {
	if !works.hasTags() {
		return
	}
	for _, w := range slices.Backward(works) {
		for _, o := range w.origins() {
			if o.file != "" {
				n.tags[placedKey{source, key, o.file}] = w.tag
				n.tags[placedKey{source, key, filepath.Dir(o.file)}] = w.tag
			}
		}
	}
}

// resolveKey returns the key, with its tag, that a file means: its own work, else its folder's.
func (n *resolver) resolveKey(source, key, file string) string {
	tag, own := n.tags[placedKey{source, key, file}]
	if !own {
		tag = n.tags[placedKey{source, key, filepath.Dir(file)}]
	}
	return key + tag
}

// record is w.record, with the references of each copy as its file means them.
func (n *resolver) record(source []byte, w *work) []byte {
	if len(n.tags) == 0 || !w.isLive() || n.db.State.source(string(source)).Tagged == 0 {
		return w.record()
	}
	copies := make([]*record.Record, len(w.copies))
	for i, c := range w.copies {
		r := decode(c.encoded)
		copies[i] = r
		if len(c.origins) == 0 {
			continue
		}
		file := c.origins[0].file
		for k := range r.References {
			r.References[k].ID = n.resolveKey(r.Source, r.References[k].ID, file)
		}
		for k := range r.Citers {
			r.Citers[k] = n.resolveKey(r.Source, r.Citers[k], file)
		}
	}
	return encode(combine(copies))
}

// eachLink visits a lone citation once for each different thing that its files mean by it.
func (n *resolver) eachLink(source string, w *work, visit func([]byte) error) error {
	var meanings [][]byte
	for _, o := range w.origins() {
		meant, err := n.link(source, w.copies[0].encoded, o.file)
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(meanings, func(m []byte) bool { return bytes.Equal(m, meant) }) {
			meanings = append(meanings, meant)
		}
	}
	if meanings == nil {
		return visit(w.copies[0].encoded)
	}
	for _, meant := range meanings {
		if err := visit(meant); err != nil {
			return err
		}
	}
	return nil
}

// link returns a lone citation as a file means it.
func (n *resolver) link(source string, encoded []byte, file string) ([]byte, error) {
	if file == "" {
		return encoded, nil
	}
	keySource := source
	if n.db.State.source(source).Records == 0 {
		search := cmp.Or(n.searches[file], new(sourceSearch))
		n.searches[file] = search
		if err := search.try(n.db, encoded, file); err != nil {
			return nil, err
		}
		keySource = cmp.Or(search.source, source)
	}
	if keySource == source && len(n.tags) == 0 {
		return encoded, nil
	}
	r := decode(encoded)
	r.Source = keySource
	r.Key = n.resolveKey(keySource, r.Key, file)
	r.References[0].ID = n.resolveKey(keySource, r.References[0].ID, file)
	return encode(r), nil
}

// A sourceSearch looks for the source that has the papers of a file of citations, as nodes.csv
// has those of edges.csv.
type sourceSearch struct {
	source string // empty until it is found
	tried  int
}

// try settles on the source that has both ends of a citation as keys. If several have, it
// takes the one that has them from the citation's own folder.
func (s *sourceSearch) try(db *DB, link []byte, file string) error {
	// If no source has the keys of this many citations, the file is taken to use full ids.
	const maxTries = 1000
	if s.source != "" || s.tried == maxTries {
		return nil
	}
	s.tried++
	r := decode(link)
	var holders, neighbours []string
	for _, name := range slices.Sorted(maps.Keys(db.State.Sources)) {
		if db.State.Sources[name].Records == 0 {
			continue
		}
		ends, err := db.ends(name, r)
		if err != nil {
			return err
		}
		if len(ends) == 0 {
			continue
		}
		holders = append(holders, name)
		if slices.ContainsFunc(ends, func(w *work) bool { return w.isFromFolder(filepath.Dir(file)) }) {
			neighbours = append(neighbours, name)
		}
	}
	switch {
	case len(neighbours) == 1:
		s.source = neighbours[0]
	case len(holders) == 1:
		s.source = holders[0]
	}
	return nil
}

// ends returns the works that a source has under the two ends of a citation. It returns none
// if an end is neither a key of that source nor a full id.
func (s *DB) ends(source string, link *record.Record) (ends workList, err error) {
	for _, key := range []string{link.Key, link.References[0].ID} {
		works, err := s.liveWorks(source, key)
		if err != nil || len(works) == 0 && record.ParseID(key) == "" {
			return nil, err
		}
		ends = append(ends, works...)
	}
	return ends, nil
}

func (w *work) isFromFolder(dir string) bool {
	return slices.ContainsFunc(w.origins(), func(o origin) bool { return o.file != "" && filepath.Dir(o.file) == dir })
}
