package store

import (
	"os"
	"testing"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/snapshot"
)

// openStored opens a copy of a folder of testdata.
func openStored(t *testing.T, version string) folder {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("testdata/"+version)))
	return openFolder(t, dir)
}

// storedWalks is a record of testdata/inputs, without what version 1 did not keep.
var storedWalks = record.Record{
	Source: "made", Key: "a", Title: "Random Walks on Imaginary Graphs", Authors: []string{"Zoë Example", "Sample, Bo"},
	Year: 2001, Venue: "Journal of Examples", Volume: "7", Issue: "2", Pages: "73-76", DOIs: []string{"10.5555/walks"},
}

func walksWithAbstract() record.Record {
	r := storedWalks
	r.Date, r.Abstract = "2001-02-03", "A walker strays, and is called home."
	return r
}

// checkStored looks at what every version has.
func checkStored(t *testing.T, f folder, others ...string) {
	want := append([]string{
		"made:a " + storedWalks.Title, "made:b Citing Imaginary Work", "made:c A Paper Without Links", "made:e Walking Twice as Far",
		"other:x Random walks on imaginary graphs",
	}, others...)
	equal(t, f.untagged(), append(want, "made:d deleted", "links:made:e cites other:x"))
	equal(t, *f.titled("Citing Imaginary Work"), record.Record{
		Source: "made", Key: "b", Updated: 1577836800, Title: "Citing Imaginary Work", Year: 2005,
		References: []record.Reference{{ID: "a"}, {Title: "Lost", Year: 1999}},
	})
	equal(t, f.titled("A Paper Without Links").Retracted, true)

	g := f.open()
	must(t, g.Verify(t.Context()))
	equal(t, g.Manifest().Revision, f.staged().Revision)
	coverage, err := g.Coverage()
	must(t, err)
	equal(t, coverage, Coverage{[]SourceCoverage{{"made", 4}, {"other", 1 + len(others)}}, 2001, 2007})
	venues, err := g.Venues(t.Context(), 2001) // which these versions did not store
	must(t, err)
	equal(t, venues, []VenueYear{{"Journal of Examples", "Journal of Examples", "7", 1, 1, 1, 4, 73, 73 * 73}})
	found, err := g.Snapshot().Find("other:x")
	must(t, err)
	equal(t, []any{found[0].ID(), len(found[0].Members), g.Snapshot().Graph().Edges()}, []any{"made:a", 2, 2})
	finds(t, g, "zoe walks 2001", 0)
}

func TestVersion1OpensAndMigrates(t *testing.T) {
	f := openStored(t, "v1")
	unopened, err := ReadStaged(f.Dir())
	must(t, err)
	equal(t, unopened.Legacy, map[string]int{"made": 4, "other": 1})
	checkStored(t, f)
	equal(t, *f.titled(storedWalks.Title), storedWalks)
	equal(t, f.staged().Sources, []Source{{"links", 0, 1, false}, {"made", 4, 0, true}, {"other", 1, 0, false}})
	equal(t, f.db.State.Version, 1)

	// The same file again fills in what was not kept, and its table then owns the records.
	counts, err := f.Ingest(t.Context(), []string{"testdata/inputs/made.jsonl"}, IngestOptions{Table: "lab", Complete: true})
	must(t, err)
	equal(t, counts, Counts{Read: 4, Changed: 1, Unchanged: 3})
	equal(t, *f.titled(storedWalks.Title), walksWithAbstract())
	staged := f.staged()
	equal(t, []any{f.db.State.Version, staged.Legacy, staged.Tables}, []any{2, map[string]int{"other": 1}, map[string]map[string]int{"lab": {"made": 4}}})

	// Nobody knows which file gave a record of version 1, so another work does not replace it.
	f.ingest(usual, "other.jsonl", plain("x", "Knots"))
	equal(t, f.untagged()[4:6], []string{"other:x Random walks on imaginary graphs", "other:x~ Knots"})
	equal(t, f.publish(chain(4)).Previous, 1)
}

func TestVersion2Opens(t *testing.T) {
	f := openStored(t, "v2")
	checkStored(t, f, "other:x~ Knots in a Pretend Net")
	equal(t, *f.titled(storedWalks.Title), walksWithAbstract())
	equal(t, f.staged().Tables, map[string]map[string]int{"lab": {"made": 4}})
}

func TestVersion3Opens(t *testing.T) {
	f := openStored(t, "v3")
	g := f.open()
	must(t, g.Verify(t.Context()))
	s := g.Snapshot()
	equal(t, []int{s.Base().Len(), s.Len(), s.Graph().Edges()}, []int{34, 35, 4})
	texts, err := g.Text()
	must(t, err)
	for id, want := range map[string]string{"other:x": walksWithAbstract().Abstract, "night:z": "A walker stays out."} {
		found, err := s.Find(id)
		must(t, err)
		abstract, err := s.Abstract(found[0].Number)
		must(t, err)
		equal(t, abstract, want)
		equal(t, texts.Document(found[0].Number), texts.Analyze(found[0].Title, abstract, found[0].Authors))
	}
	finds(t, g, "walks by night", 34)
}

func TestVersion4Opens(t *testing.T) {
	f := openStored(t, "v4")
	equal(t, f.titled("Walks for All to Read").OpenCopy, "https://example.org/walks.pdf")
	g := f.open()
	must(t, g.Verify(t.Context()))
	found, err := g.Snapshot().Find("open:t")
	must(t, err)
	equal(t, g.Snapshot().IsAncillary(found[0].Number), true)
}

func TestVersionsRiseOnlyForRecordsThatNeedIt(t *testing.T) {
	f := openFolder(t, t.TempDir())
	f.ingest(usual, "s.jsonl", plain("a", "Knots"))
	f.publish(chain(3))
	equal(t, []int{f.db.State.Version, f.open().manifest.Version}, []int{2, 1})

	f.ingest(usual, "s.jsonl", `{"id": "b", "open_copy": "https://example.org/b.pdf"}`)
	d := chain(3)
	paper := d.Contents.Paper
	d.Contents.Paper = func(number int) (*snapshot.Paper, []uint32, error) {
		p, terms, err := paper(number)
		p.Type = record.Dataset
		return p, terms, err
	}
	f.publish(d)
	equal(t, []int{f.db.State.Version, f.open().manifest.Version}, []int{3, 2})
}
