package engine_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/citewalk/citewalk/engine"
)

// withoutLinks returns the records with no references.
func withoutLinks(records []plain) []plain {
	for _, r := range records {
		delete(r, "references")
	}
	return records
}

func allInField(t *testing.T, a *engine.Answer, field string) {
	t.Helper()
	if len(a.Results) == 0 || slices.ContainsFunc(ids(a), func(id string) bool { return fieldOf(id) != field }) {
		t.Errorf("got %v, want papers of %s", ids(a), field)
	}
}

func missing(seeds []engine.Entry) engine.Query {
	q := engine.NewQuery()
	q.Seeds, q.Ranker, q.Diversify = seeds, "blend", "none"
	return q
}

func askNew(t *testing.T, e *engine.Engine, q engine.FreshQuery) *engine.FreshAnswer {
	t.Helper()
	a, err := e.New(t.Context(), q)
	must(t, err)
	return a
}

func TestACorpusWithoutCitationsAnswers(t *testing.T) {
	e := corpus(t, withoutLinks(fields(4))...)
	x := explore(t, e, engine.ExploreQuery{Seeds: seedsOf(4), K: 5})
	allInField(t, &x.Answer, "t:0")
	if x.Seeds[0].Status != engine.Matched || !strings.Contains(x.Results[0].Reason.Text, "close in topic to") {
		t.Errorf("the seed is %s, and the reason %q", x.Seeds[0].Status, x.Results[0].Reason.Text)
	}
	q := missing(seedsOf(4))
	q.K = 5
	for _, q.Diversify = range []string{"none", "rlm"} {
		allInField(t, recommend(t, e, q), "t:0")
	}

	q.Ranker = "darwr"
	a, err := e.Recommend(t.Context(), q)
	if !errors.Is(err, engine.ErrNoSeeds) || a.Seeds[0].Status != engine.Unlinked {
		t.Errorf("the walk gives %v, with %+v", err, a.Seeds[0])
	}
}

func TestEveryDiversifierTakesPapersWithoutLinks(t *testing.T) {
	records := fields(3)
	for i := range 20 {
		records = append(records, plain{"id": fmt.Sprint("0.u", i), "title": fmt.Sprintf("Glacier retreat in valley number %d", i), "year": 2019})
	}
	for _, e := range []*engine.Engine{corpus(t, records...), corpus(t, withoutLinks(records)...)} {
		q := missing(append(seedsOf(2), entries("t:0.u1", "A work on glacier retreat that the corpus lacks")...))
		for _, q.Diversify = range engine.Diversifiers() {
			if q.Validate() != nil { // it is defined on a walk
				continue
			}
			if a := recommend(t, e, q); len(a.Results) == 0 {
				t.Errorf("%s gives nothing: %v", q.Diversify, a.Notes)
			}
		}
	}
}

func TestWordsAndAuthorsBreakATieOfLinks(t *testing.T) {
	for field, values := range map[string][2]any{
		"title":    {"Crevasses of surging ice", "Tariffs on imported salt"},
		"abstract": {"We measure the crevasses of surging ice.", "We measure the tariffs on imported salt."},
		"authors":  {[]string{"Ada Quill"}, []string{"Bo Rook"}},
	} {
		records := append(fields(2), plain{"id": "list", "references": []string{"s1", "s2", "a", "b"}})
		for id, value := range map[string]any{"s1": values[0], "s2": values[0], "a": values[1], "b": values[0]} {
			r := plain{"id": id, "title": "Part " + id + id, "year": 2010, field: value}
			if field == "title" {
				r[field] = fmt.Sprint(value, " near ", id, id, id)
			}
			records = append(records, r)
		}
		got := ids(recommend(t, corpus(t, records...), missing(entries("t:s1", "t:s2"))))
		if like, unlike := slices.Index(got, "t:b"), slices.Index(got, "t:a"); like < 0 || unlike >= 0 && unlike < like {
			t.Errorf("by %s: got %v, want t:b before t:a", field, got)
		}
	}
}

func TestAPaperWithoutLinksIsAResultWithItsReason(t *testing.T) {
	e := corpus(t, append(fields(3),
		plain{"id": "seed", "title": "Moraines of Svalbard", "authors": []string{"Ada Quill"}, "year": 2018, "references": []string{"0.1"}},
		plain{"id": "bare", "title": "Erosion rates for young Svalbard moraines", "authors": []string{"A. Quill"}, "year": 2019})...)
	x := explore(t, e, engine.ExploreQuery{Seeds: entries("t:seed"), K: 10})
	at := slices.Index(ids(&x.Answer), "t:bare")
	if at < 0 || x.Results[at].Reason.Text != "close in topic to Quill 2018; by the same authors" {
		t.Errorf("got %+v", x.Results)
	}
}

