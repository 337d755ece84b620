package store

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/record"
)

var anyTag = regexp.MustCompile(`~[0-9a-f]{8}`)

// untagged is records, with each tag cut to its tilde.
func (f folder) untagged() (list []string) {
	f.t.Helper()
	for _, line := range f.records() {
		list = append(list, anyTag.ReplaceAllString(line, "~"))
	}
	return list
}

// titled returns the record that has a title.
func (f folder) titled(title string) *record.Record {
	f.t.Helper()
	records, err := f.Records(f.t.Context(), nil)
	must(f.t, err)
	defer records.Close()
	for i := range records.Publications() {
		r, err := records.Get(i)
		must(f.t, err)
		if r.Title == title {
			return r
		}
	}
	f.t.Fatalf("no record has the title %q: %q", title, f.records())
	return nil
}

func TestFilesOfOneNameKeepTheirOwnWorks(t *testing.T) {
	for _, names := range [][2]string{{"alice/s.jsonl", "bob/s.jsonl"}, {"s.1.jsonl", "s.2.jsonl"}} {
		f := newFolder(t)
		f.ingest(usual, names[0], plain("k", "Lanterns"), plain("k2", "Nets"))
		var warning error
		counts := f.ingest(IngestOptions{Warn: func(err error) { warning = err }}, names[1], plain("k", "Ropes"), plain("k2", "NETS"))
		equal(t, counts, Counts{Read: 2, Added: 1, Changed: 1, Clashes: 1})
		id := f.titled("Ropes").ID()
		fails(t, warning, names[1]+": s:k names a different work already, so this one is "+id)
		equal(t, f.untagged(), []string{"s:k Lanterns", "s:k2 NETS", "s:k~ Ropes"})

		// Each file goes on replacing its own, under the id that it has.
		f.ingest(usual, names[0], plain("k", "Lamps"))
		f.ingest(usual, names[1], plain("k", "Cables"))
		equal(t, f.records(), []string{"s:k Lamps", "s:k2 NETS", id + " Cables"})
		f.ingest(shrink, names[1], `{"id":"k","deleted":true}`)
		equal(t, f.records(), []string{"s:k Lamps", "s:k2 NETS"})
	}
}

func TestARepeatedIDKeepsBothWorks(t *testing.T) {
	for _, opts := range []IngestOptions{usual, {Source: "s"}} {
		f := newFolder(t)
		equal(t, f.ingest(opts, "s.csv", "id,title", "7,Lanterns", "7,Ropes", "7,Ropes"), Counts{Read: 3, Added: 2, Unchanged: 1, Repeated: 1, Clashes: 2})
		before := f.records()
		equal(t, f.ingest(opts, "s.csv", "id,title", "7,Ropes", "7,Lanterns"), Counts{Read: 2, Unchanged: 2, Clashes: 1})
		equal(t, f.records(), before)
		f.ingest(opts, "s.csv", "id,title", "7,Nets", "7,Lanterns")
		equal(t, f.untagged(), []string{"s:7 Lanterns", "s:7~ Nets"})
	}
}

func TestANewDumpOfANamedSourceReplaces(t *testing.T) {
	f := newFolder(t)
	f.ingest(IngestOptions{Source: "lab"}, "monday.jsonl", `{"id":"k","title":"Lanterns","year":2001}`)
	equal(t, f.ingest(IngestOptions{Source: "lab"}, "tuesday.jsonl", plain("k", "Ropes")), Counts{Read: 1, Changed: 1})
	equal(t, *f.titled("Ropes"), record.Record{Source: "lab", Key: "k", Title: "Ropes"})
}

func TestAFieldGoesOnlyWithTheFileThatGaveIt(t *testing.T) {
	f := newFolder(t)
	f.ingest(usual, "alice/s.jsonl", `{"id":"k","title":"Lanterns","year":2001,"venue":"Tides"}`)
	f.ingest(usual, "bob/s.jsonl", `{"id":"k","title":"Lanterns","year":2002}`)
	equal(t, *f.titled("Lanterns"), record.Record{Source: "s", Key: "k", Title: "Lanterns", Year: 2002, Venue: "Tides"})
	f.ingest(usual, "alice/s.jsonl", `{"id":"k","title":"Lanterns","year":2002}`)
	equal(t, f.titled("Lanterns").Venue, "")

	// Bob still has the work that Alice no longer has under this key.
	f.ingest(usual, "alice/s.jsonl", plain("k", "Ropes"))
	equal(t, f.untagged(), []string{"s:k Lanterns", "s:k~ Ropes"})
}

