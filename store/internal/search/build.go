// Package search is the Bleve index through which people look for papers.
//
// The index is a set of parts that never change once built. A new generation
// links the parts of the last one, and adds a part with the papers whose text is
// new. Documents that have gone stale stay behind, and a search passes over them.
// When they or the parts grow too many, the index is built afresh.
package search

import (
	"cmp"
	"context"
	"encoding/binary"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/blevesearch/bleve/v2"
	"github.com/blevesearch/bleve/v2/analysis/analyzer/custom"
	"github.com/blevesearch/bleve/v2/analysis/tokenizer/whitespace"
	"github.com/blevesearch/bleve/v2/mapping"
	zap "github.com/blevesearch/zapx/v17"
	"golang.org/x/sync/errgroup"

	"github.com/citewalk/citewalk/store/internal/hashlist"
	"github.com/citewalk/citewalk/store/snapshot"
)

const (
	// A part is built in memory, and larger ones take longer per paper.
	maxPartSize = 100_000
	minPartSize = 12_500

	// maxExtraParts is how many builds may add to an index before it is rebuilt.
	maxExtraParts = 30

	// hashesFile lists, in a part's folder, the hash of each of its documents.
	hashesFile = "documents"
	bleveDir   = "bleve"
	// segmentFile is where, in bleveDir, Bleve's builder puts its one segment.
	segmentFile = "store/000000000002.zap"
)

// Build writes the index of s into the new folder dir. hashes holds the Hash of each paper,
// and is overwritten. If previous is not empty, it names a sound index whose parts may be
// reused. Build tells progress how many papers it has dealt with.
func Build(ctx context.Context, dir string, s *snapshot.Snapshot, hashes []uint64, previous string, progress func(done int)) error {
	if err := os.Mkdir(dir, 0o777); err != nil {
		return err
	}
	parts, indexed, err := reusable(previous, s.Len())
	if err != nil {
		return err
	}
	for _, part := range parts {
		if err := linkTree(filepath.Join(previous, part), filepath.Join(dir, part)); err != nil {
			return err
		}
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	// Small corpora get smaller parts, to keep cores busy, but never so many that
	// the next build would start afresh.
	workers := min(runtime.GOMAXPROCS(0), maxExtraParts/3)
	size := min(maxPartSize, max(minPartSize, s.Len()/workers+1))
	var fresh []int
	index := hashlist.New(indexed)
	graph := s.Graph()
	for v := range uint32(graph.Len()) {
		_, citers := graph.Degree(v)
		hashes[graph.Paper(v)] += uint64(tierOf(citers)) // a new tier makes a new document
	}
	for number, hash := range hashes {
		if index.Find(hash) < 0 {
			fresh = append(fresh, number)
		}
	}
	var done atomic.Int64
	done.Store(int64(s.Len() - len(fresh)))
	progress(int(done.Load()))
	// Parts of equal size end together.
	count := (len(fresh) + size - 1) / size
	for i := range count {
		numbers := fresh[i*len(fresh)/count : (i+1)*len(fresh)/count]
		group.Go(func() error {
			defer func() { progress(int(done.Add(int64(len(numbers))))) }()
			return buildPart(ctx, filepath.Join(dir, strconv.Itoa(len(parts)+i)), s, numbers, hashes)
		})
	}
	return group.Wait()
}

// reusable returns the parts of an index and the hashes of their
// documents, or nothing if it is time to start afresh.
func reusable(dir string, papers int) (parts []string, hashes []uint64, err error) {
	if dir == "" {
		return nil, nil, nil
	}
	if parts, err = partsIn(dir); err != nil {
		return nil, nil, err
	}
	hashes = make([]uint64, 0, papers)
	for _, part := range parts {
		b, err := os.ReadFile(filepath.Join(dir, part, hashesFile))
		if err != nil {
			return nil, nil, err
		}
		for ; len(b) >= 8; b = b[8:] {
			hashes = append(hashes, binary.LittleEndian.Uint64(b))
		}
	}
	tooManyParts := len(parts) > papers/maxPartSize+maxExtraParts
	tooManyStale := len(hashes) > papers+papers/4
	if tooManyParts || tooManyStale {
		return nil, nil, nil
	}
	return parts, hashes, nil
}

// partsIn returns the names of an index's parts, which are numbers. A file
// manager may have left other things beside them.
func partsIn(dir string) (parts []string, err error) {
	entries, err := os.ReadDir(dir)
	for _, e := range entries {
		if _, err := strconv.Atoi(e.Name()); err == nil {
			parts = append(parts, e.Name())
		}
	}
	return parts, err
}

// linkTree makes a tree of hard links, or a copy where the file system has none.
func linkTree(from, to string) error {
	err := fs.WalkDir(os.DirFS(from), ".", func(name string, e fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case e.IsDir():
			return os.Mkdir(filepath.Join(to, name), 0o777)
		}
		return os.Link(filepath.Join(from, name), filepath.Join(to, name))
	})
	if err == nil {
		return nil
	}
	if err := os.RemoveAll(to); err != nil {
		return err
	}
	return os.CopyFS(to, os.DirFS(from))
}

func buildPart(ctx context.Context, dir string, s *snapshot.Snapshot, numbers []int, hashes []uint64) error {
	w := newSegmentWriter()
	var list []byte
	for p, err := range s.Select(slices.Values(numbers)) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		w.add(newDocument(s, p))
		list = binary.LittleEndian.AppendUint64(list, hashes[p.Number])
	}
	segment, err := w.finish()
	if err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return err
	}
	if err := writeIndex(dir, segment); err != nil {
		return err
	}
	if err := shareLikeParent(dir); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, hashesFile), list, 0o666)
}

// writeIndex makes a Bleve index of one segment in a part's folder. Bleve cannot be handed a
// segment, so it builds an index of one empty document, whose segment is then replaced.
func writeIndex(dir string, segment []byte) error {
	m, err := newMapping()
	if err != nil {
		return err
	}
	config := map[string]any{"buildPathPrefix": dir, "forceSegmentType": zap.Type, "forceSegmentVersion": zapVersion}
	builder, err := bleve.NewBuilder(filepath.Join(dir, bleveDir), m, config)
	if err != nil {
		return err
	}
	if err := builder.Index("placeholder", struct{}{}); err != nil {
		return err
	}
	if err := builder.Close(); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, bleveDir, segmentFile), segment, 0o666)
}

// shareLikeParent undoes Bleve's owner-only modes, so that whoever may read the
// snapshot may search it.
func shareLikeParent(dir string) error {
	info, err := os.Stat(dir)
	if err != nil {
		return err
	}
	return filepath.WalkDir(dir, func(path string, e fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case e.IsDir():
			return os.Chmod(path, info.Mode().Perm())
		}
		return os.Chmod(path, info.Mode().Perm()&^0o111)
	})
}

// newMapping indexes one field of words that are already folded, and stores nothing.
func newMapping() (*mapping.IndexMappingImpl, error) {
	m := bleve.NewIndexMapping()
	m.DefaultAnalyzer, m.DefaultField = "folded", textField
	field := &mapping.FieldMapping{Type: "text", Index: true}
	m.DefaultMapping = bleve.NewDocumentStaticMapping()
	m.DefaultMapping.AddFieldMappingsAt(textField, field)
	m.DefaultMapping.AddSubDocumentMapping("_all", bleve.NewDocumentDisabledMapping())
	return m, m.AddCustomAnalyzer("folded", map[string]any{"type": custom.Name, "tokenizer": whitespace.Name})
}
