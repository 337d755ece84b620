package venue

import (
	"slices"
	"testing"
)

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
		{"First Monday", "First Monday"},
		{"Monday", "Monday"},
		{"Proceedings of the IEEE", "Proceedings of the IEEE"},
		{"3D Research", "3D Research"},
		// The abbreviation fits both.
		{"J. Comp. Phys.", "J. Comp. Phys."},
		{"Journal of Computational Physics", "Journal of Computational Physics"},
		{"Journal of Comparative Physiology", "Journal of Comparative Physiology"},
	}
	venues := Identify(slices.Concat(groups...))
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

func TestWhatIsNoVenue(t *testing.T) {
	if got := Identify([]string{"", "In", "2004", "CoRR", "arXiv preprint arXiv:1209.5809"}); len(got) > 0 {
		t.Errorf("got %v", got)
	}
}
