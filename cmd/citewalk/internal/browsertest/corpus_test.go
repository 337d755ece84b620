package browsertest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"testing"

	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

const (
	markupTitle = `<script>window.ran = true</script><img src=x onerror="window.ran = true"> in Titles`
	twinTitle   = "Notes on Twin Lattices"
	taggedTitle = "<i>Apis</i> &amp; Bombus"
	plainTitle  = "Apis & Bombus"
	// markupAbstract becomes a tag once its entities are resolved.
	markupAbstract = `&lt;img src=x onerror="window.ran = true"&gt;`
	plainAbstract  = `<img src=x onerror="window.ran = true">`
	openCopy       = `https://example.org/bees.pdf?"><b>`
	// chains is more than the seeds that the map usually has.
	chains = 24
)

// corpus returns the records of the source "t": p0 to p89, three to a year and each citing a
// few earlier ones, the bees, the chains, and the odd papers that the tests name.
func corpus() []map[string]any {
	topics := []string{"Walks", "Sketches", "Matchings", "Codes", "Tilings", "Queues", "Sieves", "Braids", "Flows"}
	kinds := []string{"Lazy", "Sparse", "Greedy", "Hidden", "Mirrored", "Frozen", "Nested", "Noisy", "Folded", "Slow"}
	names := []string{"Ash", "Quillfeather", "Marrowby", "Wrenfield-Bellegrive", "Oo", "Ravensmoor", "Thistledown"}
	var records []map[string]any
	for i := range 90 {
		references := []string{}
		for _, back := range []int{3, 4 + i%5, 11 + i%7, 30} {
			if back <= i {
				references = append(references, fmt.Sprint("p", i-back))
			}
		}
		records = append(records, map[string]any{
			"id": fmt.Sprint("p", i), "title": kinds[i%10] + " " + topics[i%9] + " Revisited", "year": 1990 + i/3,
			"authors": []string{"Ada " + names[i%7]}, "venue": "Journal of " + topics[i%4], "references": references,
		})
	}
	records = append(records, beePapers()...)
	records = append(records, chainPapers()...)
	return append(records,
		map[string]any{"id": "stem", "title": "A Stem with One Leaf", "year": 2003},
		map[string]any{
			"id": "tagged", "title": taggedTitle, "venue": "Hives &amp; Nests", "year": 2004, "references": []string{"stem"},
			"open_copy": openCopy,
		},
		map[string]any{"id": "twin1", "title": twinTitle, "authors": []string{"Ida Fernsby"}, "year": 2001, "references": []string{"p20"}},
		map[string]any{"id": "twin2", "title": twinTitle, "authors": []string{"Leo Hartwhistle"}, "year": 2012, "references": []string{"p50"}},
		map[string]any{"id": "alone", "title": "An Island of One Paper", "year": 2005},
		map[string]any{"id": "root", "title": "The Root of a Small Tree", "year": 2003, "url": "https://example.org/root"},
		map[string]any{
			"id": "markup", "title": markupTitle, "authors": []string{"<b>Bold</b>"}, "venue": "<i>Slanted</i>",
			"retracted": true, "references": []string{"root"},
		},
	)
}

// beePapers returns bee0 to bee29, a second field in which each paper cites the three before it.
func beePapers() (records []map[string]any) {
	habits := []string{"Foraging", "Dancing", "Swarming", "Wintering", "Nursing", "Grooming"}
	places := []string{"Orchards", "Meadows", "Cities", "Marshes", "Dunes"}
	for i := range 30 {
		references := []string{}
		for j := max(0, i-3); j < i; j++ {
			references = append(references, fmt.Sprint("bee", j))
		}
		records = append(records, map[string]any{
			"id": fmt.Sprint("bee", i), "title": "Honeybee " + habits[i%6] + " in " + places[i%5], "year": 1990 + i,
			"authors": []string{"Bo Cloverdale"}, "venue": "Apiary Letters", "references": references,
		})
	}
	return records
}

// chainPapers returns separate chains of three papers, in which chainN.2 cites chainN.1, and that cites chainN.0.
func chainPapers() (records []map[string]any) {
	for i := range chains {
		references := []string{}
		for j := range 3 {
			id := fmt.Sprintf("chain%d.%d", i, j)
			title := fmt.Sprintf("Link %d of Chain %d", j, 100+i)
			records = append(records, map[string]any{"id": id, "title": title, "year": 2000 + j, "references": references})
			references = []string{id}
		}
	}
	return records
}

// anthology returns the records of the source "acl": made-up papers with ids like the ACL
// Anthology's. Three are from one conference under three names, and cite the fourth.
func anthology() []map[string]any {
	cited := []string{"J93-1901"}
	return []map[string]any{
		{"id": "J93-1901", "title": "A Treebank of Whistles", "year": 1993, "venue": "Computational Linguistics"},
		{"id": "C96-1901", "title": "Parsing Whistled Speech", "year": 1996, "venue": "COLING", "references": cited},
		{"id": "C00-1901", "title": "Tagging Hummed Questions", "year": 2000, "venue": "International Conference on Computational Linguistics", "references": cited},
		{"id": "C02-1901", "title": "Aligning Yodelled Verse", "year": 2002, "venue": "COLING 2002", "references": cited},
	}
}

// preprints returns a corpus without citations: n0 to n23, one a month from January 2023.
// The even ones are on glaciers, and the odd ones on sourdough.
func preprints() (records []map[string]any) {
	subjects := []string{"Glacier Meltwater", "Sourdough Fermentation"}
	places := []string{"Norway", "Chile", "Nepal", "Alaska", "Iceland", "Peru"}
	seasons := []string{"Spring", "Summer", "Autumn", "Winter"}
	for i := range 24 {
		subject := subjects[i%2]
		records = append(records, map[string]any{
			"id": fmt.Sprint("n", i), "title": fmt.Sprintf("%s of %s in %s", subject, places[i/4], seasons[i%4]),
			"year": 2023 + i/12, "date": fmt.Sprintf("%d-%02d-15", 2023+i/12, 1+i%12), "abstract": subject + " " + markupAbstract,
		})
	}
	return records
}

func writeRecords(t *testing.T, name string, records []map[string]any) string {
	var text bytes.Buffer
	for _, r := range records {
		must(t, json.NewEncoder(&text).Encode(r))
	}
	return writeFile(t, name, text.String())
}

func buildCorpus(t *testing.T, files []string) (dir string) {
	dir = t.TempDir()
	w, err := store.OpenWriter(dir)
	must(t, err)
	_, err = w.Ingest(t.Context(), files, store.IngestOptions{Curated: new(true), Strict: true})
	if err == nil {
		_, err = merge.Build(t.Context(), w, merge.Options{})
	}
	must(t, errors.Join(err, w.Close()))
	return dir
}
