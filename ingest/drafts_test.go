package ingest

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

const draftLibrary = `-- refs.bib --
@misc{a, title={Alpha}}
@misc{b, title={Beta}}
@misc{c, title={Gamma}}
@misc{d, title={Delta}}
@misc{x, title={Uncited}}
`

func latex(body string) string {
	return "\\documentclass{article}\n\\begin{document}\n" + body + "\n\\end{document}\n"
}

// cited describes what a bibliography gives: a draft as <title/abstract>, a record by its
// key, a fault in brackets, and a warning in braces.
func cited(read func(Options, func(Entry) error) error) string {
	var found []string
	err := read(Options{Bibliography: true}, func(e Entry) error {
		switch {
		case e.Draft != nil && e.Draft.Title+e.Draft.Abstract != "":
			found = append(found, "<"+e.Draft.Title+"/"+e.Draft.Abstract+">")
		case e.Warning != "":
			found = append(found, "{"+e.File+": "+e.Warning+"}")
		case e.Err != nil:
			found = append(found, "["+e.Fault().Error()+"]")
		case e.Record != nil && e.Key == "":
			found = append(found, e.Record.Text)
		case e.Record != nil:
			found = append(found, e.Key)
		}
		return nil
	})
	if err != nil {
		found = append(found, "error: "+err.Error())
	}
	return strings.Join(found, " ")
}

func citedAt(t *testing.T, path string) string {
	return cited(func(opts Options, yield func(Entry) error) error { return ReadFile(t.Context(), path, opts, yield) })
}

func citedIn(t *testing.T, name string, in io.Reader) string {
	return cited(func(opts Options, yield func(Entry) error) error { return Read(t.Context(), name, in, opts, yield) })
}

