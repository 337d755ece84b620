package store

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"syscall"

	"github.com/citewalk/citewalk/store/internal/staging"
)

// A data folder may also hold the user's own files, and none of those is ever replaced
// or removed. Small files with everyday names are therefore kept in privateDir. Where
// another name that citewalk needs is taken, a writer refuses the folder.

// maxNumberFile is more than the size of a sound currentFile or highestFile.
const maxNumberFile = 32

// numberLine matches the content of those two files.
var numberLine = regexp.MustCompile(`^\d{6,}\n$`)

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

// takenName returns a name that a writer needs and something of the user's has, or "".
func takenName(dir string) (string, error) {
	isFolder := map[string]bool{lockFile: false, currentFile: false, highestFile: false, stagingDir: true, generationsDir: true, privateDir: true}
	for _, name := range slices.Sorted(maps.Keys(isFolder)) {
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil && info.IsDir() != isFolder[name] {
			return name, nil
		}
	}
	foreign, err := staging.IsForeign(filepath.Join(dir, stagingDir))
	if err != nil {
		return "", err
	}
	if foreign {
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
		if numberLine.Match(readSmall(path, maxNumberFile)) {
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
	known := []string{
		manifestFile, snapshotFile, searchDir, textDir, memoFile, ".DS_Store", "Thumbs.db",
		snapshotFile + baseSuffix, memoFile + baseSuffix, rosterFile, fingerprintsFile, coreFile, venuesFile, venuesFile + baseSuffix,
	}
	entries, err := os.ReadDir(dir)
	return err != nil || slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return !slices.Contains(known, e.Name()) })
}
