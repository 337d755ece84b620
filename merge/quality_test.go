package merge

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/citewalk/citewalk/fixtures/realdata"
	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/merge/internal/gold"
	"github.com/citewalk/citewalk/store"
)

// TestQuality scores whole builds on the gold sets. The floors are a little under what the
// shipped weights give, so that a change which loses accuracy fails.
func TestQuality(t *testing.T) {
	floors := map[string]struct{ precision, f1 float64 }{
		"dblp-acm":     {99.5, 98.8},
		"dblp-scholar": {95, 92.4},
		"citeseer":     {99, 98},
		"stroke":       {99.5, 99.5},
		"haematology":  {98.5, 92},
	}
	for _, set := range gold.Sets {
		t.Run(set.Name, func(t *testing.T) {
			dir := realdata.Path(t, "match/"+set.Name)
			c := newCorpus(t)
			for _, source := range set.Sources {
				c.ingestFile(filepath.Join(dir, source.File), store.IngestOptions{Curated: &source.Curated})
			}
			_, s := c.build()
			truth, err := gold.ReadPairs(dir)
			must(t, err)
			precision, recall, f1 := gold.Score(set.PairsIn(clusters(t, s)), truth)
			t.Logf("precision %.2f, recall %.2f, F1 %.2f", precision, recall, f1)
			if floor := floors[set.Name]; !(precision >= floor.precision && f1 >= floor.f1) {
				t.Errorf("want precision of at least %v and F1 of at least %v", floor.precision, floor.f1)
			}
		})
	}
}

// TestDistinctPapersStayApart strips two corpora of their identifiers and their
// curation. What is then joined is a worst case for false merges: related papers by
// the same people, with no volume or pages to tell them apart.
func TestDistinctPapersStayApart(t *testing.T) {
	for name, most := range map[string]int{"hepth": 165, "aan": 90} {
		t.Run(name, func(t *testing.T) {
			var records []plain
			must(t, ingest.ReadFile(t.Context(), realdata.Path(t, "graphs/"+name+".jsonl.gz"), ingest.Options{}, func(e ingest.Entry) error {
				r := e.Record
				records = append(records, plain{"id": fmt.Sprint(len(records)), "title": r.Title, "authors": r.Authors, "year": r.Year, "venue": r.Venue})
				return nil
			}))
			c := newCorpus(t)
			c.add(name, records...)
			summary, _ := c.build()
			t.Logf("%d of %d records joined", summary.Records-summary.Papers, summary.Records)
			if summary.Records-summary.Papers > most {
				t.Errorf("want at most %d", most)
			}
		})
	}
}
