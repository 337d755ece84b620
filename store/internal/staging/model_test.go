package staging

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/citewalk/citewalk/ingest/record"
)

// TestMain makes the property tests seeded and quick, unless flags ask for more.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "40", "rapid.steps": "20"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

// A row is a line of a file. Rows with one key and one title are one work.
type row struct{ key, title, venue, cites string }

func (r row) record() *record.Record {
	rec := &record.Record{Source: "s", Key: r.key, Title: r.title, Venue: r.venue}
	if r.cites != "" {
		rec.References = []record.Reference{{ID: r.cites}}
	}
	return rec
}

func (r row) isWork(other row) bool { return r.key == other.key && r.title == other.title }

var rows = rapid.Custom(func(t *rapid.T) row {
	return row{
		key:   rapid.SampledFrom([]string{"k", "k1", "l"}).Draw(t, "key"),
		title: rapid.SampledFrom([]string{"Lanterns", "Ropes", "Nets", "Cranes"}).Draw(t, "title"),
		venue: rapid.SampledFrom([]string{"", "Tides"}).Draw(t, "venue"),
		cites: rapid.SampledFrom([]string{"", "k", "l"}).Draw(t, "cites"),
	}
})

// A userFile is a file in the model. It may use a key twice. All have one source.
type userFile struct {
	origin // its table is "" if it is ingested by hand
	rows   []row
}

// A user is the model: files that are edited, renamed and read, and what staging owes for them.
type user struct {
	t         *testing.T
	db, fresh *DB
	dir       string
	// namedByFile is as in an Arrival. If it is false there is one file.
	namedByFile bool
	files       []*userFile
	names       int
	// owed are the rows that staging must have.
	owed map[origin][]row
	// tables are those that have brought anything, by key.
	tables map[string]map[string]bool
}

