package store

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/citewalk/citewalk/store/internal/codec"
	"github.com/citewalk/citewalk/store/internal/durable"
	"github.com/citewalk/citewalk/store/internal/search"
	"github.com/citewalk/citewalk/store/internal/staging"
	"github.com/citewalk/citewalk/store/snapshot"
	"github.com/citewalk/citewalk/store/text"
)

// A Draft is a generation that is yet to be written.
type Draft struct {
	Contents        snapshot.Contents
	Revision, Rules string // as in Manifest
	// Summary is kept as JSON, and Memo, if set, as it is, for the next build.
	Summary any
	Memo    *Memo

	// Records, if set, are those that Contents was merged from, and Fingerprint then returns a
	// hash of all that decides a paper's fields, terms and sketch. They let a later build use
	// RecordsSince. If Records came from there, the snapshot is an overlay: Contents.Paper is
	// called only for the papers that its base lacks, and Memo need not repeat the base's.
	Records     *Records
	Fingerprint func(paper int) uint64

	// Written, if set, is called when Contents and Records are no longer needed.
	Written func()

	// Full rebuilds the search index, instead of adding to the current one.
	Full bool
	// AllowShrink lets the graph be over a tenth smaller than the current one.
	AllowShrink bool
	// Verify checks the whole generation before it is published.
	Verify   bool
	Progress Progress
}

func (d *Draft) isOverlay() bool { return d.Records != nil && d.Records.since != 0 }

