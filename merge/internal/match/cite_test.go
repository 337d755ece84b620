package match

import (
	"slices"
	"testing"

	"github.com/citewalk/citewalk/ingest/record"
)

func TestCitesWithoutATitle(t *testing.T) {
	type place struct {
		venue, volume, issue, pages string
		year                        int
	}
	profile := func(title, author string, p place) *Profile {
		return NewProfile(&record.Record{Title: title, Authors: []string{author}, Venue: p.venue, Volume: p.volume, Issue: p.issue, Pages: p.pages, Year: p.year})
	}
	nuclear := place{"Nuclear Physics B", "460", "", "935-950", 1996}
	jheps := []place{{"Journal of High Energy Physics", "2001", "03", "001", 2001}, {"JHEP", "0103", "", "001", 2001}, {"J. High Energy Phys.", "03", "", "001", 2001}}
	type test struct {
		citation, work place
		want           bool
	}
	tests := []test{
		{place{"Nucl. Phys.", "B460", "", "935", 1996}, nuclear, true},
		{place{"NPB", "460", "", "935", 0}, nuclear, true},
		{place{"Nucl. Phys. B", "460", "", "1", 1996}, place{"Nucl.Phys.", "460B", "", "1-30", 1996}, true},
		{place{"Nucl. Phys.", "A460", "", "935", 1996}, nuclear, false},
		{place{"Phys. Lett.", "B460", "", "935", 1996}, nuclear, false},
		{place{"Nucl. Phys. B", "460", "", "936", 1996}, nuclear, false},
	}
	for _, work := range jheps {
		for _, citation := range jheps {
			tests = append(tests, test{citation, work, true})
		}
		tests = append(tests, test{place{"JHEP", "03", "", "001", 2002}, work, false}, test{place{"JHEP", "2001", "4", "001", 2001}, work, false})
	}
	for _, c := range tests {
		citation, work := profile("", "L. Anker", c.citation), profile("Entropy of moored rafts", "Lev Anker", c.work)
		if v := new(Matcher).Cites(citation, work); v.Same() != c.want {
			t.Errorf("%v against %v: %+v", c.citation, c.work, v)
		}
		if new(Matcher).Cites(profile("", "S. Brandt", c.citation), work).Same() {
			t.Errorf("%v is matched under another name", c.citation)
		}
		indexed := work.Terms(nil)
		if c.want && !slices.Contains(citation.Terms(nil), indexed[len(indexed)-1]) {
			t.Errorf("%v is not looked up under the volume and page of %v", c.citation, c.work)
		}
	}
}

func TestCitesNeitherScrapsNorBooks(t *testing.T) {
	jansky, both := []string{"C. V. Jansky"}, []string{"Carl V. Jansky", "Hedda Sorn"}
	book := record.Record{Title: "K-Floats", Authors: jansky, Year: 2003, Venue: "Harbour University Press"}
	for _, c := range []struct {
		citation, work record.Record
		want           bool
	}{
		{record.Record{Title: "Computational Tidology"}, record.Record{Title: "Computational Tidology in 1990", Authors: jansky}, false},
		{record.Record{Title: "Computational Tidology"}, record.Record{Title: "Computational tidology", Authors: jansky}, true},
		{book, record.Record{Title: "K-float - Anti-K-float Forces in Shallow Basins", Authors: both, Year: 2003}, false},
		{book, record.Record{Title: "K-Floats", Authors: jansky, Year: 2003, Venue: "Journal of Rafts"}, false},
		{book, record.Record{Title: "K-Floats", Authors: jansky, Year: 2003, ArXiv: "hep-th/0301901"}, false},
		{book, record.Record{Title: "K-Floats", Authors: jansky, Year: 2003}, true},
		{book, record.Record{Title: "K-Floats: A Primer", Authors: jansky, Year: 2003, Type: record.Book}, true},
	} {
		if v := new(Matcher).Cites(NewProfile(&c.citation), NewProfile(&c.work)); v.Same() != c.want {
			t.Errorf("%q against %+v: %+v", c.citation.Title, c.work, v)
		}
	}
}

func TestCitesAMisdatedWork(t *testing.T) {
	const title = "Ballast Is All You Need"
	team := []string{"Lev Anker", "Sara Brandt", "Carl Jansky", "Hedda Sorn"}
	cited := record.Record{Title: title, Authors: team, Year: 2017, Venue: "Conference on Rafts", Type: record.Conference}
	score := func(citation, work record.Record) int {
		work.Title = title
		return new(Matcher).Cites(NewProfile(&citation), NewProfile(&work)).Score
	}
	byOne := record.Record{Title: title, Authors: team[:1], Year: 2017}
	journal := record.Record{Authors: team, Year: 2020, Venue: "Journal of Rafts", Type: record.Article}
	journalWithID := journal
	journalWithID.ArXiv = "1706.00001"
	for name, c := range map[string]struct {
		citation, work record.Record
		want           bool
	}{
		"several authors":           {cited, record.Record{Authors: team, Year: 2025}, true},
		"several, and a preprint":   {cited, record.Record{Authors: team, Year: 2025, Type: record.Preprint}, true},
		"one author":                {byOne, record.Record{Authors: team, Year: 2025}, false},
		"one, and the id's year":    {byOne, record.Record{Authors: team, Year: 2025, ArXiv: "1706.00001"}, true},
		"one, and another id":       {byOne, record.Record{Authors: team, Year: 2025, ArXiv: "2506.00001"}, false},
		"other authors":             {cited, record.Record{Authors: []string{"Ida Moor", "Bo Kiel"}, Year: 2025, ArXiv: "1706.00001"}, false},
		"an edition":                {cited, record.Record{Authors: team, Year: 2025, Type: record.Book}, false},
		"the journal's version":     {cited, journal, false},
		"the journal's, with an id": {cited, journalWithID, true},
	} {
		if got := score(c.citation, c.work); got >= Threshold != c.want {
			t.Errorf("%s: the score is %d", name, got)
		}
	}

	withoutVenue := record.Record{Title: title, Authors: team, Year: 2017}
	for _, citation := range []record.Record{cited, withoutVenue} {
		for _, year := range []int{2017, 2018} {
			meeting := cited
			meeting.Year = year
			chosen := Choose([]Candidate{{0, score(citation, meeting)}, {1, score(citation, journal)}, {2, score(citation, journalWithID)}})
			if len(chosen) != 1 || chosen[0].Work != 0 {
				t.Errorf("%+v, with the meeting in %d: chose %v", citation, year, chosen)
			}
		}
	}
}

func TestCitesAPaperBeforeItsDataSet(t *testing.T) {
	citation := record.Record{Title: "Drift of moored rafts in tidal basins", Authors: []string{"Lev Anker"}, Year: 2017}
	var candidates []Candidate
	for i, form := range []record.Type{record.Dataset, record.Article} {
		work := citation
		work.Type = form
		candidates = append(candidates, Candidate{i, new(Matcher).Cites(NewProfile(&citation), NewProfile(&work)).Score})
	}
	if len(Choose(candidates[:1])) != 1 {
		t.Error("the data set alone is not found")
	}
	if chosen := Choose(candidates); len(chosen) != 1 || chosen[0].Work != 1 {
		t.Errorf("chose %v", chosen)
	}
}
