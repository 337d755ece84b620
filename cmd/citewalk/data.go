package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/store"
)

// dataDir returns the data folder, which may not exist yet.
func (a *app) dataDir() (string, error) {
	if dir := cmp.Or(a.data, os.Getenv("CITEWALK_DATA")); dir != "" {
		return dir, nil
	}
	base, err := userDataDir()
	if err != nil {
		return "", fmt.Errorf("no data folder, since %w: name one with --data", err)
	}
	return filepath.Join(base, "citewalk"), nil
}

// userDataDir is not os.UserCacheDir, because staged records can take days to
// fetch again, and caches get cleared.
func userDataDir() (string, error) {
	if dir := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(dir) {
		return dir, nil
	}
	switch runtime.GOOS {
	case "windows":
		return os.UserCacheDir() // there it is %LocalAppData%
	case "darwin":
		return os.UserConfigDir() // ~/Library/Application Support
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "share"), err
}

// write calls change while holding the data folder's lock.
func (a *app) write(change func(*store.Writer) error) error {
	dir, err := a.dataDir()
	if err != nil {
		return err
	}
	w, err := store.OpenWriter(dir)
	if err != nil {
		return err
	}
	done := make(chan struct{})
	defer close(done)
	go limitGarbage(done)
	return errors.Join(change(w), w.Close())
}

// query calls ask with the current generation open.
func (a *app) query(ask func(*engine.Engine) error) error {
	dir, err := a.dataDir()
	if err != nil {
		return err
	}
	e, err := engine.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(ask(e), e.Close())
}