// Publish writes a generation, syncs it, and then makes it the current one. If it
// fails or is interrupted, the current generation stays.
func (w *Writer) Publish(ctx context.Context, d Draft) (Manifest, error) {
	if d.Records != nil && d.Fingerprint == nil {
		return Manifest{}, errors.New("a draft with Records needs a Fingerprint")
	}
	dir := w.path(workDir, "generation")
	if err := os.Mkdir(dir, 0o777); err != nil {
		return Manifest{}, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // Close tries again

	// A damaged generation must not stand in the way of its replacement.
	current, err := Open(w.dir)
	if err == nil {
		defer current.Close()
	} else if errors.Is(err, ErrNewer) {
		return Manifest{}, err
	}
	if d.isOverlay() {
		if current == nil || current.manifest.Generation != d.Records.since {
			return Manifest{}, cmp.Or(err, errors.New("the records are those since another generation than the current one"))
		}
		current.sound = true // RecordsSince has checked it
	}
	d.Contents.Scratch = w.Scratch()
	m, err := writeGeneration(ctx, dir, d, current)
	if err != nil {
		return Manifest{}, err
	}
	if m.Generation, m.Previous, err = w.nextNumber(); err != nil {
		return Manifest{}, err
	}
	if err := m.write(dir); err != nil {
		return Manifest{}, err
	}
	if d.Verify {
		d.Progress.Report("verifying", 0, 0)
		if err := verify(ctx, dir); err != nil {
			return Manifest{}, err
		}
	}
	if err := ctx.Err(); err != nil {
		return Manifest{}, err
	}
	if err := writeNumber(w.path(highestFile), m.Generation); err != nil {
		return Manifest{}, err
	}
	if err := durable.Move(dir, generationDir(w.dir, m.Generation)); err != nil {
		return Manifest{}, err
	}
	if err := w.setCurrent(m.Generation); err != nil {
		return m.Manifest, err
	}
	if d.Records != nil && !d.isOverlay() {
		_ = staging.StartJournal(w.path(stagingDir)) // without one, the next build reads all of staging
	}
	return m.Manifest, nil
}

func (w *Writer) setCurrent(generation int) error {
	// The folder of generations may itself be new.
	if err := durable.Sync(w.dir); err != nil {
		return err
	}
	return writeNumber(w.path(currentFile), generation)
}

func verify(ctx context.Context, dir string) error {
	g, err := openGeneration(dir)
	if err != nil {
		return err
	}
	return errors.Join(g.Verify(ctx), g.Close())
}

// writeGeneration writes all but the manifest into dir. current may be nil.
func writeGeneration(ctx context.Context, dir string, d Draft, current *Generation) (*manifest, error) {
	papers := newPaperNotes(d.Contents.Papers)
	d.Contents.Paper = papers.noting(d.Contents.Paper)
	var s *snapshot.Snapshot
	var err error
	if d.isOverlay() {
		s, err = writeOverlay(ctx, dir, d, current, papers)
	} else {
		s, err = writeWhole(ctx, dir, d, papers)
	}
	if err != nil {
		return nil, err
	}
	defer s.Close()
	if d.Written != nil {
		d.Written()
	}
	if err := d.Memo.moveTo(dir); err != nil {
		return nil, err
	}
	if err := papers.counts.byVenue.write(dir); err != nil {
		return nil, err
	}
	m := &manifest{Version: leastGenerationVersion, Manifest: Manifest{
		Built: time.Now().UTC().Truncate(time.Second), Revision: d.Revision, Rules: d.Rules,
		Papers: s.Len(), Linked: s.Graph().Len(), Citations: s.Graph().Edges(),
	}}
	m.Coverage = papers.counts.coverage(m.Built)
	if d.isOverlay() {
		m.BaseSources = current.baseSources()
		m.Version = current.manifest.Version // only the overlay's own papers were noted
	}
	if papers.needVersion3.Load() {
		m.Version = generationVersion
	}
	if current != nil {
		old := current.Manifest()
		losesOverATenth := 10*m.Linked < 9*old.Linked || 10*m.Citations < 9*old.Citations
		if losesOverATenth && !d.AllowShrink {
			return nil, fmt.Errorf("%w: the graph would go from %d citations among %d papers to %d among %d",
				ErrShrink, old.Citations, old.Linked, m.Citations, m.Linked)
		}
	}
	if err := writeIndexes(ctx, dir, d, current, s, papers); err != nil {
		return nil, err
	}
	if m.Summary, err = json.Marshal(d.Summary); err != nil {
		return nil, err
	}
	if !d.isOverlay() {
		current = nil // not all its files were checked
	}
	m.Checksums, err = checksums(ctx, dir, current)
	return m, err
}

// writeIndexes writes the core, the search index and the text index of s. current may be nil.
func writeIndexes(ctx context.Context, dir string, d Draft, current *Generation, s *snapshot.Snapshot, papers *paperNotes) error {
	// reusable returns the current generation's folder of an index, if its files may be linked to.
	reusable := func(index string) string {
		if current == nil || d.Full || current.checkUnlessSound(ctx, index) != nil {
			return ""
		}
		return filepath.Join(current.dir, index)
	}
	group, ctx := errgroup.WithContext(ctx)
	if !d.isOverlay() { // each index then keeps all cores busy, and takes much memory
		group.SetLimit(1)
	}
	group.Go(func() error { return writeCore(dir, s) })
	group.Go(func() error {
		progress := func(done int) { d.Progress.Report("indexing papers", done, s.Len()) }
		if err := search.Build(ctx, filepath.Join(dir, searchDir), s, papers.searchHashes, reusable(searchDir), progress); err != nil {
			return fmt.Errorf("build the search index: %w", err)
		}
		return nil
	})
	group.Go(func() error {
		progress := func(done, total int) { d.Progress.Report("indexing texts", done, total) }
		if err := text.Build(ctx, filepath.Join(dir, textDir), s, papers.textHashes, reusable(textDir), progress); err != nil {
			return fmt.Errorf("build the text index: %w", err)
		}
		return nil
	})
	return group.Wait()
}

// paperNotes are what a generation needs to know of its papers besides the snapshot.
type paperNotes struct {
	// The two indexes can tell what is new from these, without reading every paper again.
	searchHashes, textHashes []uint64
	counts                   *paperCounts
	needVersion3             atomic.Bool
}

func newPaperNotes(papers int) *paperNotes {
	return &paperNotes{searchHashes: make([]uint64, papers), textHashes: make([]uint64, papers), counts: newPaperCounts()}
}

type paperFunc = func(number int) (*snapshot.Paper, []uint32, error)

// noting returns a function that takes notes on each paper that it passes on.
func (n *paperNotes) noting(paper paperFunc) paperFunc {
	return func(number int) (*snapshot.Paper, []uint32, error) {
		p, terms, err := paper(number)
		if err == nil {
			n.searchHashes[number] = search.Hash(p)
			n.textHashes[number] = text.Hash(p)
			n.counts.add(p, 1)
			if codec.NeedsVersion3(&p.Record) {
				n.needVersion3.Store(true)
			}
		}
		return p, terms, err
	}
}

// writeWhole writes a whole snapshot, and what a later build needs to write an overlay on it.
func writeWhole(ctx context.Context, dir string, d Draft, papers *paperNotes) (*snapshot.Snapshot, error) {
	path := filepath.Join(dir, snapshotFile)
	if err := create(path, func(out io.Writer) error { return snapshot.Write(ctx, out, d.Contents) }); err != nil {
		return nil, err
	}
	if d.Records != nil {
		if err := create(filepath.Join(dir, rosterFile), d.Records.writeRoster); err != nil {
			return nil, err
		}
		if err := os.WriteFile(filepath.Join(dir, fingerprintsFile), papers.encode(d.Fingerprint), 0o666); err != nil {
			return nil, err
		}
	}
	return snapshot.Open(path)
}

func create(path string, write func(io.Writer) error) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(write(f), f.Close())
}
