// Package durable is the one way in which files that must survive a power cut
// are written: data first, then the name, each synced before the next step.
package durable

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
)

// Observe is called, if a test sets it, before each step with its name ("sync"
// or "rename") and paths. An error that it returns fails the step.
var Observe func(step string, paths ...string) error

func observe(step string, paths ...string) error {
	if Observe == nil {
		return nil
	}
	return Observe(step, paths...)
}

// WriteFile replaces the file at path. After a crash it holds either its old
// content or data. Only one writer may use a path at a time.
func WriteFile(path string, data []byte) error {
	temp := path + ".citewalk-new" // which no file of the user's is called
	if err := os.WriteFile(temp, data, 0o666); err != nil {
		_ = os.Remove(temp) // it may not exist
		return err
	}
	return Move(temp, path)
}

// Move syncs the file or tree at from, renames it, and syncs its new folder.
func Move(from, to string) error {
	err := filepath.WalkDir(from, func(path string, _ fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		return Sync(path)
	})
	if err != nil {
		return err
	}
	if err := Rename(from, to); err != nil {
		return err
	}
	return Sync(filepath.Dir(to))
}

// Rename renames, and syncs nothing.
func Rename(from, to string) error {
	if err := observe("rename", from, to); err != nil {
		return err
	}
	return os.Rename(from, to)
}

// Sync flushes a file's content, or a folder's list of names, to the disk.
func Sync(path string) error {
	if err := observe("sync", path); err != nil {
		return err
	}
	mode := os.O_RDONLY
	if runtime.GOOS == "windows" {
		// Windows flushes only handles open for writing, and never folders.
		if info, err := os.Stat(path); err != nil || info.IsDir() {
			return err
		}
		mode = os.O_RDWR
	}
	f, err := os.OpenFile(path, mode, 0)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}
