package project

import (
	"slices"
	"strings"
	"testing"
)

func FuzzReadFile(f *testing.F) {
	f.Add("m.tex", `\documentclass{a}\title{T}\input m \cites(a)[b]{k}{x}\begin{abstract}A\end{abstract}\bibliography{r}`)
	f.Add("m.aux", "\\relax\n\\citation{k}\n\\bibdata{r}\n")
	f.Add("m.bcf", `<bcf:controlfile><bcf:citekey>k</bcf:citekey></bcf:controlfile>`)
	f.Add("m.qmd", "---\ntitle: 'T'\nbibliography: [r.bib]\n---\n[@k] {{< include m.qmd >}}")
	f.Add("_quarto.yml", "book:\n  title: T\n  chapters:\n    - a.qmd\n")
	f.Add("m.typ", `#set document(title: [T]) @k #include "m.typ" #bibliography("r.bib")`)
	f.Add("m.org", "#+bibliography: r.bib\n* A\nB[fn::C [cite:@a]] $x$\n")
	f.Add("m.tex", `\author{A B\thanks{C}}\section{D}E\footnote{F $\cite{ab}$}\begin{table}\[`)
	f.Fuzz(func(t *testing.T, name, source string) {
		got, err := read(t, name, source)
		if (err == nil) != (got.Own != nil) {
			t.Errorf("the draft is %v, and the error %v", got.Own, err)
		}
		for _, s := range got.Sentences {
			for _, m := range s.Markers {
				if m.End > len(s.Text) || len(m.Works) > 0 && !slices.Contains(got.Records, m.Works[0]) {
					t.Errorf("%q has the marker %v", s.Text, m)
				}
			}
		}
		for _, skip := range got.Skips {
			if skip.Line < 1 || skip.Line > 2+strings.Count(source, "\n")+strings.Count(source, "\r") {
				t.Errorf("%v is on line %d", skip.Cause, skip.Line)
			}
		}
	})
}
