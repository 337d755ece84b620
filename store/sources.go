package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/citewalk/citewalk/store/internal/durable"
	"github.com/citewalk/citewalk/store/internal/staging"
)

// A Source is what staging holds of one source.
type Source struct {
	Name    string `json:"name"`
	Records int    `json:"records"`
	Links   int    `json:"links"` // lone citations
	Curated bool   `json:"curated"`
}

// Staged describes the records in staging.
type Staged struct {
	// Revision is new whenever a record changes.
	Revision string   `json:"revision"`
	Sources  []Source `json:"sources"`
}

func describe(state *staging.State) Staged {
	staged := Staged{Revision: state.Revision, Sources: []Source{}}
	for _, name := range slices.Sorted(maps.Keys(state.Sources)) {
		if s := state.Sources[name]; s.Records+s.Links > 0 {
			staged.Sources = append(staged.Sources, Source{name, s.Records, s.Links, s.Curated})
		}
	}
	return staged
}

// Staged describes staging. It returns ErrNoRecords if nothing was ever staged.
func (w *Writer) Staged() (Staged, error) {
	none := fmt.Errorf("%w in %s", ErrNoRecords, w.dir)
	if _, err := os.Stat(w.path(stagingDir)); errors.Is(err, fs.ErrNotExist) {
		return Staged{}, none
	}
	db, err := w.staging()
	if err != nil {
		return Staged{}, err
	}
	if db.State.Revision == "" {
		return Staged{}, none
	}
	return describe(&db.State), w.saveSources()
}

// saveSources copies the description of staging to where readers, who may not
// open Badger, can see it.
func (w *Writer) saveSources() error {
	staged := describe(&w.db.State)
	if saved, err := ReadStaged(w.dir); err == nil && saved.Revision == staged.Revision && slices.Equal(saved.Sources, staged.Sources) {
		return nil
	}
	b, err := json.MarshalIndent(staged, "", "  ")
	if err != nil {
		return err
	}
	return durable.WriteFile(w.path(sourcesFile), append(b, '\n'))
}

// ReadStaged describes staging as the last Writer left it, without the lock. It
// returns ErrNoRecords if nothing was ever staged.
func ReadStaged(dir string) (Staged, error) {
	var staged Staged
	path := filepath.Join(dir, sourcesFile)
	b, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(b, &staged)
	}
	switch {
	case errors.Is(err, fs.ErrNotExist) || err == nil && staged.Revision == "":
		return staged, fmt.Errorf("%w in %s", ErrNoRecords, dir)
	case err != nil:
		return staged, fmt.Errorf("read %s: %w", path, err)
	}
	return staged, nil
}
