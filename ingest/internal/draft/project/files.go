package project

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/citewalk/citewalk/ingest/internal/syntax/container"
	"github.com/citewalk/citewalk/ingest/internal/syntax/text"
)

const (
	// MaxDraftBytes bounds a file that is taken for a draft. A long book has a tenth of it.
	MaxDraftBytes = 32 << 20
	// maxHeldBytes bounds one file of a project, and all that is kept of an archive.
	maxHeldBytes = 256 << 20
)

var (
	errMissing  = errors.New("is missing")
	errOutside  = errors.New("lies outside the project, and is not read")
	errTooLarge = fmt.Errorf("is over the limit of %d MiB for a project", maxHeldBytes>>20)
)

// Files are all that a draft may read: those below a folder, and those held in memory.
// Their names are relative, with slashes.
type Files struct {
	path      string   // of the folder or the archive, to name its files by
	root      *os.Root // nil if there is no folder
	held      map[string][]byte
	heldBytes int
	names     []string          // of every file, once list has run
	folded    map[string]string // names, by their fold
	shallow   bool              // list leaves out the subfolders
}

// InMemory returns an empty set of files, for the archive at path.
func InMemory(path string) *Files { return &Files{path: path, held: map[string][]byte{}} }

// InFolder returns the files below a folder. The caller must close them.
func InFolder(folder string) (*Files, error) {
	root, err := os.OpenRoot(folder)
	f := InMemory(folder)
	f.root = root
	return f, err
}

// Close releases the folder.
func (f *Files) Close() error {
	if f.root == nil {
		return nil
	}
	return f.root.Close()
}

// Hold keeps a file in memory, unless it is a figure.
func (f *Files) Hold(name string, in io.Reader) error {
	switch extension(name) {
	case ".eps", ".ps", ".pdf", ".svg", ".png", ".jpg", ".jpeg", ".gif", ".tif", ".tiff":
		return nil
	}
	f.held[name] = nil // so that HasSource knows of it even if it cannot be read
	room := maxHeldBytes - f.heldBytes
	content, err := io.ReadAll(io.LimitReader(in, int64(room)+1))
	if err != nil {
		return err
	}
	if len(content) > room {
		f.heldBytes = maxHeldBytes
		return fmt.Errorf("the archive %w", errTooLarge)
	}
	f.held[name] = content
	f.heldBytes += len(content)
	return nil
}

// HasSource reports whether any file is named like the source of a draft.
func (f *Files) HasSource() bool {
	return slices.ContainsFunc(f.list(), func(name string) bool { return slices.Contains(sourceExtensions, extension(name)) })
}

// label returns what a file is called in messages.
func (f *Files) label(name string) string { return path.Join(filepath.ToSlash(f.path), name) }

// list returns the names of the files, in order, without the hidden ones.
func (f *Files) list() []string {
	if f.folded != nil {
		return f.names
	}
	f.names = slices.Collect(maps.Keys(f.held))
	if f.root != nil {
		// A folder that cannot be listed is reported once a file in it is needed.
		_ = fs.WalkDir(f.root.FS(), ".", func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil || name == ".":
			case entry.IsDir() && (f.shallow || container.IsHidden(name) || container.IsOwnEntry(f.label(path.Dir(name)), entry.Name())):
				return fs.SkipDir
			case !entry.IsDir() && !container.IsHidden(name):
				f.names = append(f.names, name)
			}
			return nil
		})
	}
	slices.Sort(f.names)
	f.names = slices.Compact(f.names)
	f.folded = map[string]string{}
	for _, name := range f.names {
		f.folded[fold(name)] = name
	}
	return f.names
}

// fold makes equal the names that macOS and Windows take for the same.
func fold(name string) string { return strings.ToLower(norm.NFC.String(name)) }

func extension(name string) string { return strings.ToLower(path.Ext(name)) }

func withoutExtension(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// find returns the file that a draft means by wanted. It tries each folder, with each suffix.
// The error completes a sentence that starts with the file's name.
func (f *Files) find(wanted string, folders []string, suffixes ...string) (string, error) {
	hasDriveLetter := strings.Index(wanted, ":") == 1
	if path.IsAbs(wanted) || strings.HasPrefix(wanted, "~") || hasDriveLetter {
		return "", errOutside
	}
	var first error
	for _, folder := range folders {
		for _, suffix := range suffixes {
			name, err := f.lookUp(path.Join(folder, wanted+suffix))
			if err == nil {
				return name, nil
			}
			if first == nil {
				first = err
			}
		}
	}
	return "", first
}

func (f *Files) lookUp(name string) (string, error) {
	if name == ".." || strings.HasPrefix(name, "../") {
		return "", errOutside
	}
	if _, ok := f.held[name]; ok {
		return name, nil
	}
	if f.root != nil {
		info, err := f.root.Stat(name)
		if err == nil && info.Mode().IsRegular() {
			return name, nil
		}
		if err != nil && strings.Contains(err.Error(), "escapes from parent") { // package os does not export it
			return "", errOutside
		}
	}
	f.list()
	if other, ok := f.folded[fold(name)]; ok && other != name {
		return f.lookUp(other)
	}
	return "", errMissing
}

// read returns the decoded text of a file. Its error is like that of find.
func (f *Files) read(name string) (string, error) {
	name, err := f.lookUp(name)
	if err != nil {
		return "", err
	}
	content, held := f.held[name]
	var in io.Reader = bytes.NewReader(content)
	if !held {
		file, err := f.root.Open(name)
		if err != nil {
			return "", fmt.Errorf("cannot be opened: %w", errors.Unwrap(err))
		}
		defer file.Close()
		in = file
	}
	decoder, err := text.NewReader(in)
	if err != nil {
		return "", fmt.Errorf("cannot be read: %w", err)
	}
	decoded, err := io.ReadAll(io.LimitReader(decoder, maxHeldBytes+1))
	if err != nil {
		return "", fmt.Errorf("cannot be read: %w", err)
	}
	if len(decoded) > maxHeldBytes {
		return "", errTooLarge
	}
	return string(decoded), nil
}
