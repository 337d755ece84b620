package venue

import (
	"slices"
	"testing"

	"github.com/citewalk/citewalk/ingest/record"
)

func mentions(texts ...string) []Mention {
	var list []Mention
	for _, text := range texts {
		list = append(list, Mention{Text: text})
	}
	return list
}

func TestSpellings(t *testing.T) {
	// Each line is one venue, and its first item is the name of the second.
	groups := [][]string{
		{"Phys.Rev. D", "Phys.Rev. D76 (2007) 013009", "Phys. Rev. D", "Physical Review D"},
		{"Phys.Rev. B", "Phys.Rev. B 12, 1-9"},
		{"Journal of High Energy Physics", "Journal of High Energy Physics, vol. 3", "JHEP 0105:012"},
		{"International Conference on Machine Learning", "Proceedings of the Twenty-First International Conference on Machine Learning (ICML-04)", "ICML 2004", "ICML '99"},
		{"Annual Meeting of the Association for Computational Linguistics", "45th Annual Meeting of the Association for Computational Linguistics - Short Papers", "ACL (1)"},
		{"Computational Linguistics", "Computational Linguistics", "Comput. Linguist."},
		{"International Conference on Computational Linguistics", "International Conference on Computational Linguistics: Posters"},
		{"Conference on Cozy Imaginary Language Learning", "Conference on Cozy Imaginary Language Learning (CoILL 2009): Shared Task", "Workshop On Cozy Imaginary Language Learning CoILL", "CoILL"},
		{"JOURNAL OF BURIED THINGS", "JOURNAL OF BURIED THINGS", "J BURIED THING"},
		{"BURIED THINGS", "BURIED THINGS"},
		// They share an acronym and nothing else.
		{"Symposium on Woolly Clothes", "Symposium on Woolly Clothes (SWC)"},
		{"Soft Web Conference", "Soft Web Conference (SWC)"},
		// The last word is no acronym of the others.
		{"Workshop on Tiny NLP", "Workshop on Tiny NLP"},
		{"Workshop on Tiny GPUs", "Workshop on Tiny GPUs"},
		{"First Monday", "First Monday"},
		{"Monday", "Monday"},
		{"Proceedings of the IEEE", "Proceedings of the IEEE"},
		{"3D Research", "3D Research"},
		// The abbreviation fits both.
		{"J. Comp. Phys.", "J. Comp. Phys."},
		{"Journal of Computational Physics", "Journal of Computational Physics"},
		{"Journal of Comparative Physiology", "Journal of Comparative Physiology"},
	}
	venues := Identify(mentions(slices.Concat(groups...)...))
	owners := map[string]string{}
	for _, group := range groups {
		first := venues[group[1]]
		if first.Name != group[0] {
			t.Errorf("%q is named %q, want %q", group[1], first.Name, group[0])
		}
		if other, taken := owners[first.Key]; taken {
			t.Errorf("%q is joined to %q", group[0], other)
		}
		owners[first.Key] = group[0]
		for _, text := range group {
			if venues[text].Key != first.Key {
				t.Errorf("%q is apart from %q", text, group[1])
			}
		}
	}
}

func TestKeysJoinWhatWordsCannot(t *testing.T) {
	// Each group is one venue. A paper is its venue, its key and its year.
	type paper struct {
		text, key string
		year      int
	}
	groups := [][]paper{
		{{"International Conference on Tongues", "C92-9001", 1992}, {"TONG - Posters", "C10-9001", 2010}, {"Tongues (2)", "conf/coling/Ash12", 2012}, {"Proceedings of the TONG 2020 Student Workshop", "2020.coling-srw.900", 2020}},
		{{"Workshop on Lips", "conf/coling/Elm12", 2012}},
		{{"Tongue Studies", "J92-9001", 1992}, {"TS", "2021.cl-9.900", 2021}, {"Tong. Stud.", "journals/corr/abs-1", 2021}},
		{{"Empirical Guessing", "D09-9001", 2009}, {"SIGGUESS Conference", "W04-3299", 2004}, {"Empirical Guessing", "p1", 2002}},
		{{"Workshop on Teeth", "W04-9901", 2004}},
		{{"DATA Conference", "conf/data/Ash99", 1999}},
		{{"DATA Record", "journals/data/Ash99", 1999}},
		// No venue has most of its keys.
		{{"Lecture Notes in Anything", "conf/data/Fir01", 2001}, {"Lecture Notes in Anything", "conf/coling/Fir02", 2002}},
		// The key is a report's number, since its year is another.
		{{"Lab Reports", "C92-9002", 2005}},
	}
	var list []Mention
	for _, p := range slices.Concat(groups...) {
		list = append(list, Mention{p.text, FromKey(&record.Record{Key: p.key, Year: p.year})})
	}
	venues := Identify(list)
	for i, group := range groups {
		for j, other := range groups {
			for _, p := range other {
				joined := venues[p.text].Key == venues[group[0].text].Key
				if joined != (i == j) {
					t.Errorf("%q and %q: joined is %v", p.text, group[0].text, joined)
				}
			}
		}
	}
}

func TestWhatIsNoVenue(t *testing.T) {
	if got := Identify(mentions("", "In", "2004", "CoRR", "arXiv preprint arXiv:1209.5809")); len(got) > 0 {
		t.Errorf("got %v", got)
	}
}
