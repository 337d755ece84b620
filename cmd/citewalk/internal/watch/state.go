package watch

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/replace"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/store"
)

const (
	formatVersion = 1
	stateSuffix   = ".json"

	// maxEntries is how many papers a feed keeps, unless one run adds more.
	maxEntries = 200
	// maxReported is how many papers a watch remembers by title and authors.
	maxReported = 20_000
)

// A state is all that a watch knows. Saving it is the one step that commits a run.
type state struct {
	Version int `json:"version"`
	// Revision is that of the generation which the watch last saw.
	Revision string `json:"revision"`
	// Seen names the file of the ids that it has seen. It is empty before the first run.
	Seen string `json:"seen"`
	// Updated is when the feed last changed.
	Updated time.Time `json:"updated"`
	// Entries and Reported have the latest run's papers first.
	Entries  []feedItem `json:"entries"`
	Reported []work     `json:"reported"`
}

// A work is enough of a paper to know another version of it by. Its JSON is the plain format.
type work struct {
	ID      string   `json:"id"`
	Title   string   `json:"title"`
	Authors []string `json:"authors"`
}

// A feedItem is a paper as it was when it was reported.
type feedItem struct {
	work
	Date      string    `json:"date"`
	Venue     string    `json:"venue"`
	URL       string    `json:"url"`
	Retracted bool      `json:"retracted"`
	Abstract  string    `json:"abstract"`
	Reason    string    `json:"reason"`
	Added     time.Time `json:"added"`
}

func stateDir(data string) string { return filepath.Join(data, ".citewalk", "watches") }

func statePath(data, name string) string {
	return filepath.Join(stateDir(data), url.QueryEscape(name)+stateSuffix)
}

// Names lists the watches that have run in a data folder.
func Names(data string) ([]string, error) {
	files, err := os.ReadDir(stateDir(data))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var names []string
	for _, file := range files {
		escaped, isState := strings.CutSuffix(file.Name(), stateSuffix)
		if name, err := url.QueryUnescape(escaped); isState && err == nil {
			names = append(names, name)
		}
	}
	return names, err
}

// readState returns an empty state for a watch that has never run.
func readState(data, name string) (*state, error) {
	path := statePath(data, name)
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return &state{Version: formatVersion, Updated: now()}, nil
	} else if err != nil {
		return nil, err
	}
	s := new(state)
	err = json.Unmarshal(content, s)
	switch {
	case s.Version > formatVersion:
		return nil, fmt.Errorf("%s has format version %d: %w", path, s.Version, store.ErrNewer)
	case err != nil || s.Version < 1:
		return nil, fmt.Errorf("%s is damaged: remove it to start this watch afresh", path)
	}
	return s, nil
}

func (s *state) save(data, name string) error {
	content, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return replace.File(statePath(data, name), content)
}

// add puts the results of a run at the head of the feed.
func (s *state) add(results []engine.Result) {
	if len(results) == 0 {
		return
	}
	s.Updated = now()
	for _, r := range slices.Backward(results) {
		text := r.Readable()
		e := feedItem{
			work: work{ID: r.ID, Title: text.Title, Authors: text.Authors},
			Date: r.Date, Venue: r.Venue, URL: r.URL, Retracted: r.Retracted,
			Abstract: text.Abstract, Reason: r.Reason.Text, Added: s.Updated,
		}
		s.Entries = slices.Insert(s.Entries, 0, e)
		s.Reported = slices.Insert(s.Reported, 0, e.work)
	}
	s.Entries = s.Entries[:min(len(s.Entries), max(maxEntries, len(results)))]
	s.Reported = s.Reported[:min(len(s.Reported), maxReported)]
}

func now() time.Time { return time.Now().UTC().Truncate(time.Second) }
