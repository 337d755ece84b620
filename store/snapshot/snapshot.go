// Package snapshot reads and writes the immutable, memory-mapped file that
// holds a corpus: its catalogue of papers, their abstracts, and its citation graph.
//
// Papers are numbered from 0 in the order of their ids. Those with a citation
// link are also vertices of the Graph, which numbers them in an order of its own.
//
// Opening reads only the table of sections, so it costs the same at any size.
// Damage within a section makes a read fail or return nonsense, but never panic;
// Verify finds it. A Snapshot is safe for concurrent use. What its methods
// return is copied out of the mapping, and outlives Close.
//
// docs/storage.md has the layout.
package snapshot

import (
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"sync/atomic"

	"github.com/citewalk/citewalk/store/internal/fault"
	"github.com/citewalk/citewalk/store/internal/mapped"
)

// A Snapshot is an open snapshot file.
type Snapshot struct {
	path     string
	file     *mapped.File
	sections []section

	papers int
	// stored is the number of papers in the catalogue, the abstracts, the ids and the postings.
	// It is less than papers in an overlay.
	stored int
	overlay

	catalogue    blockList
	unpacked     atomic.Pointer[[][]byte] // the first items of the catalogue, once Unpack has run
	abstracts    blockList                // without frames in version 1
	years, dates uints                    // empty in version 1
	ancillary    uints                    // empty if no paper is
	latestDate   uints                    // empty in older snapshots
	ids          hashIndex
	terms        hashIndex
	postings     lists
	graph        Graph

	catalogueDates func() ([]uint32, error) // used instead of dates in version 1
}

// Open maps the snapshot at path.
func Open(path string) (*Snapshot, error) {
	file, err := mapped.Open(path)
	if err != nil {
		return nil, err
	}
	s := &Snapshot{path: path, file: file}
	if err := s.load(); err != nil {
		_ = s.Close() // the damage matters more
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// openBase is Open for the base of an overlay, which no later version can have written.
func openBase(path string) (*Snapshot, error) {
	base, err := Open(path)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fault.ErrNewer) {
		return nil, fmt.Errorf("%w: its base is missing or overwritten", errDamaged)
	}
	return base, err
}

func (s *Snapshot) load() (err error) {
	if s.sections, err = readSections(s.file.Bytes); err != nil {
		return err
	}
	l := loader{sections: s.sections}
	s.catalogue = l.blockList(sectionCatalogue, blockSize)
	s.ids = l.hashIndex(sectionIDs)
	s.terms = l.hashIndex(sectionTerms)
	s.postings = l.lists(sectionPostings)
	s.graph = Graph{
		links:    l.lists(sectionGraph),
		papers:   l.uints(sectionVertexPapers),
		vertices: l.uints(sectionPaperVertices),
		years:    l.uints(sectionVertexYears),
		sketches: l.optional(sectionVertexSketches),
	}
	s.stored = s.graph.vertices.n
	if versionOf(s.file.Bytes) == overlayVersion {
		if err := s.loadOverlay(&l); err != nil {
			return err
		}
	} else if l.optional(sectionBase) != nil {
		l.fail(sectionBase, "does not fit the version")
	}
	s.loadAbstractsAndDates(&l)
	s.ancillary = l.optionalUints(sectionPaperAncillary)
	s.latestDate = l.optionalUints(sectionLatestDate)
	counts := l.uints(sectionCounts)
	if l.err != nil {
		return l.err
	}
	g := &s.graph
	s.papers = g.vertices.n
	g.edges = int(counts.at(0))
	if counts.n > 1 {
		g.leaves = int(min(counts.at(1), uint64(g.Len())))
	}
	graphFits := g.links.len() == g.Len() && g.years.n == g.Len() && g.edges <= len(g.links.data)
	sketchesFit := g.sketches == nil || len(g.sketches) == sketchSize*g.Len()
	if !graphFits || !sketchesFit || !s.catalogue.fits(s.stored) {
		return errSizes
	}
	return nil
}

// loadAbstractsAndDates needs the graph, which knows the number of papers.
func (s *Snapshot) loadAbstractsAndDates(l *loader) {
	if l.optional(sectionPaperDates) == nil {
		s.abstracts.size = abstractBlockSize
		s.catalogueDates = sync.OnceValues(s.readCatalogueDates)
		return
	}
	papers := s.graph.vertices.n
	s.abstracts = l.blockList(sectionAbstracts, abstractBlockSize)
	if !s.abstracts.fits(s.stored) {
		l.fail(sectionAbstracts, "has the wrong length")
	}
	s.years, s.dates = l.uints(sectionPaperYears), l.uints(sectionPaperDates)
	if s.years.n != papers || s.dates.n != papers {
		l.fail(sectionPaperDates, "has the wrong length")
	}
}

// Close unmaps the file. No call may be in progress or follow.
func (s *Snapshot) Close() error {
	if s.base != nil {
		return errors.Join(s.file.Close(), s.base.Close())
	}
	return s.file.Close()
}

// Len returns the number of papers, linked or not.
func (s *Snapshot) Len() int { return s.papers }

// Graph returns the citations among the linked papers.
func (s *Snapshot) Graph() *Graph { return &s.graph }

// Sizes returns the length in bytes of each section, by name. It leaves out those of the Base.
func (s *Snapshot) Sizes() map[string]int {
	sizes := make(map[string]int, len(s.sections))
	for _, sec := range s.sections {
		sizes[sec.name] = len(sec.data)
	}
	return sizes
}

func (s *Snapshot) damaged(format string, args ...any) error {
	return fmt.Errorf("%s: %w: %s", s.path, errDamaged, fmt.Sprintf(format, args...))
}