// writeProject writes the files of a txtar archive to the folder p of a new working folder.
func writeProject(t *testing.T, archive string) {
	t.Helper()
	t.Chdir(t.TempDir())
	files, err := txtar.FS(txtar.Parse([]byte(archive)))
	if err == nil {
		err = os.CopyFS("p", files)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestDrafts(t *testing.T) {
	for _, c := range []struct{ name, main, files, want string }{
		{"commands", "m.tex", "-- m.tex --\n" + latex(`\newcommand{\see}[1]{(see \citealp{#1})}\citestyle{plain}
			\citep*[see][p.~2]{d, C} \textcites(a)()[1]{b}[2]{d} \see{a} \bibliography{refs}`) + draftLibrary, "d c b a"},
		{"dead text", "m.tex", "-- m.tex --\n" + latex(`\cite{a} % \cite{x}
			\iffalse\cite{x}\fi \begin{comment}\cite{x}\end{comment} \verb|\cite{x}| \newcommand\unused{\cite{x}}
			\bibliography{refs}`) + `\cite{x}` + "\n" + draftLibrary, "a"},
		{"includes", "m.tex", "-- m.tex --\n" + latex(`\input s/one \subfile{s/two}\import{t/}{three}\cite{d}\bibliography{refs}`) +
			"-- s/one.tex --\n\\cite{a}\\input{m}\\input{s/one}\\endinput\n\\cite{x}\n-- s/two.tex --\n" + latex(`\cite{b}`) +
			"-- t/three.tex --\n\\input{four}\n-- t/four.tex --\n\\cite{c}\n" + draftLibrary, "a b c d"},
		{"case of a name", "m.tex", "-- m.tex --\n" + latex(`\cite{a}\bibliography{Refs}`) + draftLibrary, "a"},
		{"all", "m.tex", "-- m.tex --\n" + latex(`\cite{c}\nocite{*}\addbibresource{refs.bib}`) + draftLibrary, "c a b d x"},
		{"faults", "m.tex", "-- m.tex --\n" + latex("\\cite{a}%\n\\cite{z}\n\\input{gone}\\bibliography{refs}") + draftLibrary,
			`a [p/m.tex:4: record z: it is cited, but is not in refs.bib] [p/m.tex:5: the included file "gone" is missing]`},
		{"filecontents", "m.tex", "-- m.tex --\n\\begin{filecontents*}{\\jobname.bib}\n@misc{a, title={5% off}}\n\\end{filecontents*}\n" +
			latex(`\cite{a}\bibliography{\jobname}`), "a"},
		{"arXiv", "m.tex", "-- m.tex --\n" + latex(`\cite{b}\bibliography{/home/me/refs}`) + "-- m.bbl --\n\\bibitem{a} A. Lee, Walks.\n" +
			"\\bibitem{b} B. Ray, Runs.\n-- f.eps --\n%!PS\n-- x.xls --\n{\\rtf\n-- s.sty --\n\\def\\a{}\n", "a b"},
		{"Biber's guard", "m.bbl", "-- m.bbl --\n\\begingroup\\@ifundefined{ver}{\\aftergroup\\endinput}{}\n\\refsection{0}\n" +
			"\\entry{a}{book}{}\\field{title}{Walks}\\endentry\\endrefsection\n", "a"},
		{"no citations yet", "m.tex", "-- m.tex --\n" + latex(`\title[W]{\sys\ walks\thanks{Paid.}\\[2mm] far}\def\sys{Long}
			\begin{abstract}\input{abs}\end{abstract}\bibliography{refs}`) + "-- abs.tex --\nWe \\emph{walk}.\n" + draftLibrary, "<Long walks far/We walk.>"},
		{"several documents", "", "-- paper.tex --\n" + latex(`\cite{a}\bibliography{refs}`) + "-- a_reply.tex --\n" + latex(`\cite{x,c,d}`) +
			"-- supplement.tex --\n" + latex(`\cite{a,b}\bibliography{refs}`) + "-- fig.tex --\n\\documentclass{standalone}\n" + draftLibrary, "a b"},
		{"rivals", "", "-- one.tex --\n" + latex(`\cite{a,b}`) + "-- two.tex --\n" + latex(`\cite{c}`) + draftLibrary,
			"a b {p: read one.tex, and passed over two.tex; to read such a draft, give it by itself}"},
		{"side by side", "", "-- sample-sizes/main.tex --\n" + latex(`\title{Two}\cite{b}\bibliography{refs}`) +
			"-- sample-sizes/supp/main.tex --\n" + latex(`\cite{c}\bibliography{refs}`) + "-- sample-sizes/old/main.tex --\n" + latex(`\cite{x}`) +
			"-- a/acl_template.tex --\n" + latex(`\abstract{One.}\cite{a}\bibliography{refs}`) + "-- rebuttal/main.tex --\n" + latex(`\cite{x}`) +
			"-- lacking/m.tex --\n" + latex(`\cite{x}`) + "-- open/m.tex --\n" + "\\documentclass{a}\n\n\\begin{thebibliography}{9}\n" + draftLibrary,
			"</One.> a <Two/> b c {p: this holds several projects, of which 2 were read, each as a draft of its own} " +
				"{p: a draft was not read: p/open/m.tex: line 3: the file is cut short within the bibliography: unexpected EOF} " +
				"{p: a draft was not read: p/lacking/m.tex:1: the draft cites works, but names no bibliography; " +
				"give a folder or a zip that holds both the draft and its bibliography, or the bibliography alone, or the PDF}"},
		{"all named alike", "", "-- example1/m.tex --\n" + latex(`\cite{a}\bibliography{refs}`) +
			"-- example2/m.tex --\n" + latex(`\cite{b}\bibliography{refs}`) + draftLibrary,
			"a b {p: this holds several projects, of which 2 were read, each as a draft of its own}"},
		{"a chapter is no list", "c.tex", "-- c.tex --\n% Nets\nKnots of floating nets\n\n\\emph{Ropes} and lanterns\n", ""},
		{"chapter alone", "c.tex", "-- c.tex --\nNets fray \\cite{b}.\n" + draftLibrary, "b"},
		{"versions", "", "-- v1/m.tex --\n" + latex(`\title{Walks}\cite{a}\bibliography{refs}`) +
			"-- v2/m.tex --\n" + latex(`\title{Walks}\cite{a,b}\bibliography{refs}`) + draftLibrary,
			"<Walks/> a b {p: read v2/m.tex, and passed over v1/m.tex; to read such a draft, give it by itself}"},
		{"other keys", "m.tex", "-- m.tex --\n" + latex(`\defbibentryset{two}{c,d}\cite{old,set,e,two}\addbibresource{refs.bib}`) + draftLibrary +
			"@misc{e, ids={older, old, b}, title={Eta}}\n@set{set, entryset={b,\n a}}\n", "e b a c d"},
		{"placeholders", "m.tex", "-- m.tex --\n" + latex(`\cite{}\cite{?}\cite{a,TODO}\cite{that paper on our secret}\bibliography{refs}`) + draftLibrary, "a"},
		{"identifiers as keys", "m.md", "-- m.md --\nSee [@doi:10.5555/x; @arxiv:hep-th/9801901], @https://doi.org/10.5555/y and @Lee:2001ab.\n",
			"doi:10.5555/x arxiv:hep-th/9801901 https://doi.org/10.5555/y [p/m.md:1: record Lee:2001ab: it is cited, but is not in the bibliography]"},
		{"bookdown", "index.Rmd", "-- index.Rmd --\n---\ntitle: Walks\nbibliography: refs.bib\n---\n@c\n-- _bookdown.yml --\nrmd_files: [index.Rmd, z.Rmd]\n" +
			"-- z.Rmd --\n@a\n-- unused.Rmd --\n# Unused\n" + draftLibrary, "<Walks/> c a"},
		{"bookdown without settings", "index.Rmd", "-- index.Rmd --\n---\nsite: bookdown::bookdown_site\nbibliography: refs.bib\n---\n@c\n" +
			"-- 01.Rmd --\n@a\n" + draftLibrary, "c a"},
		{"MyST", "m.md", "-- m.md --\nSo {cite:p}`{see}b{p. 1},a` and {cite}`c`.\n```{include} i.md\n```\n```{bibliography} refs.bib\n```\n" +
			"-- i.md --\n{footcite:t}`d`\n" + draftLibrary, "b a c d"},
		{"Org", "m.org", "-- m.org --\n#+TITLE: Walks\n#+bibliography: refs.bib\n[cite/t:see @b p. 1;@a] citep:c\n# [cite:@x]\n#+include: \"i.org\"\n" +
			"#+begin_src c\n[cite:@x]\n#+end_src\n-- i.org --\n[[cite:&d]]\n" + draftLibrary, "<Walks/> b a c d"},
		{"aux", "m.aux", "-- m.aux --\n\\relax\n\\citation{REVTEX42Control}\n\\citation{b}\n\\@input{c.aux}\n\\bibdata{mNotes,refs}\n\\bibcite{x}{1}\n" +
			"-- c.aux --\n\\relax\n\\abx@aux@cite{0}{a}\n" + draftLibrary, "b a"},
		{"bcf", "m.bcf", "-- m.bcf --\n<?xml version=\"1.0\"?>\n<bcf:controlfile><bcf:datasource>refs.bib</bcf:datasource>\n" +
			"<bcf:citekey order=\"1\">c</bcf:citekey></bcf:controlfile>\n" + draftLibrary, "c"},
		{"Quarto", "m.qmd", "-- m.qmd --\n---\ntitle: \"*Long* walks\"\nabstract: |\n  We walk [@d].\n---\n@b says [-@a, p. 2; @{c}]. See @fig-1, me@x, `@x`.\n" +
			"```r\no@x\n @x\n```\n<!-- @x -->\n-- _quarto.yml --\nbibliography: refs.bib\n" + draftLibrary, "<Long walks/We walk.> d b a c"},
		{"book", "_quarto.yml", "-- _quarto.yml --\nbook:\n  title: Walks\n  chapters: [z.qmd, a.qmd]\nbibliography:\n  - refs.bib\n" +
			"-- z.qmd --\n{{< include _i.qmd >}}\n-- _i.qmd --\n@b.\n-- a.qmd --\n@a\n" + draftLibrary, "<Walks/> b a"},
		{"Markdown with CSL", "m.md", "-- m.md --\n---\nbibliography: r.json\n---\n[@a]\n-- r.json --\n" +
			`[{"id": "a", "type": "book", "title": "Walks", "issued": {"date-parts": [[2001]]}}, {"id": "x", "type": "book", "title": "Runs"}]` + "\n", "a"},
		{"Typst", "m.typ", "-- m.typ --\n#import \"@preview/t:1.0\": t\n#show: t.with(title: [Walks], abstract: [We _walk_.])\n= One <one>\n" +
			"@b. @one // @x\n#cite(<a>) #include \"s/i.typ\"\n#bibliography(\"refs.bib\", title: \"Works\")\n-- s/i.typ --\n@c[p. 1] `@x`\n" + draftLibrary,
			"<Walks/We walk.> b a c"},
		{"reading list", "l.md", "-- l.md --\nLong walks on short piers, by @lee\n", "Long walks on short piers, by @lee"},
		{"just bibliographies", "", "-- README.md --\nCite as [@a].\n" + draftLibrary, "a b c d x"},
	} {
		t.Run(c.name, func(t *testing.T) {
			writeProject(t, c.files)
			var packed bytes.Buffer
			archive := zip.NewWriter(&packed)
			if err := archive.AddFS(os.DirFS("p")); err != nil || archive.Close() != nil {
				t.Fatal(err)
			}
			for way, got := range map[string]string{
				"folder": citedAt(t, "p"), "main file": citedAt(t, filepath.Join("p", c.main)), "zip": citedIn(t, "p", &packed),
			} {
				if got != c.want {
					t.Errorf("%s:\n got %s\nwant %s", way, got, c.want)
				}
			}
		})
	}
}

func TestBibFilesShareStringsAndParents(t *testing.T) {
	writeProject(t, "-- m.tex --\n"+latex(`\cite{a}\bibliography{one,two,three}`)+"-- one.bib --\n@string{w = {Walks}}\n"+
		"-- two.bib --\n\n@inproceedings{a, title=w, crossref={v}}\n-- three.bib --\n@proceedings{v, title={Nets}, year=2001}\n")
	got := ""
	err := ReadFile(t.Context(), "p", Options{Bibliography: true}, func(e Entry) error {
		if e.Record != nil {
			got += fmt.Sprintln(e.File, e.Line, e.Record.Title, e.Record.Venue, e.Record.Year)
		}
		return nil
	})
	if err != nil || got != "p/two.bib 2 Walks Nets 2001\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestNothingOutsideTheProjectIsRead(t *testing.T) {
	writeProject(t, draftLibrary+"-- in/.keep --\n")
	absolute, _ := filepath.Abs("p/refs")
	if err := os.Symlink("../refs.bib", "p/in/link.bib"); err != nil {
		t.Skip(err)
	}
	for _, name := range []string{"../refs", absolute, "link"} {
		if err := os.WriteFile("p/in/m.tex", []byte(latex(`\cite{a}\bibliography{`+name+`}`)), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, path := range []string{"p/in", "p/in/m.tex"} {
			if got := citedAt(t, path); !strings.HasPrefix(got, "error: p/in/m.tex:3:") || !strings.Contains(got, "lies outside the project") {
				t.Errorf("%s: got %s", name, got)
			}
		}
	}
}

func TestStreamedDrafts(t *testing.T) {
	writeProject(t, draftLibrary)
	got := citedIn(t, "p/m.tex", strings.NewReader(latex(`\cite{a}\bibliography{refs}`)))
	if !strings.Contains(got, `"refs.bib" is missing; give a folder or a zip`) {
		t.Errorf("got %s", got)
	}
	if got := citedIn(t, "m.typ", strings.NewReader("\n")); got != "error: m.typ: the file is empty" {
		t.Errorf("got %s", got)
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, latex(`\title{Walks}\begin{thebibliography}{1}\bibitem{a} A. Lee, Runs.\end{thebibliography}`))
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	if got := citedIn(t, "9901001", &packed); got != "<Walks/> a" {
		t.Errorf("got %s", got)
	}
}

func TestReferencesInFrontMatter(t *testing.T) {
	const frontMatter = "---\nreferences:\n- id: a\n  title: Alpha\n- id: x\n  title: Uncited\n---\n"
	for body, want := range map[string]string{
		"Walks are long [@a].\n":  "a",
		"As @a says, they end.\n": "a",
		"":                        "a x", // a bibliography in YAML, and no draft
	} {
		writeProject(t, "-- m.md --\n"+frontMatter+body)
		equal(t, want, citedAt(t, "p/m.md"))
		equal(t, want, citedAt(t, "p"))
		equal(t, want, citedIn(t, "stdin", strings.NewReader(frontMatter+body)))
	}
}