func TestAMovedFileStillReplacesItsRecords(t *testing.T) {
	f := newFolder(t)
	f.ingest(usual, "old/s.jsonl", plain("k", "Lanterns"))
	must(t, os.RemoveAll(filepath.Join(f.inputs, "old")))
	revision := f.staged().Revision
	f.ingest(usual, "new/s.jsonl", plain("k", "Lanterns"))
	equal(t, f.staged().Revision, revision)
	f.ingest(usual, "new/s.jsonl", plain("k", "Ropes"))
	equal(t, f.records(), []string{"s:k Ropes"})
}

func TestManyFilesOfOneWorkLoseNoField(t *testing.T) {
	f := newFolder(t)
	f.ingest(usual, "s.first.jsonl", `{"id":"k","title":"Lanterns","venue":"Tides"}`)
	var size int64
	for night := range 20 {
		size = f.db.State.Bytes
		f.ingest(usual, fmt.Sprintf("s.%02d.jsonl", night), fmt.Sprintf(`{"id":"k","title":"Lanterns","year":%d}`, 2000+night))
	}
	equal(t, f.db.State.Bytes, size)
	equal(t, *f.titled("Lanterns"), record.Record{Source: "s", Key: "k", Title: "Lanterns", Year: 2019, Venue: "Tides"})
}

func TestAPartialReplyErasesNothing(t *testing.T) {
	whole := record.Record{
		Source: "s", Key: "k", Updated: 5, Title: "Lanterns", Year: 2001, Date: "2001-02-03", Venue: "Tides", Abstract: "They fade.",
		Authors: []string{"Pell"}, References: []record.Reference{{ID: "j"}},
	}
	partial := record.Record{Source: "s", Key: "k", Title: "Lamps", Year: 2001, Date: "2001-02", Absent: ^(record.FieldTitle | record.FieldVenue)}
	want := whole
	want.Title, want.Venue = "Lamps", ""
	newer := partial
	newer.Updated = 6
	for _, order := range [][]record.Record{{whole, partial}, {newer, whole}} {
		f := newFolder(t)
		for _, r := range order {
			_, err := f.Stage(t.Context(), []ingest.Entry{{Record: &r}}, usual)
			must(t, err)
		}
		got := *f.titled("Lamps")
		got.Updated = whole.Updated
		equal(t, got, want)
	}
}

func TestAnExportedPaperKeepsItsCitationsBesideItsSourcesRecord(t *testing.T) {
	exported := record.Record{Source: "s", Key: "k", Title: "Lanterns", Venue: "Tides", Members: []string{"s:k", "t:9"}, References: []record.Reference{{ID: "t:1"}}}
	own := record.Record{Source: "s", Key: "k", Title: "Lamps", References: []record.Reference{{ID: "j"}}}
	for _, order := range [][]record.Record{{exported, own}, {own, exported}} {
		f := newFolder(t)
		for _, r := range order {
			_, err := f.Stage(t.Context(), []ingest.Entry{{Record: &r}}, usual)
			must(t, err)
		}
		equal(t, *f.titled("Lamps"), record.Record{Source: "s", Key: "k", Title: "Lamps", Venue: "Tides", References: []record.Reference{{ID: "j"}, {ID: "t:1"}}})
	}
}

func TestReferencesMeanTheirOwnFilesWorks(t *testing.T) {
	f := newFolder(t)
	f.ingest(usual, "s.1.csv", "id,title,references", "1,Lanterns,", "2,Nets,1")
	f.ingest(usual, "s.2.csv", "id,title,references", "1,Ropes,", "2,Cranes,1")
	equal(t, f.titled("Nets").References[0].ID, "1")
	equal(t, f.titled("Cranes").References[0].ID, f.titled("Ropes").Key)
}

