package merge

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store"
)

func correctionsPath(dir string) string { return filepath.Join(dir, "corrections.txt") }

// readCorrections reads those of a data folder, which may have none.
func readCorrections(dir string) (rule.Corrections, error) {
	f, err := os.Open(correctionsPath(dir))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer f.Close()
	return rule.ReadCorrections(f.Name(), f)
}

// RulesChanged reports whether the corrections in dir, or this program's rules, are
// no longer those that a generation was built by. Comments do not count.
func RulesChanged(dir string, built store.Manifest) (bool, error) {
	list, err := readCorrections(dir)
	return err == nil && list.Rules() != built.Rules, err
}
