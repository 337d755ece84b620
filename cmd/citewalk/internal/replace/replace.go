// Package replace writes a file in one step.
package replace

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
)

// TempSuffix ends the name under which a file is written before it is renamed.
const TempSuffix = ".citewalk-new"

// File leaves at path either the old content or the new, whenever it is interrupted.
func File(path string, content []byte) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	// The name is fixed, so that the next run reuses what a killed one left.
	temp, err := os.Create(path + TempSuffix)
	if err != nil {
		return err
	}
	_, err = temp.Write(content)
	if err := errors.Join(err, temp.Sync(), temp.Close()); err != nil {
		return errors.Join(err, os.Remove(temp.Name()))
	}
	if err := os.Rename(temp.Name(), path); err != nil {
		return err
	}
	return syncFolder(dir)
}

func syncFolder(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // it cannot sync a folder
	}
	f, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}
