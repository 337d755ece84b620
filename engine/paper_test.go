package engine_test

import (
	"slices"
	"testing"

	"github.com/citewalk/citewalk/engine"
)

func TestTeXIsKeptAndMadeReadable(t *testing.T) {
	const title = `Nordstr\"om and $\alpha$`
	e := corpus(t, plain{"id": "tex", "title": title, "authors": []string{`M. Ba\~nados`}})
	d, err := e.Lookup("t:tex", 0)
	must(t, err)
	if r := d.Readable(); d.Title != title || r.Title != "Nordström and α" || !slices.Equal(r.Authors, []string{"M. Bañados"}) {
		t.Errorf("got %q, and %+v", d.Title, r)
	}
}

func TestHTMLIsKeptAndMadeReadable(t *testing.T) {
	for text, want := range map[string]string{
		"<i>Ovis</i> and <SUP>14</SUP>C in CO<inf>2</inf>": "Ovis and 14C in CO2",
		"Q&amp;A&#x2014;a user&rsquo;s view":               "Q&A—a user’s view",
		"Twice&amp;#8212;&amp;lt;b&amp;gt;so&lt;/b&gt;":    "Twice—so",
		"Nature&#146;s age (&lt; 3 ka)":                    "Nature’s age (< 3 ka)",
		"When x < y and <A> > 0":                           "When x < y and <A> > 0",
		"Blocking <script>alert(1)</script>":               "Blocking <script>alert(1)</script>",
		"R&D on {0, 1} -- a survey":                        "R&D on {0, 1} -- a survey",
	} {
		e := corpus(t, plain{"id": "p", "title": text, "authors": []string{"Ada M&uuml;ller"}, "venue": text})
		d, err := e.Lookup("t:p", 0)
		must(t, err)
		r := d.Readable()
		if d.Title != text || r.Title != want || d.Venue != want || !slices.Equal(r.Authors, []string{"Ada Müller"}) {
			t.Errorf("%q: got the title %q, the venue %q and %+v", text, d.Title, d.Venue, r)
		}
	}
}

func TestKeysBecomeLinks(t *testing.T) {
	cases := []struct {
		key  string
		year int
		want string
	}{
		{"P92-9025", 1992, "https://aclanthology.org/P92-9025"},
		{"W00-9901", 1999, "https://aclanthology.org/W00-9901"},
		{"J05-9001", 0, "https://aclanthology.org/J05-9001"},
		{"2020.acl-main.9001", 2020, "https://aclanthology.org/2020.acl-main.9001"},
		{"10.5555/made.up#1", 2001, "https://doi.org/10.5555/made.up%231"},
		{"1209.99999", 2012, "https://arxiv.org/abs/1209.99999"},
		{"hep-th/9901999", 1999, "https://arxiv.org/abs/hep-th/9901999"},
		{"P92-9026", 2004, ""},
		{"B92-9025", 1992, ""},
		{"P45-9025", 0, ""},
		{"TR92-9025", 1992, ""},
		{"1299.12345", 2012, ""},
	}
	var records []plain
	for _, c := range cases {
		records = append(records, plain{"id": c.key, "title": "Paper " + c.key, "year": c.year})
	}
	e := corpus(t, records...)
	for _, c := range cases {
		d, err := e.Lookup("t:"+c.key, 0)
		must(t, err)
		if d.URL != c.want {
			t.Errorf("%s of %d links to %q, want %q", c.key, c.year, d.URL, c.want)
		}
	}
}

func TestVenuesGoByKeys(t *testing.T) {
	e := corpus(t,
		plain{"id": "seed", "title": "Seed", "references": []string{"C92-9001", "C94-9001", "conf/coling/Ash10"}},
		plain{"id": "C92-9001", "title": "One", "year": 1992, "venue": "Conference on Tongues"},
		plain{"id": "C94-9001", "title": "Two", "year": 1994, "venue": "Conference on Tongues"},
		plain{"id": "conf/coling/Ash10", "title": "Three", "year": 2010, "venue": "TONG"},
	)
	q := engine.NewQuery()
	q.Seeds = entries("t:seed")
	groups, err := e.Venues(t.Context(), q)
	must(t, err)
	if len(groups.Results) != 1 || groups.Results[0].Name != "Conference on Tongues" || groups.Results[0].Papers != 3 {
		t.Errorf("got %+v", groups.Results)
	}
}

func TestAbstractsComeOnlyWhereAskedFor(t *testing.T) {
	const abstract = `On $\alpha$ and <i>Ovis</i>.`
	e := corpus(t,
		plain{"id": "a", "title": "Sheep", "date": "2012-09-26", "abstract": abstract, "references": []string{"b"}},
		plain{"id": "b", "title": "Goats", "abstract": "On goats."},
	)
	d, err := e.Lookup("t:a", -1)
	must(t, err)
	if d.Date != "2012-09-26" || d.Abstract != abstract || d.Readable().Abstract != "On α and Ovis." || d.References[0].Abstract != "" {
		t.Errorf("got %+v, which reads %+v", d, d.Readable())
	}
	found, err := e.Search(t.Context(), "goats", 1)
	if err != nil || len(found) != 1 || found[0].Abstract != "On goats." {
		t.Errorf("a search finds %+v, %v", found, err)
	}
}
