package store

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/citewalk/citewalk/store/internal/durable"
	"github.com/citewalk/citewalk/store/internal/fault"
)

const (
	// A generation has leastGenerationVersion unless a record in it needs staging's version 3.
	generationVersion      = 2
	leastGenerationVersion = 1

	manifestFile = "manifest"
	snapshotFile = "snapshot"
	searchDir    = "search"
	textDir      = "text"
	memoFile     = "matches"
	// These two are written with a whole snapshot, for the overlays that may follow it.
	coreFile         = "core"
	venuesFile       = "venues"
	rosterFile       = "roster"
	fingerprintsFile = "fingerprints"

	// baseSuffix marks the snapshot and the memo of an overlay's base.
	baseSuffix = ".base"
)

// A Manifest describes a generation.
type Manifest struct {
	Generation int       `json:"generation"`
	Previous   int       `json:"previous"` // the generation that it replaced, or zero
	Built      time.Time `json:"built"`
	// Revision is that of the staged records that it was built from, and Rules
	// stands for whatever else decided its content.
	Revision string `json:"revision"`
	Rules    string `json:"rules"`

	Papers    int `json:"papers"`
	Linked    int `json:"linked"`
	Citations int `json:"citations"`
}

// A manifest file is a line of this as JSON, then a line with that line's checksum.
type manifest struct {
	Version int `json:"version"`
	Manifest
	Coverage *Coverage `json:"coverage"` // nil if the build did not count it
	// BaseSources is Coverage.Sources of the base, if the snapshot is an overlay.
	BaseSources []SourceCoverage  `json:"base_sources,omitempty"`
	Summary     json.RawMessage   `json:"summary"`
	Checksums   map[string]string `json:"checksums"` // of every other file, by slash-separated path
}

func (m *manifest) write(dir string) error {
	b, err := durable.Encode(m)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, manifestFile), b, 0o666)
}

func readManifest(dir string) (*manifest, error) {
	path := filepath.Join(dir, manifestFile)
	b, err := os.ReadFile(path)
	if err != nil {
		return nil, missingIsDamage(err)
	}
	m := new(manifest)
	switch sound := durable.Decode(b, m); {
	case !sound && m.Version > generationVersion:
		return nil, damaged(path, "it fails its checksum, and claims format version %d", m.Version)
	case !sound:
		return nil, damaged(path, "it fails its checksum")
	case m.Version > generationVersion:
		return nil, fault.Newer(path, m.Version, generationVersion)
	}
	return m, nil
}

func damaged(path, format string, args ...any) error {
	return fault.Mark(fmt.Errorf("%s is damaged: %s", path, fmt.Sprintf(format, args...)), ErrDamaged)
}

func missingIsDamage(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fault.Mark(err, ErrDamaged)
	}
	return err
}

// checksums returns the checksum of each file of a generation but its manifest. It does not read
// those that are links to the files of sound, which is a generation that passed its checks, or nil.
func checksums(ctx context.Context, dir string, sound *Generation) (map[string]string, error) {
	sums := map[string]string{}
	known := knownChecksums(sound)
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error {
		if err != nil || e.IsDir() || name == manifestFile {
			return err
		}
		path := filepath.Join(dir, name)
		sums[name] = known(path)
		if sums[name] == "" {
			sums[name], err = durable.Checksum(path)
		}
		return cmp.Or(err, ctx.Err())
	})
	return sums, err
}

// knownChecksums returns a function that gives a file's checksum if it is a link to one of g's,
// and otherwise "". g may be nil.
func knownChecksums(g *Generation) func(path string) string {
	sums := map[fs.FileInfo]string{}
	if g != nil {
		for name, sum := range g.manifest.Checksums {
			if info, err := os.Stat(filepath.Join(g.dir, name)); err == nil {
				sums[info] = sum
			}
		}
	}
	return func(path string) string {
		info, err := os.Stat(path)
		for known, sum := range sums {
			if err == nil && os.SameFile(info, known) {
				return sum
			}
		}
		return ""
	}
}

// has reports whether the generation has a file whose name starts with prefix.
func (m *manifest) has(prefix string) bool {
	for name := range m.Checksums {
		if strings.HasPrefix(name, prefix) {
			return true
		}
	}
	return false
}

// check compares with the manifest the files in dir whose names start with prefix.
func (m *manifest) check(ctx context.Context, dir, prefix string) error {
	names := slices.Sorted(maps.Keys(m.Checksums))
	faults := make([]error, len(names))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, name := range names {
		if strings.HasPrefix(name, prefix) {
			group.Go(func() error {
				faults[i] = checkFile(ctx, filepath.Join(dir, filepath.FromSlash(name)), m.Checksums[name])
				return nil
			})
		}
	}
	_ = group.Wait() // the faults are kept in order, so that the same one is always named
	return cmp.Or(faults...)
}

func checkFile(ctx context.Context, path, want string) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	sum, err := durable.Checksum(path)
	if err != nil {
		return missingIsDamage(err)
	}
	if sum != want {
		return damaged(path, "it fails its checksum")
	}
	return nil
}