func TestAnEntryThatIsNotInTheCorpusGuides(t *testing.T) {
	e := corpus(t, fields(4)...)
	const bib = `@article{a, title = {Why there is so much coral bleaching on reefs}}
		@article{b, title = {An opaque name}, abstract = {On the gaps between prime numbers.}}`
	seeds, err := engine.ReadBibliography(t.Context(), "refs.bib", strings.NewReader(bib))
	must(t, err)
	for i, field := range []string{"t:3", "t:2"} {
		x := explore(t, e, engine.ExploreQuery{Seeds: seeds[i : i+1], K: 5})
		allInField(t, &x.Answer, field)
		if s := x.Seeds[0]; s.Status != engine.Missing || !strings.Contains(s.Reason, "guide") {
			t.Errorf("the entry is %+v", s)
		}
	}
}

func TestAbout(t *testing.T) {
	e := corpus(t, append(fields(4),
		plain{"id": "zh.1", "title": "基于随机游走的引文推荐", "year": 2019},
		plain{"id": "other.1", "title": "水稻产量与气候变化", "year": 2019},
		plain{"id": "ru.1", "title": "Случайные блуждания на графах", "year": 2019})...)
	for about, field := range map[string]string{
		"migrating birds": "t:1",
		"A draft\nWe bound the gaps between consecutive primes.": "t:2",
		"引文推荐":                "t:zh",
		"случайное блуждание": "t:ru",
	} {
		allInField(t, &explore(t, e, engine.ExploreQuery{About: about, K: 5}).Answer, field)
	}

	x := explore(t, e, engine.ExploreQuery{About: strings.Repeat("珊瑚 coral ", 2000), K: 5})
	if !slices.ContainsFunc(x.Notes, func(note string) bool { return strings.Contains(note, "first 10000 bytes") }) {
		t.Errorf("an overlong text has the notes %q", x.Notes)
	}
	x, err := e.Explore(t.Context(), engine.ExploreQuery{About: "zzyzx", K: 5})
	if !errors.Is(err, engine.ErrNoSeeds) || len(x.Notes) != 1 {
		t.Errorf("an unknown word gives %v, with %q", err, x.Notes)
	}
}

func TestNewKeepsToItsDates(t *testing.T) {
	records := fields(3)
	forthcoming := time.Now().AddDate(0, 6, 0).Format(time.DateOnly)
	records = append(records, plain{"id": "soon", "title": "Glacier retreat to come", "date": forthcoming})
	for i, date := range []string{"2024-03-31", "2024-03-01", "2024-03", "2024-02-29", "2024"} {
		r := plain{"id": date, "title": fmt.Sprintf("Glacier retreat near %s", subjects[4+i]), "date": date}
		if len(date) == 4 {
			r = plain{"id": date, "title": r["title"], "year": date}
		}
		records = append(records, r)
	}
	e := corpus(t, records...)
	for since, want := range map[string]struct{ first, ids string }{
		"":           {"2024-03-01", "t:2024-03 t:2024-03-01 t:2024-03-31 t:soon"},
		"2024-03-02": {"2024-03-02", "t:2024-03-31 t:soon"},
		"2024-02":    {"2024-02-01", "t:2024-02-29 t:2024-03 t:2024-03-01 t:2024-03-31 t:soon"},
		"2024":       {"2024-01-01", "t:2024 t:2024-02-29 t:2024-03 t:2024-03-01 t:2024-03-31 t:soon"},
	} {
		a := askNew(t, e, engine.FreshQuery{Seeds: seedsOf(5), Since: since, K: 10})
		if got := strings.Join(slices.Sorted(slices.Values(ids(&a.Answer))), " "); a.Since != want.first || got != want.ids {
			t.Errorf("since %q: got %s from %s, want %+v", since, got, a.Since, want)
		}
	}
	if _, err := e.New(t.Context(), engine.FreshQuery{Seeds: seedsOf(5), Since: "2024-02-30", K: 1}); !errors.Is(err, engine.ErrInvalid) {
		t.Errorf("a day that is not in the calendar gives %v", err)
	}
}

func TestOnlyClosePapersAmongTheGiven(t *testing.T) {
	e := corpus(t, append(fields(6),
		plain{"id": "close", "title": "Glacier retreat since Tuesday", "year": 2024},
		plain{"id": "far", "title": "Tracking tariffs on salt, pepper and mustard seeds in daylight markets", "year": 2024})...)
	q := engine.FreshQuery{Seeds: seedsOf(5), Among: entries("t:far", "t:close"), K: 10}
	if got := ids(&askNew(t, e, q).Answer); !slices.Equal(got, []string{"t:close", "t:far"}) {
		t.Errorf("got %v", got)
	}
	q.OnlyClose = true
	if got := ids(&askNew(t, e, q).Answer); !slices.Equal(got, []string{"t:close"}) {
		t.Errorf("only the close: got %v", got)
	}
}
