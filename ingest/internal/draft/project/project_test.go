package project

import (
	"errors"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
)

// Package ingest tests what the readers find.
func FuzzReadFile(f *testing.F) {
	f.Add("m.tex", `\documentclass{a}\title{T}\input m \cites(a)[b]{k}{x}\begin{abstract}A\end{abstract}\bibliography{r}`)
	f.Add("m.aux", "\\relax\n\\citation{k}\n\\bibdata{r}\n")
	f.Add("m.bcf", `<bcf:controlfile><bcf:citekey>k</bcf:citekey></bcf:controlfile>`)
	f.Add("m.qmd", "---\ntitle: 'T'\nbibliography: [r.bib]\n---\n[@k] {{< include m.qmd >}}")
	f.Add("_quarto.yml", "book:\n  title: T\n  chapters:\n    - a.qmd\n")
	f.Add("m.typ", `#set document(title: [T]) @k #include "m.typ" #bibliography("r.bib")`)
	f.Fuzz(func(t *testing.T, name, source string) {
		files := InMemory("")
		files.held["r.bib"], files.held[name] = []byte("@misc{k, title={Walks}}"), []byte(source)
		var got formattest.Result
		p := Project{
			Files:  files,
			Detect: func(string, []byte) (*format.Format, error) { return nil, errors.New("unknown") },
			Sink:   func(string) format.DraftSink { return &got },
		}
		if err := p.ReadFile(t.Context(), name); (err == nil) != (got.Own != nil) {
			t.Errorf("the draft is %v, and the error %v", got.Own, err)
		}
		for _, skip := range got.Skips {
			if skip.Line < 1 || skip.Line > 2+strings.Count(source, "\n")+strings.Count(source, "\r") {
				t.Errorf("%v is on line %d", skip.Cause, skip.Line)
			}
		}
	})
}
