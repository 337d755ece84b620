package browsertest

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/fixtures/realdata"
	_ "github.com/citewalk/citewalk/ingest/pdf"
)

// commandAnswer returns what a command answers for a file, with as many results as the page lists.
func (s *site) commandAnswer(t *testing.T, kind *query.Kind, file string) *query.Answer {
	t.Helper()
	e, err := engine.Open(s.data)
	must(t, err)
	defer e.Close()
	request := kind.Defaults
	request.K = 20
	request.Seeds, err = engine.ReadBibliographyFile(t.Context(), file)
	must(t, err)
	answer, err := kind.Ask(t.Context(), e, &request)
	must(t, err)
	return answer
}

// wantAnswer waits for the page to show an answer's results with their reasons, and each entry under its status.
func (b *tab) wantAnswer(answer *query.Answer) {
	b.t.Helper()
	var ids []string
	for _, r := range answer.Papers {
		ids = append(ids, r.ID)
	}
	if x, ok := answer.Value.(*engine.Exploration); ok {
		ids = nil
		for _, topic := range x.Topics {
			ids = append(ids, topic.Results...)
		}
	}
	b.wantPapers(".result", ids...)
	for _, r := range answer.Papers {
		b.wantTrue(`document.querySelector(".result[data-paper='" + %s + "']").textContent.toLowerCase().includes(%s)`, r.ID, strings.ToLower(r.Reason.Text))
	}
	sections := map[engine.Status]string{engine.Matched: "#found", engine.Unlinked: "#unusable", engine.Ambiguous: "#ambiguous", engine.Missing: "#missing"}
	for status, section := range sections {
		var names []string
		for _, s := range answer.Seeds {
			if name := cmp.Or(s.ID, s.Input); s.Status == status && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		b.wantTrue(`document.querySelectorAll(%s).length === %s`, section+" li", len(names))
	}
}

func TestPageAnswersRealPDFsAsTheCommandsDo(t *testing.T) {
	path := findBrowser(t)
	pdfs, err := filepath.Glob(realdata.Path(t, "more/papers") + "/*.pdf")
	must(t, err)
	if len(pdfs) < 6 {
		t.Fatalf("there are only these PDFs: %v", pdfs)
	}
	s := startSite(t, realdata.Path(t, "graphs/aan.jsonl.gz"), realdata.Path(t, "graphs/hepth.jsonl.gz"))
	browser := startBrowser(t, path)
	for _, pdf := range pdfs {
		t.Run(filepath.Base(pdf), func(t *testing.T) {
			explored, missed := s.commandAnswer(t, query.Explore, pdf), s.commandAnswer(t, query.Missing, pdf)
			b := openTab(browser, t, s)
			b.visit("")
			b.upload("#file", pdf)
			b.wantAnswer(explored)
			b.click("#modes [value=missed]")
			b.wantAnswer(missed)
		})
	}
}

func TestPageCarriesADraftWhole(t *testing.T) {
	path := findBrowser(t)
	s := startSite(t, writeRecords(t, "t.jsonl", corpus()))
	b := openTab(startBrowser(t, path), t, s)
	draft := writeFile(t, "main.tex", `\documentclass{article}\title{Bees in Town}\author{Una Quill}\begin{document}
\begin{abstract}We watch honeybees in cities.\end{abstract}
A secret hive hums~\cite{a,b}.
\begin{thebibliography}{9}
\bibitem{a} B. Cloverdale, Honeybee Foraging in Orchards, Apiary Letters, 1990.
\bibitem{b} Jane Smith. 2019. Lazy Tilings Revisited. Oxford University Press.
\end{thebibliography}\end{document}`)
	answer := s.commandAnswer(t, query.Explore, draft)
	b.visit("")
	b.upload("#file", draft)
	b.wantAnswer(answer)
	b.wantText("#drafts", "Bees in Town")
	b.wantText("#tally", "1 seed\u00a0· 1 to settle")

	link := evaluate[string](b, "location.hash")
	if strings.Contains(link, "secret") {
		t.Errorf("the link holds the body: %s", link)
	}
	b.visit(link)
	b.wantAnswer(answer)

	b.click("#ambiguous .candidate")
	b.wantText("#tally", "2 seeds")
	b.click("#drafts .remove")
	b.wantTrue(`!location.hash.includes("draft=")`)
}

func TestPageOpensWhatTheLastReleaseSaved(t *testing.T) {
	path := findBrowser(t)
	s := startSite(t, writeRecords(t, "t.jsonl", corpus()))
	b := openTab(startBrowser(t, path), t, s)
	wantProject := func() {
		b.wantText("#tally", "1 seed\u00a0· 1 to settle")
		b.wantText("#known", "Sparse Sketches Revisited")
		b.wantTrue(`document.querySelector("#about").value === "Bees in Town"`)
	}
	b.visit("#seeds=t:p40&known=t:p1&about=Bees+in+Town&unsettled=Notes+on+Twin+Lattices")
	wantProject()

	const saved = `{"format": "citewalk-collections-1", "collections": [{"name": "Bees", "seeds": ["t:p40", "Notes on Twin Lattices"],
		"like": [], "dislike": [], "known": ["t:p1"], "reading": [], "about": "Bees in Town"}]}`
	b.visit("")
	b.wantTrue(`localStorage.setItem("collections", %s) ?? true`, saved)
	b.click("#collections")
	b.click("#collection-list .open")
	wantProject()
}
