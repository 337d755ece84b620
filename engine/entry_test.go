package engine_test

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/fixtures/realdata"
	"github.com/citewalk/citewalk/ingest/record"
)

func TestEntriesInEveryForm(t *testing.T) {
	e := corpus(t,
		plain{"id": "knots", "title": "Counting the knots of a harbour net", "authors": []string{"Ilse Varnhagen", "Pia Lund"}, "year": 1999, "arxiv": "hep-th/9901001"},
		plain{"id": "lantern", "title": "Lantern decay under heavy load", "authors": []string{"Ana Pell"}, "year": 1999, "arxiv": "hep-th/9901002"},
		plain{"id": "intro", "title": "Introduction", "authors": []string{"Ana Pell"}, "year": 1999},
	)
	const fields = `title={Counting the Knots of a Harbour Net}, author={Varnhagen, Ilse and Lund, Pia}, year={1999}`
	for text, want := range map[string]string{
		`@inproceedings{k, ` + fields + `}`:    "k is t:knots",
		"\n @Article{k,\n" + fields + ",\n}\n": "k is t:knots",
		`{"key": "k", "title": "Counting the knots of a harbour net", "authors": ["I. Varnhagen"], "year": "1999"}`: "k is t:knots",
		`{"id": "t:lantern"}`: "t:lantern is t:lantern",
		`{"arxiv": "https://arxiv.org/abs/hep-th/9901002v2"}`:        "hep-th/9901002 is t:lantern",
		`{"text": "A. Pell, Lantern decay under heavy load, 1999."}`: "A. Pell, Lantern decay under heavy load, 1999. is t:lantern",

		`@book{k, title={Counting the Knots of a Harbour Net}, author={Jane Smith}, year={2019}}`: "k may be t:knots",
		`@article{k, ` + fields + `, eprint={hep-th/9901002}}`:                                    "k may be t:knots t:lantern",
		`@article{k, ` + fields + `, eprint={hep-th/9901007}}`:                                    "k may be t:knots",
		`@book{k, title={Introduction}, author={Jane Smith}, year={2019}}`:                        "k: not in the corpus",

		`@misc{a, title={One}} @misc{b, title={Two}}`: "holds 2 entries",
		`{"colour": "red"}`:                           "cannot be read",
		`{"title": "A net", "line": "first"}`:         "cannot be read",
	} {
		seeds, err := e.Resolve(t.Context(), entries(text))
		must(t, err)
		s := seeds[0]
		got := s.Input + ": " + s.Reason
		if s.Paper != nil {
			got = s.Input + " is " + s.ID
		} else if s.Status == engine.Ambiguous {
			got = s.Input + " may be"
			for _, p := range s.Candidates {
				got += " " + p.ID
			}
		}
		if got != want && (s.Status != engine.Missing || !strings.Contains(got, want)) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

// viaJSON returns a value as another process gets it.
func viaJSON[T any](t testing.TB, value T) (received T) {
	t.Helper()
	text, err := json.Marshal(value)
	must(t, err)
	must(t, json.Unmarshal(text, &received))
	return received
}

func TestRealEntriesKeepTheirFieldsInJSON(t *testing.T) {
	e := realGraph(t, "hepth")
	files, err := filepath.Glob(realdata.Path(t, "more/papers") + "/*.*[^f]") // the PDFs are tested with the page
	must(t, err)
	// No query reads these of an entry.
	unread := cmpopts.IgnoreFields(record.Record{}, "Source", "Key", "SameAs", "Date", "References", "Updated")
	for _, file := range append(files, realdata.Path(t, "more/exports/cinahl.ris"), realdata.Path(t, "more/exports/refworks.tsv")) {
		read, err := engine.ReadBibliographyFile(t.Context(), file)
		must(t, err)
		sent := viaJSON(t, read)
		for i := range read {
			if diff := cmp.Diff(read[i].Cited(), sent[i].Cited(), unread, cmpopts.EquateEmpty()); diff != "" {
				t.Errorf("%s, entry %d: %s", file, i+1, diff)
			}
		}
		want, err := e.Resolve(t.Context(), read)
		must(t, err)
		got, err := e.Resolve(t.Context(), sent)
		must(t, err)
		if diff := cmp.Diff(want, got, cmpopts.IgnoreUnexported(engine.Seed{})); diff != "" {
			t.Errorf("%s: %s", file, diff)
		}
	}
}

func FuzzParseEntry(f *testing.F) {
	f.Add(`@article{k, title={A net}, author={Pell, Ana}, year=1999}`)
	f.Add(`{"key": "k", "text": "A. Pell, A net, 1999.", "file": "a.txt", "line": 3}`)
	f.Add(`{"error": "it is cut short", "file": "a.bib", "line": 3}`)
	f.Add(`{"title": "My draft", "is_draft": true}`)
	f.Fuzz(func(t *testing.T, text string) {
		entry := engine.ParseEntry(text)
		if entry.Cited() == nil && viaJSON(t, entry).Cited() != nil {
			t.Errorf("%q may be fetched only after a trip through JSON", text)
		}
	})
}

func TestAListOfNoReferencesIsDoubted(t *testing.T) {
	e := harbour(t)
	explore := func(list string) *engine.Exploration {
		seeds, err := engine.ReadBibliography(t.Context(), "list.txt", strings.NewReader(list))
		must(t, err)
		x, err := e.Explore(t.Context(), engine.ExploreQuery{Seeds: seeds, K: 2})
		must(t, err)
		return x
	}
	const shopping = "dried kelp chips\ndried kelp chips, salted\nmilk\n"
	x := explore(shopping)
	if !strings.Contains(strings.Join(x.Notes, "\n"), "list.txt may be no bibliography") {
		t.Errorf("the notes are %q", x.Notes)
	}
	if label := strings.ToLower(x.Topics[0].Label); strings.Contains(label, "chips") || strings.Contains(label, "dried") {
		t.Errorf("a topic is called %q", label)
	}
	for _, sound := range []string{"Lantern decay under heavy load", "Pell, A. (2020). Kelp as food. Tide Letters 3, 1-9."} {
		if notes := strings.Join(explore(shopping+sound).Notes, "\n"); strings.Contains(notes, "no bibliography") {
			t.Errorf("with %q, the notes are %q", sound, notes)
		}
	}
}

func TestAnEntryWithoutAuthorsIsQuoted(t *testing.T) {
	x, err := harbour(t).Explore(t.Context(), engine.ExploreQuery{Seeds: entries("Lantern decay in the far north"), K: 1})
	must(t, err)
	if got, want := x.Results[0].Reason.Text, "close in topic to “Lantern decay in the…”"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
