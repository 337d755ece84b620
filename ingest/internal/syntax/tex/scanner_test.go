package tex

import (
	"strings"
	"testing"
)

func scan(source string) (string, error) {
	s := NewScanner()
	s.Include("f", source)
	var out []byte
	for t, ok := s.Next(); ok; t, ok = s.Next() {
		out = Append(out, t.Text)
	}
	return strings.Join(strings.Fields(string(out)), " "), s.Err()
}

var expansions = map[string]string{
	"a% b\nc 5\\% d\\\\% e":                                       `ac 5\% d\\`,
	"x/a%5Fb x/y% z":                                              "x/a%5Fb x/y",
	`a\verb|\b%| \begin{verbatim}\c\end{verbatim}d`:               "a d",
	`\newcommand{\a}[2][x]{#1-#2}\a{y} \a[z]w`:                    "x-y z-w",
	`\def\a#1(#2){#2#1}\a b(c)`:                                   "cb",
	`\def\a#1{\bf#1}\a{b}`:                                        `\bf b`,
	`\def\a{b}\def\c{d\xspace}\a e \c f`:                          "be d f",
	`\let\old\a\def\a#1{\old{#1!}}\a{b}`:                          `\a{b!}`,
	`\NewDocumentCommand\a{s O{x} m}{#2#3}\a*{y}`:                 "xy",
	`\def\a{\@internal}\a`:                                        `\a`,
	`\def\a{b\a}\a`:                                               "bb",
	`\iffalse a\ifx\b\c d\else e\fi $\iff$\else f\fi`:             "f",
	`\newif\ifa\ifa b\fi\atrue\ifa c\else d\fi\ifnum e\else f\fi`: "c e f",
}

func TestExpansion(t *testing.T) {
	for source, want := range expansions {
		if got, err := scan(source); got != want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", source, got, err, want)
		}
	}
}

func TestBombsAreRefused(t *testing.T) {
	doubling := `\def\a{x}`
	for c := 'b'; c <= 'z'; c++ {
		doubling += `\def\` + string(c) + "{" + strings.Repeat(`\`+string(c-1), 9) + "}"
	}
	for _, bomb := range []string{doubling + `\z`, strings.Repeat(`\iffalse `, 1<<15), strings.Repeat(`\def\a{`, 1<<15)} {
		if _, err := scan(bomb); err == nil {
			t.Errorf("%.20s is not refused", bomb)
		}
	}
}

func FuzzScanner(f *testing.F) {
	for source := range expansions {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		source = strings.ReplaceAll(source, commentMark, "")
		s := NewScanner()
		s.Include("f", source)
		for token, ok := s.Next(); ok; token, ok = s.Next() {
			if token.Line < 1 || token.Line > 1+strings.Count(source, "\n") {
				t.Fatalf("%q is on line %d", token.Text, token.Line)
			}
		}
	})
}
