package store

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/citewalk/citewalk/ingest/record"
)

// A userFile is a file in the model. All have one name, and so one source.
type userFile struct {
	path string
	// table is the table that reads it, or "" if it is ingested by hand.
	table string
	// rows are its titles by key, and owed those that staging took from it and must still have.
	rows, owed map[string]string
}

// A user is the model: files that are edited, moved and read, and what staging owes for them.
type user struct {
	f      folder
	source string
	files  []*userFile
	moves  int
}

func (u *user) write(t *rapid.T, file *userFile) {
	must(t, os.MkdirAll(filepath.Dir(file.path), 0o777))
	text := ""
	for _, key := range slices.Sorted(maps.Keys(file.rows)) {
		text += plain(key, file.rows[key]) + "\n"
	}
	must(t, os.WriteFile(file.path, []byte(text), 0o666))
}

func (u *user) newPath() string {
	u.moves++
	return filepath.Join(u.f.inputs, fmt.Sprint(u.source, "-", u.moves), u.source+".jsonl")
}

// staged returns the source's titles, by id.
func (u *user) staged(t *rapid.T) map[string]string {
	titles := map[string]string{}
	db, err := u.f.staging()
	must(t, err)
	var ids []string
	must(t, db.Each(func(encoded []byte) error {
		r := decoded(t, encoded)
		if r.Source == u.source && r.Kind == record.Publication {
			titles[r.ID()] = r.Title
			ids = append(ids, r.ID())
		}
		return nil
	}))
	if !slices.IsSorted(ids) || len(ids) != len(titles) {
		t.Fatalf("the ids are out of order, or repeated: %v", ids)
	}
	return titles
}

func (u *user) actions() map[string]func(*rapid.T) {
	keys := rapid.SampledFrom([]string{"k", "k1", "k2", "l"})
	anyFile := func(t *rapid.T) *userFile { return rapid.SampledFrom(u.files).Draw(t, "file") }
	return map[string]func(*rapid.T){
		"edit": func(t *rapid.T) {
			file, key := anyFile(t), keys.Draw(t, "key")
			file.rows[key] = rapid.SampledFrom([]string{"Lanterns", "Ropes", "Nets", "Cranes"}).Draw(t, "title")
			if gone := keys.Draw(t, "gone"); gone != key && rapid.Bool().Draw(t, "drop") {
				delete(file.rows, gone)
			}
			u.write(t, file)
		},
		"rename": func(t *rapid.T) {
			file := anyFile(t)
			must(t, os.Remove(file.path))
			file.path = u.newPath()
			u.write(t, file)
		},
		"ingest or update": func(t *rapid.T) {
			file := anyFile(t)
			_, err := u.f.Ingest(t.Context(), []string{file.path}, IngestOptions{Table: file.table, Complete: file.table != "", AllowShrink: true})
			must(t, err)
			if file.table != "" {
				clear(file.owed)
			}
			maps.Copy(file.owed, file.rows)
		},
		"remove": func(t *rapid.T) {
			staged := u.staged(t)
			if len(staged) == 0 {
				t.Skip("nothing to remove")
			}
			id := rapid.SampledFrom(slices.Sorted(maps.Keys(staged))).Draw(t, "id")
			_, err := u.f.Remove(t.Context(), Removal{IDs: []string{id}, AllowShrink: true})
			must(t, err)
			for _, file := range u.files {
				maps.DeleteFunc(file.owed, func(key, title string) bool { return u.isCopy(id, key) && title == staged[id] })
			}
			delete(staged, id)
			equal(t, u.staged(t), staged)
		},
		"": u.check,
	}
}

func (u *user) isCopy(id, key string) bool {
	return anyTag.ReplaceAllString(id, "") == u.source+":"+key
}

// check wants each work that is owed to be staged just once under its key.
func (u *user) check(t *rapid.T) {
	staged := u.staged(t)
	for _, file := range u.files {
		for key, title := range file.owed {
			n := 0
			for id := range staged {
				if u.isCopy(id, key) && staged[id] == title {
					n++
				}
			}
			if n != 1 {
				t.Fatalf("%s of %s is staged %d times as %q: %v", key, file.path, n, title, staged)
			}
		}
	}
}

// TestMain makes the property tests seeded and quick, unless flags ask for more.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "40", "rapid.steps": "20"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

func TestNoRecordLeavesUnasked(t *testing.T) {
	// Opening Badger costs more than a case, so the cases share a folder.
	f, cases := newFolder(t), 0
	rapid.Check(t, func(t *rapid.T) {
		cases++
		u := &user{f: f, source: fmt.Sprint("s", cases)}
		for _, table := range []string{"", "", u.source + " one", u.source + " two"} {
			file := &userFile{u.newPath(), table, map[string]string{"k": "Lanterns"}, map[string]string{}}
			u.files = append(u.files, file)
			u.write(t, file)
		}
		t.Repeat(u.actions())
	})
}
