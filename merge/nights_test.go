package merge

import (
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store"
)

var (
	nightSeed  = flag.Uint64("night-seed", 1, "the seed of TestAHundredNights")
	checkEvery = flag.Int("night-checks", 4, "every how many nights it compares with a full build")
)

// Twins are two data folders that get the same records. One is built as it would be each night,
// and the other in full.
type twins struct {
	t             *testing.T
	random        *rand.Rand
	nightly, full corpus
	inputs        string
}

// quietRecords is how many records seldom match another. They keep a night's share small.
const quietRecords = 600

func newTwins(t *testing.T, seed uint64) *twins {
	w := &twins{t, rand.New(rand.NewPCG(seed, 18)), newCorpus(t), newCorpus(t), t.TempDir()}
	var quiet []plain
	for n := range quietRecords {
		quiet = append(quiet, w.quietRecord(2*n))
	}
	w.add("openalex", quiet...)
	for _, source := range []string{"dblp", "citeseer", "s"} {
		var records []plain
		for n := range 14 {
			records = append(records, randomRecord(w.random, fmt.Sprint(n)))
		}
		w.add(source, records...)
	}
	w.build()
	return w
}

func (w *twins) quietID() string { return fmt.Sprint("W", 100+w.random.IntN(2*quietRecords)) }

// quietTitle has words that are near to being well known, and near to each other in spelling.
func quietTitle(n int) string {
	return fmt.Sprintf("Uptake of %s by %c%c%cweed", []string{"nitrate", "nitrite", "salt"}[min(n%150, 2)], 'a'+n%26, 'a'+n/26%26, 'a'+n%7)
}

func (w *twins) quietRecord(n int) plain {
	r := plain{
		"id": fmt.Sprint("W", 100+n), "title": quietTitle(n), "year": 1990 + w.random.IntN(30), "doi": fmt.Sprint("10.5555/q", n),
		"authors": []string{fmt.Sprintf("Ann %c%cson", 'A'+n%26, 'a'+n%23)}, "abstract": fmt.Sprint("Kelp k", w.random.IntN(300), "x"),
	}
	if w.random.IntN(2) == 0 {
		r["references"] = []any{w.quietID(), "dblp:3", plain{"title": quietTitle(w.random.IntN(2 * quietRecords))}}
	}
	return r
}

func (w *twins) add(source string, records ...plain) {
	w.t.Helper()
	for _, c := range []corpus{w.nightly, w.full} {
		c.ingest(store.IngestOptions{Source: source, AllowShrink: true}, records...)
	}
}

func (w *twins) addFile(name, text string, opts store.IngestOptions) {
	w.t.Helper()
	path := filepath.Join(w.inputs, name)
	must(w.t, os.WriteFile(path, []byte(text), 0o666))
	opts.AllowShrink = true
	w.nightly.ingestFile(path, opts)
	w.full.ingestFile(path, opts)
}

func (w *twins) correct(text string) {
	for _, c := range []corpus{w.nightly, w.full} {
		must(w.t, os.WriteFile(correctionsPath(c.Dir()), []byte(text), 0o666))
	}
}

// change makes one change of a random kind.
func (w *twins) change() {
	source, id := []string{"dblp", "citeseer", "s"}[w.random.IntN(3)], fmt.Sprint(w.random.IntN(20))
	switch w.random.IntN(12) {
	case 0, 1, 2:
		w.add(source, randomRecord(w.random, id))
	case 3:
		w.add(source, plain{"id": id, "deleted": true})
	case 4, 5:
		w.add("openalex", w.quietRecord(w.random.IntN(2*quietRecords)))
	case 6:
		w.add("openalex", plain{"id": w.quietID(), "deleted": true})
	case 7:
		w.add("s", with(w.quietRecord(w.random.IntN(2*quietRecords)), "doi", nil)) // likely a copy of another
	case 8:
		w.addFile("merged.csv", fmt.Sprintf("merge_date,id,merge_into_id\n2022-01-01,%s,%s\n", w.quietID(), w.quietID()), store.IngestOptions{})
	case 9:
		w.addFile("edges.csv", fmt.Sprintf("citing,cited\n%s,%s\n", w.quietID(), w.quietID()), store.IngestOptions{})
	case 10:
		const notice = `{"DOI": "10.5555/notice%d", "title": ["Retraction"], "update-to": [{"DOI": "10.5555/q%d", "type": "retraction"}]}`
		w.addFile("notice.json", fmt.Sprintf(notice, w.random.IntN(3), 2*w.random.IntN(quietRecords)), store.IngestOptions{Format: "crossref"})
	case 11:
		w.correct(fmt.Sprintf("same s:%s openalex:%s\ndifferent dblp:%d citeseer:%d\n", id, w.quietID(), w.random.IntN(14), w.random.IntN(14)))
	}
}

func buildAndOpen(c corpus, opts Options) (Summary, *store.Generation) {
	c.t.Helper()
	summary, err := Build(c.t.Context(), c.Writer, opts)
	must(c.t, err)
	g, err := store.Open(c.Dir())
	must(c.t, err)
	return summary, g
}