func TestEdgesFindTheirNodes(t *testing.T) {
	f := newFolder(t)
	f.ingest(usual, "a/edges.csv", "source,target", "2,1")
	equal(t, f.records(), []string{"edges:2 cites 1"})
	f.ingest(usual, "a/nodes.csv", "id,title", "1,Lanterns", "2,Nets")
	f.ingest(usual, "b/nodes.csv", "id,title", "1,Ropes", "2,Cranes")
	f.ingest(usual, "b/edges.csv", "source,target", "2,1")
	f.ingest(usual, "c/papers.csv", "id,title", "1,Tides", "2,Buoys", "x,Piers")
	f.ingest(usual, "c/links.csv", "source,target", "1,2")
	f.ingest(usual, "d/far.csv", "source,target", "x,10.5555/1")
	f.ingest(usual, "d/unclear.csv", "source,target", "1,2")
	equal(t, f.records()[7:], []string{
		"nodes:2 cites 1", f.titled("Cranes").ID() + " cites " + f.titled("Ropes").Key,
		"papers:x cites 10.5555/1", "papers:1 cites 2", "unclear:1 cites 2",
	})
}

func TestATableOwnsWhatItBrought(t *testing.T) {
	f := newFolder(t)
	table := func(name string) IngestOptions {
		return IngestOptions{Source: "s", Table: name, Complete: true, AllowShrink: true}
	}
	f.ingest(IngestOptions{Source: "s"}, "hand.jsonl", plain("h", "By hand"))
	f.ingest(table("one"), "one.jsonl", plain("a", "A"), plain("both", "Both"), plain("h", "By hand"))
	equal(t, f.ingest(table("two"), "two.jsonl", plain("b", "B"), plain("both", "Both")).Deleted, 0)
	equal(t, f.staged().Tables, map[string]map[string]int{"one": {"s": 3}, "two": {"s": 2}})

	equal(t, f.ingest(table("one"), "one.jsonl", plain("c", "C")).Deleted, 1)
	equal(t, f.records(), []string{"s:b B", "s:both Both", "s:c C", "s:h By hand"})
	removed, err := f.Remove(t.Context(), Removal{Table: "two", AllowShrink: true})
	must(t, err)
	equal(t, removed, 2)
	equal(t, f.records(), []string{"s:c C", "s:h By hand"})
}

func TestRemove(t *testing.T) {
	f := newFolder(t)
	f.ingest(usual, "s.jsonl", append(many(20), plain("p0", "Another"))...)
	must(t, f.SaveCheckpoint("of s", []byte("1")))
	f.ingest(usual, "t.jsonl", plain("a", "A"))
	must(t, f.SaveCheckpoint("of t", []byte("1")))
	remove := func(r Removal) (int, error) { return f.Remove(t.Context(), r) }
	for text, r := range map[string]Removal{
		`"s:p77"`: {IDs: []string{"s:p1", "s:p77"}}, `"u"`: {Source: "u"}, `"v"`: {Table: "v"}, "names one of": {},
		"3 of the 21": {IDs: []string{"s:p1", "s:p2", "s:p3"}}, "21 of the 21": {Source: "s"},
	} {
		_, err := remove(r)
		fails(t, err, text)
	}
	equal(t, len(f.records()), 22)

	n, err := remove(Removal{IDs: []string{"s:p1", f.titled("Another").ID()}})
	must(t, err)
	equal(t, []any{n, slices.Contains(f.records(), "s:p0 Title")}, []any{2, true})
	n, err = remove(Removal{Source: "s", AllowShrink: true})
	must(t, err)
	equal(t, []any{n, f.records()}, []any{19, []string{"t:a A"}})
	for name, want := range map[string]string{"of s": "", "of t": "1"} {
		state, err := f.Checkpoint(name)
		must(t, err)
		equal(t, string(state), want)
	}
}

func TestAFileWithNoReadableRecordFails(t *testing.T) {
	f := newFolder(t)
	f.file("in/bad.jsonl", brokenLine, brokenLine)
	f.file("in/good.jsonl", plain("a", "A"), brokenLine)
	counts, err := f.Ingest(t.Context(), []string{filepath.Join(f.inputs, "in")}, usual)
	fails(t, err, "bad.jsonl: none of its records could be read")
	equal(t, counts, Counts{Read: 1, Added: 1, Skipped: 3})
}

