package harvest

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/syntax/container"
)

// A FileSet is a source that something else keeps on the local disk.
type FileSet struct {
	// Name tells this set's checkpoint from others'. It must change with whatever
	// would make the same files give other records.
	Name string
	// Patterns are files, folders and patterns as in filepath.Match.
	Patterns []string
	// Complete says that the files are the whole of their source. If one changes or
	// goes, all are read again.
	Complete bool
	// Restart reads even the files that have not changed.
	Restart bool
}

// stamps holds the size and the modification time of each file, by its path.
type stamps map[string]string

// Files stages the files whose size or time has changed since the last call.
func Files(ctx context.Context, store Store, set FileSet) error {
	roots, missing := expand(set.Patterns)
	if missing != nil && set.Complete {
		return missing // what is left is not the whole source
	}
	last, now := stamps{}, stamps{}
	cp, err := loadCheckpoint(store, "files "+set.Name, set.Restart, &last)
	if err != nil {
		return err
	}
	// Stamps are taken first, so a file that changes as it is read is read again.
	var changed []string
	for _, root := range roots {
		files, err := now.add(root, nil)
		if err != nil {
			return errors.Join(missing, err)
		}
		changed = append(changed, slices.DeleteFunc(files, func(file string) bool { return last[file] == now[file] })...)
	}
	switch {
	case len(roots) == 0 || len(now) > 0 && maps.Equal(last, now):
		return missing
	case set.Complete || len(changed) == len(now):
		err = store.StageFiles(ctx, roots, set.Complete)
	case len(changed) > 0:
		// A file such as a manifest is an error by itself, but not within its folder.
		if err = store.StageFiles(ctx, changed, false); err != nil && ctx.Err() == nil {
			if holders := rootsOf(roots, changed); !slices.Equal(holders, changed) {
				err = store.StageFiles(ctx, holders, false)
			}
		}
	}
	if err == nil {
		err = cp.save(now)
	}
	return errors.Join(missing, err)
}

// expand returns what the patterns match, and an error for each that matches nothing.
func expand(patterns []string) (paths []string, err error) {
	for _, pattern := range patterns {
		if _, statErr := os.Stat(pattern); statErr == nil {
			paths = append(paths, pattern)
			continue
		}
		matches, globErr := filepath.Glob(pattern)
		matches = slices.DeleteFunc(matches, func(match string) bool { return holdsNoRecords(filepath.Dir(match), filepath.Base(match)) })
		if globErr != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", pattern, globErr))
		} else if len(matches) == 0 {
			err = errors.Join(err, fmt.Errorf("%s: no file matches", pattern))
		}
		paths = append(paths, matches...)
	}
	return paths, err
}

func holdsNoRecords(dir, name string) bool {
	return strings.HasPrefix(name, ".") || name == "__MACOSX" || container.Companion(name) != "" || container.IsOwnEntry(dir, name)
}

// rootsOf returns the roots that are, or hold, one of the files.
func rootsOf(roots, files []string) []string {
	return slices.DeleteFunc(slices.Clone(roots), func(root string) bool {
		below := filepath.Clean(root) + string(filepath.Separator)
		return !slices.ContainsFunc(files, func(file string) bool { return file == root || strings.HasPrefix(file, below) })
	})
}

// add stamps and returns the files at path. Like ingest, it follows links, but not
// into one of the enclosing folders.
func (s stamps) add(path string, enclosing []fs.FileInfo) (files []string, err error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.Mode().IsRegular():
		if s[path] != "" {
			return nil, nil
		}
		s[path] = fmt.Sprintf("%d %d", info.Size(), info.ModTime().UnixNano())
		return []string{path}, nil
	case !info.IsDir() || slices.ContainsFunc(enclosing, func(dir fs.FileInfo) bool { return os.SameFile(dir, info) }):
		return nil, nil
	}
	entries, err := os.ReadDir(path)
	for _, e := range entries {
		if err == nil && !holdsNoRecords(path, e.Name()) {
			var below []string
			below, err = s.add(filepath.Join(path, e.Name()), append(enclosing, info))
			files = append(files, below...)
		}
	}
	return files, err
}
