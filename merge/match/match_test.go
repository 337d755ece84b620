package match

import "testing"

func TestParsePerson(t *testing.T) {
	for name, want := range map[string]Person{
		"Ada Lindqvist":        {"Lindqvist", "lindqvist", "ada"},
		"Lindqvist, Ada B.":    {"Lindqvist", "lindqvist", "ada"},
		"Lindqvist AB":         {"Lindqvist", "lindqvist", "a"},
		"A.B.Lindqvist":        {"Lindqvist", "lindqvist", "a"},
		`J. M\"uller, Jr.`:     {"Müller", "muller", "j"},
		"van der Berg, Joost":  {"van der Berg", "berg", "joost"},
		"University of Lowick": {},
	} {
		if got := ParsePerson(name); got != want {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}
