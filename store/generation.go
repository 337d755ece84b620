package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/gofrs/flock"

	"github.com/citewalk/citewalk/store/core"
	"github.com/citewalk/citewalk/store/internal/durable"
	"github.com/citewalk/citewalk/store/internal/mapped"
	"github.com/citewalk/citewalk/store/internal/search"
	"github.com/citewalk/citewalk/store/snapshot"
	"github.com/citewalk/citewalk/store/text"
)

// A Generation is the result of one build, open for reading. It is safe for
// concurrent use, and is not pruned while it is open.
type Generation struct {
	dir      string
	manifest *manifest
	readLock *flock.Flock
	snapshot *snapshot.Snapshot
	// sound says that the build which has it open has checked all its files.
	sound bool

	mu       sync.Mutex
	search   *search.Index // nil until needed
	text     *text.Index   // likewise
	core     *core.Core    // likewise
	coreFile *mapped.File

	venuesMu sync.Mutex
	venues   *[][]byte // nil until needed; a slice would keep programs from comparing Generations
}

func generationName(n int) string { return fmt.Sprintf("%06d", n) }

func generationDir(dir string, n int) string {
	return filepath.Join(dir, generationsDir, generationName(n))
}

// Current returns the number of the generation that Open would open, or
// ErrNoGeneration. It is cheap enough to poll.
func Current(dir string) (int, error) {
	n, err := readNumber(filepath.Join(dir, currentFile))
	if errors.Is(err, fs.ErrNotExist) {
		return 0, fmt.Errorf("%w in %s", ErrNoGeneration, dir)
	}
	return n, err
}

func writeNumber(path string, generation int) error {
	return durable.WriteFile(path, []byte(generationName(generation)+"\n"))
}

func readNumber(path string) (int, error) {
	b, err := os.ReadFile(path)
	if err != nil {
		return 0, err
	}
	n, err := strconv.Atoi(strings.TrimSpace(string(b)))
	if err != nil || n <= 0 {
		return 0, damaged(path, "%.20q is not the number of a generation", b)
	}
	return n, nil
}

// Open opens the current generation of a data folder, or returns ErrNoGeneration.
func Open(dir string) (*Generation, error) {
	for {
		n, err := Current(dir)
		if err != nil {
			return nil, err
		}
		g, err := openGeneration(generationDir(dir, n))
		if now, _ := Current(dir); err == nil || now == n {
			return g, err
		}
		// It was replaced, and then pruned, before it could be locked.
	}
}

func openGeneration(dir string) (_ *Generation, err error) {
	g := &Generation{dir: dir, readLock: readLock(dir)}
	// Where there are no locks no writer starts, so nothing can prune the generation.
	if err := lockShared(g.readLock); err != nil && !lacksLocks(err) {
		// A newer version need not have a file by that name.
		if _, newer := readManifest(dir); errors.Is(newer, ErrNewer) {
			return nil, newer
		}
		return nil, missingIsDamage(err)
	}
	if g.manifest, err = readManifest(dir); err == nil {
		g.snapshot, err = snapshot.Open(filepath.Join(dir, snapshotFile))
	}
	if g.manifest != nil && errors.Is(err, ErrNewer) {
		// Damage to the version number looks like a newer version. Only the manifest's checksum can tell.
		if damage := g.manifest.check(context.Background(), dir, snapshotFile); damage != nil {
			err = fmt.Errorf("%w (it reads as: %s)", damage, errors.Unwrap(err).Error())
		}
	}
	if err != nil {
		return nil, errors.Join(err, g.readLock.Unlock())
	}
	return g, nil
}

// Manifest describes the generation.
func (g *Generation) Manifest() Manifest { return g.manifest.Manifest }

// Snapshot returns its papers and graph, which are valid until Close.
func (g *Generation) Snapshot() *snapshot.Snapshot { return g.snapshot }

// Summary decodes into v the Summary of the Draft that it was published from.
func (g *Generation) Summary(v any) error { return json.Unmarshal(g.manifest.Summary, v) }

// Sources returns, in order, the name of every source of the generation's records.
func (g *Generation) Sources() ([]string, error) {
	names := map[string]bool{}
	if coverage := g.manifest.Coverage; coverage != nil {
		for _, source := range coverage.Sources {
			names[source.Name] = true
		}
		return slices.Sorted(maps.Keys(names)), nil
	}
	// The manifests of the first release do not say. Staging does, if it is as it was at
	// the build. Otherwise every paper must be read.
	dataDir := filepath.Dir(filepath.Dir(g.dir))
	if staged, err := ReadStaged(dataDir); err == nil && staged.Revision == g.manifest.Revision {
		for _, source := range staged.Sources {
			names[source.Name] = true
		}
		return slices.Sorted(maps.Keys(names)), nil
	}
	for p, err := range g.snapshot.Papers() {
		if err != nil {
			return nil, err
		}
		for i := range p.Members {
			names[p.Members[i].Source] = true
		}
	}
	return slices.Sorted(maps.Keys(names)), nil
}

// Search returns the numbers of up to limit papers whose title, authors and year
// have the words, best first. The last word may be unfinished, and if
// nothing is found then typos and missing words are forgiven.
func (g *Generation) Search(ctx context.Context, words string, limit int) ([]int, error) {
	index, err := g.searchIndex(ctx)
	if err != nil {
		return nil, err
	}
	return index.Search(ctx, words, limit)
}

// searchIndex checks the index's files before it first opens them, since a damaged
// one can crash Bleve beyond recovery, or make it miss papers in silence.
func (g *Generation) searchIndex(ctx context.Context) (_ *search.Index, err error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.search == nil {
		if err := g.manifest.check(ctx, g.dir, searchDir); err != nil {
			return nil, err
		}
		g.search, err = search.Open(filepath.Join(g.dir, searchDir), g.snapshot)
	}
	return g.search, adviseOnLocks(err) // Bleve takes one of its own
}

// Text returns the index of the papers' texts, which is valid until Close. It is nil for a
// generation of the first release, which has none.
func (g *Generation) Text() (_ *text.Index, err error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.text == nil && g.manifest.has(textDir) {
		g.text, err = text.Open(filepath.Join(g.dir, textDir))
	}
	return g.text, missingIsDamage(err)
}

// VerifyChecksums checks that each file is as it was written. It costs one read of
// them, which is far less than Verify.
func (g *Generation) VerifyChecksums(ctx context.Context) error {
	return g.manifest.check(ctx, g.dir, "")
}

// Verify checks every checksum and invariant of the generation.
func (g *Generation) Verify(ctx context.Context) error {
	s := g.snapshot
	if err := s.Verify(ctx); err != nil {
		return err
	}
	if err := g.VerifyChecksums(ctx); err != nil {
		return err
	}
	m := g.manifest
	if m.Papers != s.Len() || m.Linked != s.Graph().Len() || m.Citations != s.Graph().Edges() {
		return damaged(g.dir, "its manifest and its snapshot disagree on their counts")
	}
	_, err := g.searchIndex(ctx)
	return err
}

// Close releases the generation. No call may be in progress or follow.
func (g *Generation) Close() error {
	var err error
	if g.search != nil {
		err = g.search.Close()
	}
	if g.text != nil {
		err = errors.Join(err, g.text.Close())
	}
	if g.core != nil {
		err = errors.Join(err, g.coreFile.Close())
	}
	return errors.Join(err, g.snapshot.Close(), g.readLock.Unlock())
}