// build builds the nightly folder, and reports whether its snapshot is an overlay.
func (w *twins) build() (overlay bool) {
	w.t.Helper()
	_, g := buildAndOpen(w.nightly, Options{Verify: true, AllowShrink: true})
	defer g.Close()
	return g.Snapshot().Base() != nil
}

// compare fails unless the nightly folder, once built, answers as a full build does.
func (w *twins) compare(when string) {
	w.t.Helper()
	got := answersOf(w.nightly, Options{AllowShrink: true})
	want := answersOf(w.full, Options{AllowShrink: true, Full: true})
	for _, question := range slices.Sorted(maps.Keys(want)) {
		if !reflect.DeepEqual(got[question], want[question]) {
			w.t.Fatalf("%s: %s is %+v, and in a full build %+v", when, question, got[question], want[question])
		}
	}
}

// answersOf builds a folder, and returns all that a query can learn from it but by Search.
func answersOf(c corpus, opts Options) map[string]any {
	summary, g := buildAndOpen(c, opts)
	defer g.Close()
	summary.Generation, summary.UpToDate, summary.Compared = 0, false, 0
	coverage, err := g.Coverage()
	must(c.t, err)
	texts, err := g.Text()
	must(c.t, err)
	answers := map[string]any{"the summary": summary, "the coverage": coverage}
	s, graph := g.Snapshot(), g.Snapshot().Graph()
	for p, err := range s.Papers() {
		must(c.t, err)
		p.Abstract, err = s.Abstract(p.Number)
		must(c.t, err)
		date, err := s.Date(p.Number)
		must(c.t, err)
		answers["paper "+p.ID()] = []any{*p, date}
		if key := fmt.Sprint("the venues of ", p.Year); answers[key] == nil {
			venues, err := g.Venues(c.t.Context(), p.Year)
			must(c.t, err)
			rows := map[store.VenueYear]bool{}
			for _, row := range venues {
				rows[row] = true
			}
			answers[key] = rows
		}
		if v, linked := graph.Vertex(p.Number); linked {
			links, references := graph.Links(v, nil)
			answers["the vertex of "+p.ID()] = []any{v, links, references, graph.Year(v)}
		}
		for _, id := range slices.Concat(memberIDs(p), p.SameAs, []string{"doi:10.5555/1"}) {
			answers["what finds "+id], err = s.Find(id)
			must(c.t, err)
		}
		for _, term := range rule.ProfileOf(&p.Members[0]).Terms(nil) {
			answers[fmt.Sprint("term ", term)] = []any{s.Frequency(term), s.Postings(term, nil)}
		}
		document := texts.Document(p.Number)
		answers["the text of "+p.ID()] = document
		if p.Number%50 == 0 {
			answers["what is like "+p.ID()] = maps.Collect(texts.Search(document.Words, 500))
		}
	}
	return answers
}

// folderSize counts a file that has several names once.
func folderSize(t *testing.T, dir string) (size int64) {
	var seen []fs.FileInfo
	must(t, filepath.WalkDir(dir, func(_ string, e fs.DirEntry, err error) error {
		must(t, err)
		info, err := e.Info()
		must(t, err)
		if !e.IsDir() && !slices.ContainsFunc(seen, func(other fs.FileInfo) bool { return os.SameFile(info, other) }) {
			seen = append(seen, info)
			size += info.Size()
		}
		return nil
	}))
	return size
}

func TestAHundredNights(t *testing.T) {
	w := newTwins(t, *nightSeed)
	generations := filepath.Join(w.nightly.Dir(), "generations")
	first := folderSize(t, generations)
	overlays, largest := 0, first
	const nights = 100
	for night := 1; night <= nights; night++ {
		for range 3 {
			w.change()
		}
		if w.build() {
			overlays++
		}
		if night%*checkEvery == 0 || night == nights {
			w.compare(fmt.Sprint("night ", night))
		}
		largest = max(largest, folderSize(t, generations))
	}
	t.Logf("%d overlays; the generations took %d bytes at first, and %d at most", overlays, first, largest)
	if overlays < 80 || overlays == nights {
		t.Errorf("%d of %d nights wrote an overlay", overlays, nights)
	}
	// The kept generations span two bases at most. A part of the search index takes 70 KB
	// however little it holds, and up to 31 gather.
	if limit := 3*first + 33*70<<10; largest > limit {
		t.Errorf("the generations grew from %d bytes to %d", first, largest)
	}
}

func TestABuildWritesNoSketches(t *testing.T) {
	w := newTwins(t, 1)
	w.add("openalex", w.quietRecord(quietRecords+1))
	_, g := buildAndOpen(w.nightly, Options{})
	defer g.Close()
	overlay := g.Snapshot()
	if size := overlay.Sizes()["sketches"] + overlay.Base().Sizes()["vertex.sketches"]; size != 0 {
		t.Errorf("the sketches take %d bytes", size)
	}
}

