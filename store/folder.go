package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"syscall"

	"github.com/citewalk/citewalk/store/internal/durable"
	"github.com/citewalk/citewalk/store/internal/staging"
)

// A data folder may also hold the user's own files, and none of those is ever replaced
// or removed. Small files with everyday names are therefore kept in privateDir. Where
// another name that citewalk needs is taken, a writer refuses the folder.

const (
	// maxVersion1File is more than version 1 wrote to any file that is now private.
	maxVersion1File        = 16 << 20
	version1RevisionLength = 26
)

var (
	numberLine = regexp.MustCompile(`^\d{6,}\n$`)
	ownerLine  = regexp.MustCompile(`^process \d+ on \S*, since \d{4}-\d\d-\d\d \d\d:\d\d:\d\d: `)
)

// readPrivate reads a file of privateDir, or the one that version 1 kept in its stead
// at the top of the data folder. It also returns the path that it read.
func readPrivate(dir, name string) (content []byte, path string, err error) {
	path = filepath.Join(dir, name)
	if content, ok := readVersion1(path); ok {
		return content, path, nil
	}
	path = filepath.Join(dir, privateDir, name)
	content, err = os.ReadFile(path)
	return content, path, err
}

// writePrivate replaces what readPrivate returns.
func (w *Writer) writePrivate(name string, content []byte) error {
	if err := os.MkdirAll(w.path(privateDir), 0o777); err != nil {
		return err
	}
	if err := durable.WriteFile(w.path(privateDir, name), content); err != nil {
		return err
	}
	if _, ok := readVersion1(w.path(name)); ok {
		return os.Remove(w.path(name))
	}
	return nil
}

// readVersion1 returns the file at path if it has the very form in which version 1
// wrote a file of that name.
func readVersion1(path string) (content []byte, ok bool) {
	content = readSmall(path, maxVersion1File)
	switch filepath.Base(path) {
	case sourcesFile:
		var staged struct {
			Revision string `json:"revision"`
			Sources  []struct {
				Name    string `json:"name"`
				Records int    `json:"records"`
				Links   int    `json:"links"`
				Curated bool   `json:"curated"`
			} `json:"sources"`
		}
		ok = encodesBack(content, &staged) && (len(staged.Revision) == version1RevisionLength || staged.Revision == "")
	case runsFile:
		var runs []Run
		ok = encodesBack(content, &runs) && len(runs) > 0
	case ownerFile:
		ok = ownerLine.Match(content)
	}
	return content, ok
}

// encodesBack decodes content into v, and reports whether v encodes to the same bytes.
func encodesBack(content []byte, v any) bool {
	if json.Unmarshal(content, v) != nil {
		return false
	}
	encoded, err := json.MarshalIndent(v, "", "  ")
	return err == nil && bytes.Equal(append(encoded, '\n'), content)
}

// readSmall returns nil unless path is a readable, regular file of at most limit bytes.
func readSmall(path string, limit int64) []byte {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() > limit {
		return nil
	}
	content, _ := os.ReadFile(path)
	return content
}

// checkNames fails if something of the user's has a name that a writer needs.
func checkNames(dir string) error {
	name, err := takenName(dir)
	if name == "" {
		return err
	}
	return fmt.Errorf("%s was not written by citewalk, which needs that name: move it, or use another data folder", filepath.Join(dir, name))
}

func takenName(dir string) (string, error) {
	isFolder := map[string]bool{lockFile: false, currentFile: false, highestFile: false, stagingDir: true, generationsDir: true, privateDir: true}
	for _, name := range slices.Sorted(maps.Keys(isFolder)) {
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil && info.IsDir() != isFolder[name] {
			return name, nil
		}
	}
	if foreign, err := staging.IsForeign(filepath.Join(dir, stagingDir)); err != nil {
		return "", err
	} else if foreign {
		return stagingDir, nil
	}
	return takenBuildName(dir)
}

// takenBuildName looks at the names that a build writes. If any has a sound file of
// citewalk's, then the others are damaged rather than foreign, and may be replaced.
func takenBuildName(dir string) (taken string, err error) {
	numbers, err := generations(dir)
	if err != nil {
		return "", err
	}
	for _, name := range []string{highestFile, currentFile} {
		path := filepath.Join(dir, name)
		if numberLine.Match(readSmall(path, 32)) {
			return "", nil
		}
		if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
			taken = name
		}
	}
	for _, n := range numbers {
		if _, err := readManifest(generationDir(dir, n)); !errors.Is(err, ErrDamaged) && !errors.Is(err, syscall.ENOTDIR) {
			return "", nil
		}
		taken = filepath.Join(generationsDir, generationName(n))
	}
	return taken, nil
}

// holdsForeign reports whether a generation's folder holds anything that no build put
// there, apart from what a file manager leaves.
func holdsForeign(dir string) bool {
	known := []string{manifestFile, snapshotFile, searchDir, textDir, memoFile, ".DS_Store", "Thumbs.db"}
	entries, err := os.ReadDir(dir)
	return err != nil || slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return !slices.Contains(known, e.Name()) })
}
