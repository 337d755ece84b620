package merge

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/fixtures/realdata"
	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/snapshot"
)

var listErrors = flag.Bool("errors", false, "list each pair on which TestQuality and its gold set disagree")

// TestQuality scores the merger on the gold sets. The floors are a little under the
// figures in docs/merging.md, so that a change which loses accuracy fails.
func TestQuality(t *testing.T) {
	for _, set := range []struct {
		name           string
		files, curated []string
		precision, f1  float64
	}{
		{"dblp-acm", []string{"dblp.csv", "acm.csv"}, []string{"dblp.csv", "acm.csv"}, 99.5, 98.7},
		{"dblp-scholar", []string{"dblp.csv", "scholar.csv.gz"}, []string{"dblp.csv"}, 95, 92},
		{"citeseer", []string{"cites.jsonl.gz"}, nil, 99, 95},
		{"stroke", []string{"search.jsonl.gz"}, nil, 99.5, 99.5},
		{"haematology", []string{"search.jsonl.gz"}, nil, 98.5, 92},
	} {
		t.Run(set.name, func(t *testing.T) {
			dir := realdata.Path(t, "match/"+set.name)
			c := newCorpus(t)
			for _, file := range set.files {
				c.ingestFile(filepath.Join(dir, file), store.IngestOptions{Curated: new(slices.Contains(set.curated, file))})
			}
			_, s := c.build()
			found, gold := pairsOf(clusters(t, s), len(set.files) > 1), readGold(t, filepath.Join(dir, "gold.tsv"))
			right := 0
			for p := range found {
				if gold[p] {
					right++
				}
			}
			precision, recall := 100*float64(right)/float64(len(found)), 100*float64(right)/float64(len(gold))
			f1 := 2 * precision * recall / (precision + recall)
			t.Logf("precision %.2f, recall %.2f, F1 %.2f", precision, recall, f1)
			if !(precision >= set.precision && f1 >= set.f1) {
				t.Errorf("want precision of at least %v and F1 of at least %v", set.precision, set.f1)
			}
			if *listErrors {
				list(t, s, "false", found, gold)
				list(t, s, "missed", gold, found)
			}
		})
	}
}

type pair [2]string

func newPair(a, b string) pair { return pair{min(a, b), max(a, b)} }

func pairsOf(clusters [][]string, acrossSources bool) map[pair]bool {
	source := func(id string) string { return id[:strings.IndexByte(id, ':')] }
	pairs := map[pair]bool{}
	for _, ids := range clusters {
		for i, a := range ids {
			for _, b := range ids[:i] {
				if !acrossSources || source(a) != source(b) {
					pairs[newPair(a, b)] = true
				}
			}
		}
	}
	return pairs
}

func readGold(t *testing.T, path string) map[pair]bool {
	text, err := os.ReadFile(path)
	must(t, err)
	gold := map[pair]bool{}
	for line := range strings.Lines(string(text)) {
		a, b, _ := strings.Cut(strings.TrimSpace(line), "\t")
		gold[newPair(a, b)] = true
	}
	return gold
}

// list prints the pairs that except lacks, with the evidence.
func list(t *testing.T, s *snapshot.Snapshot, label string, pairs, except map[pair]bool) {
	var lines []string
	for p := range pairs {
		if except[p] {
			continue
		}
		var profiles []*match.Profile
		text := ""
		for _, id := range p {
			papers, err := s.Find(id)
			must(t, err)
			for _, paper := range papers {
				m := &paper.Members[slices.IndexFunc(paper.Members, func(m snapshot.Member) bool { return m.ID() == id })]
				profiles = append(profiles, rule.ProfileOf(m))
				text += fmt.Sprintf("  %s|%s|%d|%.60s|%s|%s\n", m.Title, strings.Join(m.Authors[:min(4, len(m.Authors))], ";"), m.Year, m.Venue, m.Volume, m.Pages)
			}
		}
		if len(profiles) == 2 {
			v := match.Explain(profiles[0], profiles[1])
			lines = append(lines, fmt.Sprintf("%s  %s %d %s %v\n", text, label, v.Score, v.Veto, v.Evidence))
		}
	}
	slices.Sort(lines)
	fmt.Print(strings.Join(lines, ""))
}

// TestDistinctPapersStayApart strips two corpora of their identifiers and their
// curation. What is then joined is a worst case for false merges: related papers by
// the same people, with no volume or pages to tell them apart.
func TestDistinctPapersStayApart(t *testing.T) {
	for name, most := range map[string]int{"hepth": 200, "aan": 90} {
		t.Run(name, func(t *testing.T) {
			var records []plain
			must(t, ingest.ReadFile(t.Context(), realdata.Path(t, "graphs/"+name+".jsonl.gz"), ingest.Options{}, func(e ingest.Entry) error {
				r := e.Record
				records = append(records, plain{"id": fmt.Sprint(len(records)), "title": r.Title, "authors": r.Authors, "year": r.Year, "venue": r.Venue})
				return nil
			}))
			c := newCorpus(t)
			c.add(name, records...)
			summary, s := c.build()
			t.Logf("%d of %d records joined", summary.Records-summary.Papers, summary.Records)
			if summary.Records-summary.Papers > most {
				t.Errorf("want at most %d", most)
			}
			if *listErrors {
				list(t, s, "false", pairsOf(clusters(t, s), false), nil)
			}
		})
	}
}
