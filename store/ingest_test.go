package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/ingest/record"
)

// A tester is a *testing.T or a *rapid.T.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func equal[T any](t tester, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("-want +got:\n%s", diff)
	}
}

func fails(t tester, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Fatalf("got error %v, want one with %q", err, text)
	}
}

// A folder is a data folder under test.
type folder struct {
	*Writer
	t *testing.T
	// inputs is the folder of the files that it ingests.
	inputs string
}

func openFolder(t *testing.T, dir string) folder {
	t.Helper()
	w, err := OpenWriter(dir)
	must(t, err)
	t.Cleanup(func() { must(t, w.Close()) })
	return folder{w, t, t.TempDir()}
}

func newFolder(t *testing.T) folder { return openFolder(t, t.TempDir()) }

func (f folder) file(name string, lines ...string) string {
	path := filepath.Join(f.inputs, name)
	must(f.t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(f.t, os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o666))
	return path
}

func (f folder) try(opts IngestOptions, name string, lines ...string) (Counts, error) {
	return f.Ingest(f.t.Context(), []string{f.file(name, lines...)}, opts)
}

func (f folder) ingest(opts IngestOptions, name string, lines ...string) Counts {
	f.t.Helper()
	counts, err := f.try(opts, name, lines...)
	must(f.t, err)
	return counts
}

func (f folder) staged() Staged {
	f.t.Helper()
	staged, err := f.Staged()
	must(f.t, err)
	return staged
}

// records describes everything in staging, in the order of Records.
func (f folder) records() (list []string) {
	f.t.Helper()
	records, err := f.Records(f.t.Context(), nil)
	must(f.t, err)
	defer records.Close()
	for i := range records.Len() {
		r, err := records.Get(i)
		must(f.t, err)
		equal(f.t, i < records.Publications(), r.Kind == record.Publication)
		list = append(list, summarise(r))
	}
	return list
}

func summarise(r *record.Record) string {
	switch r.Kind {
	case record.Deletion:
		return r.ID() + " deleted"
	case record.Link:
		return r.ID() + " cites " + r.References[0].ID
	}
	return r.ID() + " " + r.Title
}

func plain(id, title string) string { return fmt.Sprintf(`{"id":%q,"title":%q}`, id, title) }

func dated(id, title string, day int) string {
	return fmt.Sprintf(`{"id":%q,"title":%q,"updated":"2020-01-%02d"}`, id, title, day)
}

func deletion(id string, day int) string {
	return fmt.Sprintf(`{"id":%q,"deleted":true,"updated":"2020-01-%02d"}`, id, day)
}

func many(n int) (lines []string) {
	for i := range n {
		lines = append(lines, plain(fmt.Sprint("p", i), "Title"))
	}
	return lines
}

var (
	usual    = IngestOptions{}
	complete = IngestOptions{Complete: true}
	shrink   = IngestOptions{AllowShrink: true}
)

const brokenLine = `{"id":"p0","title":"Title","year":"soon"}`

func TestCounts(t *testing.T) {
	f := newFolder(t)
	equal(t, f.ingest(usual, "s.jsonl", plain("b", "B"), plain("a", "A")), Counts{Read: 2, Added: 2})
	var warning error
	counts := f.ingest(IngestOptions{Warn: func(err error) { warning = err }}, "s.jsonl",
		plain("a", "A"), plain("b", "New"), brokenLine, plain("c", "C"))
	equal(t, counts, Counts{Read: 3, Added: 1, Changed: 1, Unchanged: 1, Skipped: 1})
	fails(t, warning, "s.jsonl:3: record p0")
	equal(t, f.records(), []string{"s:a A", "s:b New", "s:c C"})
	saved, err := ReadStaged(f.Dir())
	must(t, err)
	equal(t, saved, f.staged())
	equal(t, saved.Sources, []Source{{Name: "s", Records: 3}})
}

func TestIngestingAgainChangesNothing(t *testing.T) {
	f := newFolder(t)
	lines := []string{plain("a", "Last: the first draft"), plain("b", "B"), plain("a", "Last"), deletion("c", 1)}
	equal(t, f.ingest(usual, "s.jsonl", lines...), Counts{Read: 3, Added: 2, Unchanged: 1, Repeated: 1})
	before := f.staged()
	for _, opts := range []IngestOptions{usual, complete} {
		equal(t, f.ingest(opts, "s.jsonl", lines...), Counts{Read: 3, Unchanged: 3, Repeated: 1})
		equal(t, f.staged(), before)
	}
	equal(t, f.records(), []string{"s:a Last", "s:b B", "s:c deleted"})
}

func TestOlderNeverOverwritesNewer(t *testing.T) {
	f := newFolder(t)
	f.ingest(usual, "s.jsonl", dated("a", "Newer", 5), dated("a", "Older", 4))
	equal(t, f.ingest(usual, "s.jsonl", dated("a", "Older", 4)), Counts{Read: 1, Unchanged: 1})
	equal(t, f.ingest(usual, "s.jsonl", deletion("a", 4)), Counts{})
	equal(t, f.records(), []string{"s:a Newer"})
}

func TestTombstoneKeepsAnOldDumpFromRevivingARecord(t *testing.T) {
	f := newFolder(t)
	f.ingest(usual, "s.jsonl", dated("a", "A", 1), plain("b", "B"))
	equal(t, f.ingest(shrink, "s.jsonl", deletion("a", 2)), Counts{Deleted: 1})
	equal(t, f.ingest(usual, "s.jsonl", dated("a", "A", 1)), Counts{Read: 1, Unchanged: 1})
	equal(t, f.records(), []string{"s:b B", "s:a deleted"})
	equal(t, f.ingest(usual, "s.jsonl", dated("a", "Back", 3)), Counts{Read: 1, Added: 1})
}