func check(t *rapid.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (u *user) rename(t *rapid.T, f *userFile) {
	check(t, os.RemoveAll(f.file))
	u.names++
	f.file = filepath.Join(u.dir, fmt.Sprintf("s.%d.jsonl", u.names))
	check(t, os.WriteFile(f.file, nil, 0o666))
}

func (u *user) apply(t *rapid.T, db *DB, files []*userFile, rules Rules) {
	b := NewBatch(u.dir, 1<<16)
	defer b.Close()
	for n, f := range files {
		input := b.Input(n)
		input.From(f.file, u.namedByFile)
		for _, r := range f.rows {
			check(t, input.Add(r.record()))
		}
	}
	rules.AllowShrink = true
	rules.LegacyCheckpoint = u.checkpoint(rules.Table)
	_, err := db.Apply(u.t.Context(), b, rules)
	check(t, err)
}

func (u *user) checkpoint(table string) string { return u.dir + table }

func (u *user) empty(t *rapid.T, db *DB) {
	_, err := db.Empty(u.t.Context(), NewBatch(u.dir, 1), "s", "", true)
	check(t, err)
}

// staged returns the records that a build would read, by their keys without tags.
func staged(t *rapid.T, db *DB) map[string][]*record.Record {
	records := map[string][]*record.Record{}
	last := ""
	check(t, db.Each(func(encoded []byte) error {
		r := decode(encoded)
		if r.Key <= last {
			t.Fatalf("%s comes after %s", r.Key, last)
		}
		last = r.Key
		key, _ := cutTag(r.Key)
		records[key] = append(records[key], r)
		return nil
	}))
	return records
}

func (u *user) noteTable(table, key string) {
	if u.tables[key] == nil {
		u.tables[key] = map[string]bool{}
	}
	u.tables[key][table] = true
}

// startAsVersion1 stages what that version did for a complete table, and then for a file by hand.
func (u *user) startAsVersion1(t *rapid.T, table string) {
	write := func(r row) {
		key := AppendKey(nil, r.record())
		stored, err := u.db.get(key)
		check(t, err)
		check(t, u.db.write(key, stored, encode(r.record())))
		check(t, u.db.flush())
	}
	for _, f := range u.filesOf(table) {
		for _, r := range f.rows {
			write(r)
			u.noteTable(table, r.key)
		}
	}
	check(t, u.db.SaveCheckpoint(u.checkpoint(table), []byte("{}"), nil))
	byHand := row{key: "h", title: "By hand"}
	write(byHand)
	u.noteTable("", byHand.key)
	u.owed[origin{}] = []row{byHand}
}

func (u *user) filesOf(table string) []*userFile {
	return slices.DeleteFunc(slices.Clone(u.files), func(f *userFile) bool { return f.table != table })
}

// ingest reads a file by hand. Its rows replace those that it had under their keys.
func (u *user) ingest(t *rapid.T, f *userFile) {
	u.apply(t, u.db, []*userFile{f}, Rules{})
	for _, r := range f.rows {
		u.noteTable("", r.key)
		for o := range u.owed {
			_, err := os.Stat(o.file)
			mayHaveMoved := o.table == "" && err != nil // to f
			u.owed[o] = slices.DeleteFunc(u.owed[o], func(old row) bool {
				isReplaced := old.key == r.key && (o == f.origin || !u.namedByFile)
				return isReplaced || mayHaveMoved && old.isWork(r)
			})
		}
	}
	u.owed[f.origin] = append(u.owed[f.origin], f.rows...)
}

// ingestComplete reads the files of a table, and compares the result with a fresh ingest.
func (u *user) ingestComplete(t *rapid.T, table string) {
	files, rules := u.filesOf(table), Rules{Table: table, Complete: true}
	u.apply(t, u.db, files, rules)
	maps.DeleteFunc(u.owed, func(o origin, _ []row) bool { return table == "" || o.table == table })
	if table == "" {
		clear(u.tables)
	}
	for _, f := range files {
		u.owed[f.origin] = slices.Clone(f.rows)
		for _, r := range f.rows {
			u.noteTable(table, r.key)
		}
	}

	u.empty(t, u.fresh)
	u.apply(t, u.fresh, files, rules)
	got, want := staged(t, u.db), staged(t, u.fresh)
	for key := range want {
		if len(got[key]) == 0 || got[key][0].Key != key {
			t.Fatalf("no record has the id %s", key)
		}
	}
	for key, tables := range u.tables {
		if len(tables) > 1 || !tables[table] {
			forget(got, key)
			forget(want, key)
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("-fresh +staged:\n%s", diff)
	}

	revision := u.db.State.Revision
	u.apply(t, u.db, files, rules)
	if u.db.State.Revision != revision {
		t.Fatalf("the same files again changed staging")
	}
}

// forget leaves a key out of a comparison, and the tags in references to it.
func forget(records map[string][]*record.Record, key string) {
	delete(records, key)
	for _, list := range records {
		for _, r := range list {
			if len(r.References) > 0 && strings.HasPrefix(r.References[0].ID, key+"~") {
				r.References[0].ID = key
			}
		}
	}
}

// remove takes out one record, and wants the others to keep their ids and titles.
func (u *user) remove(t *rapid.T) {
	titles := func() map[string]string {
		byKey := map[string]string{}
		for _, list := range staged(t, u.db) {
			for _, r := range list {
				byKey[r.Key] = r.Title
			}
		}
		return byKey
	}
	want := titles()
	if len(want) == 0 {
		t.Skip("nothing to remove")
	}
	tagged := rapid.SampledFrom(slices.Sorted(maps.Keys(want))).Draw(t, "id")
	b := NewBatch(u.dir, 1<<16)
	check(t, b.Input(0).Add(&record.Record{Kind: record.Deletion, Source: "s", Key: tagged}))
	_, err := u.db.Apply(u.t.Context(), b, Rules{AllowShrink: true})
	check(t, err)
	key, _ := cutTag(tagged)
	for o := range u.owed {
		u.owed[o] = slices.DeleteFunc(u.owed[o], row{key: key, title: want[tagged]}.isWork)
	}
	delete(want, tagged)
	if diff := cmp.Diff(want, titles()); diff != "" {
		t.Fatalf("-want +got:\n%s", diff)
	}
}

// checkOwed wants each work that is owed to be staged just once under its key.
func (u *user) checkOwed(t *rapid.T) {
	records := staged(t, u.db)
	for o, owed := range u.owed {
		for _, want := range owed {
			n := 0
			for _, r := range records[want.key] {
				n += btoi(r.Title == want.title)
			}
			if n != 1 {
				t.Fatalf("%v of %v is staged %d times", want, o, n)
			}
		}
	}
}

func (u *user) actions() map[string]func(*rapid.T) {
	anyFile := func(t *rapid.T) *userFile { return rapid.SampledFrom(u.files).Draw(t, "file") }
	return map[string]func(*rapid.T){
		"edit": func(t *rapid.T) {
			f := anyFile(t)
			at := rapid.IntRange(0, len(f.rows)-1).Draw(t, "line")
			least := btoi(len(f.rows) == 1) // an empty file names no source
			f.rows = slices.Replace(f.rows, at, at+1, rapid.SliceOfN(rows, least, 2).Draw(t, "rows")...)
		},
		"rename": func(t *rapid.T) { u.rename(t, anyFile(t)) },
		"ingest": func(t *rapid.T) {
			f := anyFile(t)
			if f.table != "" {
				t.Skip("a table reads it")
			}
			u.ingest(t, f)
		},
		"ingest complete": func(t *rapid.T) { u.ingestComplete(t, anyFile(t).table) },
		"remove":          u.remove,
		"":                u.checkOwed,
	}
}

func TestReingestEqualsAFreshOneAndLosesNothing(t *testing.T) {
	// Opening Badger costs more than a case, so the cases share two folders.
	db, fresh := open(t, t.TempDir()), open(t, t.TempDir())
	setUps := rapid.SampledFrom([][]string{{""}, {"one"}, {"", ""}, {"one", "one"}, {"", "", "one", "one", "two"}})
	rapid.Check(t, func(rt *rapid.T) {
		u := &user{t: t, db: db, fresh: fresh, dir: t.TempDir(), owed: map[origin][]row{}, tables: map[string]map[string]bool{}}
		u.empty(rt, db)
		tables := setUps.Draw(rt, "tables")
		u.namedByFile = len(tables) > 1 || rapid.Bool().Draw(rt, "named by file")
		for _, table := range tables {
			f := &userFile{origin{table: table}, rapid.SliceOfN(rows, 1, 4).Draw(rt, "rows")}
			u.rename(rt, f)
			u.files = append(u.files, f)
		}
		if rapid.Bool().Draw(rt, "version 1") {
			u.startAsVersion1(rt, "one")
		}
		rt.Repeat(u.actions())
	})
}