func editFile(t *testing.T, path string, edit func([]byte) []byte) {
	t.Helper()
	b, err := os.ReadFile(path)
	must(t, err)
	must(t, os.WriteFile(path, edit(b), 0o666))
}

func flipLast(b []byte) []byte {
	b[len(b)-1] ^= 1
	return b
}

func TestWhatIsDoubtfulMakesAWholeSnapshot(t *testing.T) {
	w := newTwins(t, 2)
	journal := filepath.Join(w.nightly.Dir(), "staging", "CHANGES")
	change := func() { w.add("openalex", w.quietRecord(w.random.IntN(2*quietRecords))) }
	type trial struct {
		name  string
		doubt func()
	}
	trials := []trial{
		{"a lost journal", func() { must(t, os.Remove(journal)) }},
		{"a journal that is cut short", func() { editFile(t, journal, func(b []byte) []byte { return b[:len(b)-1] }) }},
		{"a damaged journal", func() { editFile(t, journal, flipLast) }},
		{"a write that the journal missed", func() {
			before, err := os.ReadFile(journal)
			must(t, err)
			change()
			must(t, os.WriteFile(journal, before, 0o666))
			change()
		}},
		{"a source that becomes curated", func() {
			w.addFile("s.jsonl", `{"id": "new", "title": "Curated"}`, store.IngestOptions{Source: "s", Curated: new(true)})
		}},
		{"a rollback to an earlier base", func() {
			_, err := Build(t.Context(), w.nightly.Writer, Options{Full: true})
			must(t, err)
			_, err = w.nightly.Rollback(t.Context(), nil)
			must(t, err)
		}},
	}
	for _, name := range []string{"roster", "fingerprints", "matches", "matches.base", "snapshot.base", "text/directory.base"} {
		trials = append(trials, trial{"damage to " + name, func() {
			n, err := store.Current(w.nightly.Dir())
			must(t, err)
			editFile(t, filepath.Join(w.nightly.Dir(), "generations", fmt.Sprintf("%06d", n), name), flipLast)
		}})
	}
	for _, trial := range trials {
		change()
		if !w.build() {
			t.Fatalf("before %s: no overlay", trial.name)
		}
		change()
		trial.doubt()
		if w.build() {
			t.Errorf("after %s: an overlay", trial.name)
		}
		w.compare("after " + trial.name)
	}
}

func TestOverlayAfterARollback(t *testing.T) {
	w := newTwins(t, 3)
	for range 2 {
		w.add("s", randomRecord(w.random, "1"))
		w.build()
	}
	_, err := w.nightly.Rollback(t.Context(), nil)
	must(t, err)
	w.add("s", plain{"id": "2", "deleted": true})
	if !w.build() {
		t.Error("no overlay")
	}
	w.compare("after a rollback")
}

// What a reference means can change though its record does not, when works share a key.
func TestNightsWithWorksThatShareAKey(t *testing.T) {
	w := newTwins(t, 4)
	const citing, second = `{"id": "citing", "title": "Citing", "references": ["k"]}` + "\n", `{"id": "k", "title": "The second work"}`
	w.addFile("lab.jsonl", `{"id": "k", "title": "The first work"}`, store.IngestOptions{})
	w.inputs = t.TempDir()
	w.addFile("lab.jsonl", citing, store.IngestOptions{})
	_, err := Build(t.Context(), w.nightly.Writer, Options{Full: true})
	must(t, err)

	w.addFile("lab.jsonl", citing+second, store.IngestOptions{})
	w.compare("once the key is shared")
	_, s := w.nightly.build()
	tagged := citedBy(t, s, "lab:citing")[0]
	if !strings.HasPrefix(tagged, "lab:k~") {
		t.Fatalf("the reference leads to %s", tagged)
	}

	w.add("s", plain{"id": "copy", "title": "The second work"}, plain{"id": "another", "title": "Citing"})
	w.correct("same s:copy " + tagged + "\nsame s:another lab:citing")
	if !w.build() {
		t.Error("no overlay, though the shared key did not change")
	}
	w.compare("once the works that it affects are read again")

	for _, c := range []corpus{w.nightly, w.full} {
		_, err := c.Remove(t.Context(), store.Removal{IDs: []string{tagged}, AllowShrink: true})
		must(t, err)
	}
	w.compare("once the key is no longer shared")
}

func TestJournalOfALargeIngestIsNotKept(t *testing.T) {
	w := newTwins(t, 5)
	journal := filepath.Join(w.nightly.Dir(), "staging", "CHANGES")
	w.add("s", plain{"id": "long", "abstract": strings.Repeat("Kelp grows. ", 500)})
	if _, err := os.Stat(journal); err != nil {
		t.Fatal(err)
	}
	var records []plain
	for n := range 30 {
		records = append(records, plain{"id": fmt.Sprint("long", n), "abstract": strings.Repeat("Kelp grows. ", 500)})
	}
	w.add("s", records...)
	if _, err := os.Stat(journal); err == nil {
		t.Error("the journal is still there")
	}
	w.compare("without a journal")
}