func TestACompleteFileUnderANewNameKeepsTheIDs(t *testing.T) {
	for _, table := range []string{"", "lab"} {
		f := newFolder(t)
		opts := IngestOptions{Table: table, Complete: true}
		f.ingest(opts, "s.monday.jsonl", plain("k", "Lanterns"))
		equal(t, f.ingest(opts, "s.tuesday.jsonl", plain("k", "Ropes")), Counts{Read: 1, Changed: 1})
		equal(t, f.records(), []string{"s:k Ropes"})
	}
}

func TestACompleteFileUnderANewNameTakesAwayFields(t *testing.T) {
	f := newFolder(t)
	f.ingest(complete, "s.2025.jsonl", plain("p1", "Nets"), `{"id":"p2","title":"Ropes","venue":"Tides","references":["p1"]}`)
	equal(t, f.ingest(complete, "s.2026.jsonl", plain("p1", "Nets"), plain("p2", "Ropes")), Counts{Read: 2, Changed: 1, Unchanged: 1})
	equal(t, *f.titled("Ropes"), record.Record{Source: "s", Key: "p2", Title: "Ropes"})
}

func TestACompleteFileSparesWhatItCannotSpeakOf(t *testing.T) {
	f := newFolder(t)
	stage := func(opts IngestOptions, records ...record.Record) {
		var entries []ingest.Entry
		for i := range records {
			records[i].Source = "s"
			entries = append(entries, ingest.Entry{Record: &records[i]})
		}
		_, err := f.Stage(t.Context(), entries, opts)
		must(t, err)
	}
	cited := []record.Reference{{ID: "t:1"}}
	stage(usual,
		record.Record{Key: "a", Title: "Newer", Updated: 5},
		record.Record{Key: "b", Title: "Whole", Venue: "Tides"},
		record.Record{Key: "c", Title: "Exported", Members: []string{"s:c"}, References: cited})
	stage(complete,
		record.Record{Key: "a", Title: "Older", Updated: 4},
		record.Record{Key: "b", Title: "Partial", Absent: record.FieldVenue},
		record.Record{Key: "c", Title: "Own"})
	equal(t, f.records(), []string{"s:a Newer", "s:b Partial", "s:c Own"})
	equal(t, []any{f.titled("Partial").Venue, f.titled("Own").References}, []any{"Tides", cited})
}

func TestTheSurvivorOfAClashGetsTheID(t *testing.T) {
	opts := IngestOptions{Complete: true, AllowShrink: true}
	f := newFolder(t)
	f.ingest(opts, "s.jsonl", plain("p1", "Nets"), plain("p1", "Ropes"))
	equal(t, f.ingest(opts, "s.jsonl", plain("p1", "Ropes")), Counts{Read: 1, Changed: 1, Deleted: 1})
	equal(t, f.records(), []string{"s:p1 Ropes"})

	// So does one of another table, which is not read again. An id that its file wrote with a tag stays.
	f = newFolder(t)
	east, west := opts, opts
	east.Table, west.Table = "east", "west"
	f.ingest(east, "east/s.jsonl", plain("p1", "Nets"), plain("p2", "Docks"), plain("p3", "Piers"))
	f.ingest(west, "west/s.jsonl", plain("p1", "Ropes"), plain("p2~0123abcd", "Locks"))
	f.ingest(east, "east/s.jsonl", plain("p3", "Piers"))
	equal(t, f.records(), []string{"s:p1 Ropes", "s:p2~0123abcd Locks", "s:p3 Piers"})
}

// At this size, time that grows with the square of the rows would outlast the test's deadline.
func TestAFileWhoseIDIsAlwaysTheSame(t *testing.T) {
	const rows = 20_000
	lines := []string{"id,title,authors"}
	for i := range rows / 2 {
		lines = append(lines, fmt.Sprintf("1,Tide %d,Pell", i), fmt.Sprintf("1,Editorial,Pell%d", i))
	}
	f := newFolder(t)
	equal(t, f.ingest(usual, "s.csv", lines...), Counts{Read: rows, Added: rows, Clashes: rows - 1})
	for _, opts := range []IngestOptions{usual, complete} {
		equal(t, f.ingest(opts, "s.csv", lines...), Counts{Read: rows, Unchanged: rows, Clashes: rows - 1})
	}
	equal(t, len(f.records()), rows)
}
