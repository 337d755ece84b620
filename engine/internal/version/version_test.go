package version

import (
	"strings"
	"testing"
)

func TestVersions(t *testing.T) {
	const title, authors = "Sorting Pebbles by Colour on Windy Beaches", "Ada Quill; Bo Marrow"
	for _, c := range []struct {
		title, authors string
		same           bool
	}{
		{"SORTING PEBBLES BY COLOUR ON WINDY BEACHES.", "Marrow, B.", true},
		{"Sorting <i>pebbles</i> by colour on windy beaches (extended abstract)", authors, true},
		{"Erratum to: Sorting pebbles by colour on windy beaches", authors, true},
		{"Sorting Pebbles by Colour on Windy Beaches: What We Learnt in Ten Summers", authors, true},
		{"Sorting Small Pebbles by Colour on Windy Beaches", authors, true},
		{title, "", true},
		{title, "Cy Fern", false},
		{"Sorting Pebbles by Weight on Windy Beaches", authors, false},
		{"Sorting Pebbles by Colour on Windy Beaches II", authors, false},
		{"Sorting Pebbles", authors, false},
		{"", authors, false},
	} {
		work, other := strings.Split(authors, "; "), strings.Split(c.authors, "; ")
		var forward, backward Set
		forward.Add(title, work)
		backward.Add(c.title, other)
		if forward.Has(c.title, other) != c.same || backward.Has(title, work) != c.same {
			t.Errorf("%q by %q: want %v both ways", c.title, c.authors, c.same)
		}
	}
}
