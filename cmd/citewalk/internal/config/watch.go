package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/engine"
)

const (
	defaultK = 10
	// maxWatchName is in bytes. A name of that length still fits a file's name once it is escaped.
	maxWatchName = 64
)

// A Watch asks for the new papers that are close to a bibliography or a text.
type Watch struct {
	Name         string   `toml:"name"`
	Bibliography []string `toml:"bibliography"`
	About        string   `toml:"about"`
	Known        []string `toml:"known"`
	AllWorks     bool     `toml:"all_works"`
	K            *int     `toml:"k"`    // never nil in a File
	Feed         string   `toml:"feed"` // empty if only 'citewalk serve' offers it
}

// RunName is the name of the watch in the list of runs.
func (w *Watch) RunName() string { return "watch " + w.Name }

func (w *Watch) check() error {
	switch {
	case strings.TrimSpace(w.Name) == "":
		return errors.New("a watch needs a name")
	case len(w.Name) > maxWatchName || strings.ContainsFunc(w.Name, unicode.IsControl):
		return fmt.Errorf("the name of a watch is one line of at most %d bytes", maxWatchName)
	case len(w.Bibliography) == 0 && strings.TrimSpace(w.About) == "":
		return errors.New("give bibliography or about, or both")
	case slices.Contains(slices.Concat(w.Bibliography, w.Known), ""):
		return errors.New("a path is empty")
	case w.K != nil && (*w.K < 1 || *w.K > engine.MaxK):
		return fmt.Errorf("k must be from 1 to %d, not %d", engine.MaxK, *w.K)
	}
	return nil
}

// complete fills in k, and makes the paths absolute.
func (w *Watch) complete(dir string) {
	if w.K == nil {
		w.K = new(defaultK)
	}
	if w.Feed != "" {
		w.Feed = resolve(dir, w.Feed)
	}
	resolveBibliographies(dir, w.Bibliography)
	resolveBibliographies(dir, w.Known)
}

// checkAgainst fails if an earlier watch has the same name or feed. It ignores case, as some
// file systems do.
func (w *Watch) checkAgainst(earlier []Watch) error {
	for _, other := range earlier {
		if strings.EqualFold(w.Name, other.Name) {
			return fmt.Errorf("the name %q is taken: give this watch another", w.Name)
		}
		if w.Feed != "" && strings.EqualFold(w.Feed, other.Feed) {
			return fmt.Errorf("%s is already the feed of the watch %q", w.Feed, other.Name)
		}
	}
	return nil
}
