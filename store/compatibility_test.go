package store

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/snapshot"
)

var update = flag.Bool("update", false, "write testdata/v1 anew; never once version 1 is released")

const v1 = "testdata/v1"

// The records of testdata/v1 are made up.
var (
	v1Walks = record.Record{
		Source: "made", Key: "a", Title: "Random Walks on Imaginary Graphs", Authors: []string{"Zoë Example", "Sample, Bo"},
		Year: 2001, Venue: "Journal of Examples", Volume: "7", Issue: "2", Pages: "73-76", DOIs: []string{"10.5555/walks"},
	}
	v1Citing = record.Record{Source: "made", Key: "b", Title: "Citing Imaginary Work", Year: 2005}
	v1Alone  = record.Record{Source: "made", Key: "c", Title: "A Paper Without Links"}
	v1Twin   = record.Record{Source: "other", Key: "x", Title: "Random walks on imaginary graphs"}

	v1Papers = []*snapshot.Paper{
		{Number: 0, Record: v1Walks, Members: []snapshot.Member{{Record: v1Walks, Curated: true}, {Record: v1Twin, Namesakes: 1}}},
		{Number: 1, Record: v1Citing, Members: []snapshot.Member{{Record: v1Citing, Curated: true}}},
		{Number: 2, Record: v1Alone, Members: []snapshot.Member{{Record: v1Alone, Curated: true}}},
	}
	v1Lines = []string{
		`{"id":"a","title":"Random Walks on Imaginary Graphs","authors":["Zoë Example","Sample, Bo"],"year":2001,` +
			`"venue":"Journal of Examples","volume":"7","issue":"2","pages":"73-76","doi":"10.5555/walks"}`,
		`{"id":"b","title":"Citing Imaginary Work","year":2005,"updated":"2020-01-01","references":["a",{"title":"Lost","year":1999}]}`,
		plain("c", v1Alone.Title),
		deletion("d", 2),
	}
)

func writeV1(t *testing.T) {
	must(t, os.RemoveAll(v1))
	f := openFolder(t, v1)
	f.ingest(IngestOptions{Curated: new(true)}, "made.jsonl", v1Lines...)
	f.ingest(usual, "other.jsonl", plain("x", v1Twin.Title))
	f.ingest(usual, "other.csv", "citing,cited", "made:b,x")
	f.publish(Draft{Revision: f.staged().Revision, Contents: snapshot.Contents{
		Papers:    len(v1Papers),
		Paper:     func(i int) (*snapshot.Paper, []uint32, error) { return v1Papers[i], []uint32{7, uint32(100 + i)}, nil },
		Citations: []snapshot.Citation{snapshot.Cite(1, 0)},
	}})
	must(t, f.Close())
	// Badger makes this megabyte of zeros anew.
	must(t, os.Remove(filepath.Join(v1, stagingDir, "DISCARD")))
	must(t, os.Remove(filepath.Join(v1, lockFile)))
}

func TestVersion1StillOpens(t *testing.T) {
	if *update {
		writeV1(t)
	}
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(v1)))
	f := openFolder(t, dir)

	equal(t, f.staged().Sources, []Source{{"made", 3, 0, true}, {"other", 1, 1, false}})
	equal(t, f.records(), []string{
		"made:a " + v1Walks.Title, "made:b " + v1Citing.Title, "made:c " + v1Alone.Title, "other:x " + v1Twin.Title,
		"made:d deleted", "other:made:b cites x",
	})
	records, err := f.Records(t.Context(), nil)
	must(t, err)
	defer records.Close()
	citing := v1Citing
	citing.Updated, citing.References = 1577836800, []record.Reference{{ID: "a"}, {Title: "Lost", Year: 1999}}
	for i, want := range []record.Record{v1Walks, citing} {
		got, err := records.Get(i)
		must(t, err)
		equal(t, *got, want)
	}

	g := f.open()
	must(t, g.Verify(t.Context()))
	equal(t, g.Manifest().Revision, f.staged().Revision)
	coverage, err := g.Coverage()
	must(t, err)
	equal(t, coverage, Coverage{[]SourceCoverage{{"made", 3}, {"other", 1}}, 2001, 2005})
	s := g.Snapshot()
	for i, id := range []string{"other:x", "made:b", "made:c"} {
		found, err := s.Find(id)
		must(t, err)
		equal(t, found, v1Papers[i:i+1])
	}
	v, _ := s.Graph().Vertex(1)
	links, references := s.Graph().Links(v, nil)
	equal(t, []int{len(links), references, s.Graph().Paper(links[0])}, []int{1, 1, 0})
	equal(t, s.Postings(7, nil), []uint32{0, 1, 2})
	finds(t, g, "zoe walks 2001", 0)

	equal(t, f.ingest(usual, "made.jsonl", plain("e", "Later")), Counts{Read: 1, Added: 1})
	equal(t, f.publish(chain(3)).Previous, 1)
}