func TestComplete(t *testing.T) {
	rest := many(20)[1:]
	for _, c := range []struct {
		name    string
		lines   []string
		left    int
		problem string
	}{
		{"absent record is removed", rest, 19, ""},
		{"skipped record is spared", append([]string{brokenLine}, rest[1:]...), 19, ""},
		{"skipped record without an id spares all", append([]string{`{"title":"T","year":"soon"}`}, rest...), 20, ""},
		{"truncated file deletes nothing", append(many(19), deletion("p19", 1), `{"id":"p`), 20, "s.jsonl"},
		{"a tenth may go", many(18), 18, ""},
		{"over a tenth may not", append(many(17), plain("new", "New")), 20, "3 of the 20 records of s"},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := newFolder(t)
			// These names sort on both sides of "s:".
			for _, source := range []string{"s", "s2", "sa"} {
				f.ingest(usual, source+".jsonl", many(20)...)
			}
			counts, err := f.try(complete, "s.jsonl", c.lines...)
			if c.problem == "" {
				must(t, err)
			} else {
				fails(t, err, c.problem)
			}
			equal(t, counts.Deleted, 20-c.left)
			equal(t, f.staged().Sources, []Source{{Name: "s", Records: c.left}, {Name: "s2", Records: 20}, {Name: "sa", Records: 20}})
			equal(t, len(f.records()), 40+c.left)
		})
	}
}

func TestFailedFileSparesTheSourceButNotTheOtherFiles(t *testing.T) {
	f := newFolder(t)
	f.ingest(usual, "s.jsonl", many(20)...)
	paths := []string{filepath.Join(t.TempDir(), "absent"), f.file("s.jsonl", plain("new", "New"))}
	counts, err := f.Ingest(t.Context(), paths, IngestOptions{Complete: true, AllowShrink: true})
	equal(t, errors.Is(err, os.ErrNotExist), true)
	equal(t, counts, Counts{Read: 1, Added: 1})
}

func TestShrinkGuardCoversDeletions(t *testing.T) {
	f := newFolder(t)
	f.ingest(usual, "s.jsonl", many(5)...)
	before := f.staged()
	_, err := f.try(usual, "s.jsonl", deletion("p0", 1))
	equal(t, errors.Is(err, ErrShrink), true)
	equal(t, f.staged(), before)
	equal(t, f.ingest(shrink, "s.jsonl", deletion("p0", 1)), Counts{Deleted: 1})
}

func TestStrictStagesNothing(t *testing.T) {
	f := newFolder(t)
	_, err := f.try(IngestOptions{Strict: true}, "s.jsonl", plain("a", "A"), brokenLine)
	fails(t, err, "s.jsonl:2")
	_, err = f.Staged()
	equal(t, errors.Is(err, ErrNoRecords), true)
}

func TestCuratedIsRemembered(t *testing.T) {
	f := newFolder(t)
	f.ingest(usual, "dblp.jsonl", plain("a", "A"))
	f.ingest(usual, "s.jsonl", plain("a", "A"))
	before := f.staged().Revision
	f.ingest(IngestOptions{Curated: new(true)}, "s.jsonl", plain("a", "A"))
	equal(t, f.staged().Revision == before, false)
	must(t, f.Close())

	f = openFolder(t, f.Dir())
	f.ingest(usual, "s.jsonl", plain("b", "B"))
	equal(t, f.staged().Sources, []Source{{"dblp", 1, 0, true}, {"s", 2, 0, true}})
	f.ingest(IngestOptions{Curated: new(false)}, "dblp.jsonl", plain("a", "A"))
	equal(t, f.staged().Sources, []Source{{"dblp", 1, 0, false}, {"s", 2, 0, true}})
}

func TestLinks(t *testing.T) {
	f := newFolder(t)
	papers := f.file("s.jsonl", plain("a", "A"))
	counts, err := f.Ingest(t.Context(), []string{papers, f.file("s.csv", "citing,cited", "a,b", "a,c", "a,b")}, usual)
	must(t, err)
	equal(t, counts, Counts{Read: 4, Added: 3, Unchanged: 1, Repeated: 1, Links: 3})
	equal(t, f.records(), []string{"s:a A", "s:a cites b", "s:a cites c"})

	_, err = f.Ingest(t.Context(), []string{papers, f.file("s.csv", "citing,cited", "a,c")}, IngestOptions{Complete: true, AllowShrink: true})
	must(t, err)
	equal(t, f.records(), []string{"s:a A", "s:a cites c"})
	equal(t, f.staged().Sources, []Source{{Name: "s", Records: 1, Links: 1}})
}

func TestLockNamesItsHolder(t *testing.T) {
	f := newFolder(t)
	_, err := OpenWriter(f.Dir())
	equal(t, errors.Is(err, ErrLocked), true)
	fails(t, err, fmt.Sprintf("process %d on ", os.Getpid()))
	must(t, f.Close())
	openFolder(t, f.Dir())
}

func TestWriterLeavesTheUsersFilesAlone(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"work", "tmp"} {
		must(t, os.MkdirAll(filepath.Join(dir, name, "thesis"), 0o777))
	}
	must(t, openFolder(t, dir).Close())
	left, err := filepath.Glob(filepath.Join(dir, "*", "thesis"))
	must(t, err)
	equal(t, len(left), 2)
}
