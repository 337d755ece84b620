package project

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
)

// read reads a main file, beside a bibliography and any other files, which are given as name and text.
func read(t *testing.T, name, source string, others ...string) (*formattest.Result, error) {
	files := InMemory("")
	files.held["r.bib"] = []byte("@misc{a, ids={aa}, title={Walks}} @misc{b, title={Runs}} @set{ab, entryset={a,b}}")
	files.held[name] = []byte(source)
	for pair := range slices.Chunk(others, 2) {
		files.held[pair[0]] = []byte(pair[1])
	}
	got := new(formattest.Result)
	p := Project{
		Files:  files,
		Detect: func(string, []byte) (*format.Format, error) { return nil, errors.New("unknown") },
		Sink:   func(string) format.DraftSink { return got },
	}
	return got, p.ReadFile(t.Context(), name)
}

// checkBody compares the sentences with want, which has a line for each.
func checkBody(t *testing.T, want, name, source string, others ...string) {
	t.Helper()
	got, err := read(t, name, strings.ReplaceAll(source, "´", "`"), others...)
	if err != nil {
		t.Fatal(err)
	}
	lines := []string{strings.Join(got.Own.Authors, "|")}
	for _, s := range got.Sentences {
		lines = append(lines, fmt.Sprintf("%s:%d %s: %s", s.File, s.Line, s.Section, got.WithTies(s)))
	}
	if diff := cmp.Diff(strings.Split(want, "\n"), lines); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestLaTeXBody(t *testing.T) {
	checkBody(t, `Ann Lee
m.tex:6 Abstract: We walk.
m.tex:7 Abstract: Far [a]<0>.
m.tex:9 Long k-walks: Nets fray [aa, b]<0 1>, as Fig. # shows for X.
m.tex:12 Long k-walks: Knots cost $5 and α.
m.tex:12 Long k-walks: We have … where n is odd, and …
m.tex:16 Long k-walks: So there.
m.tex:11 Long k-walks: Or so says [b]<1>.
m.tex:11 Long k-walks: Really.
s.tex:2 Open: One [?]<>, two [?]<>, three [a, ?]<0>, four [z]<z>, five [?]<>
s.tex:4 Open: Both[ab]<0 1>
m.tex:19 Open: Über all.`, "m.tex", `\documentclass{article}\newcommand\sys{Knots}\setlength\parskip{1pt}
\title{Walks}\author{Ann Lee}
\begin{document}
\begin{center}Preprint 7\end{center}
\maketitle
\abstract{We walk.
Far \cite{a}.}\keywords{nets}
\section[Walks]{Long $k$-walks}\label{s}
Nets \emph{fray % but
%
\citep[see][]{aa, b},} as Fig.~\ref{f} shows\footnote{Or so says \citet{b}. Really.} for $X$.
\sys\ cost \$5 and $\hat\alpha$. We have \begin{equation} x. \end{equation} where
\begin{figure}[t]\caption{A net \cite{b}.}

Drawn.\end{figure} $n$ is odd, and \[ \begin{cases} y. \end{cases}
\] So there.\citestyle{plain}\nocite{b}

\input{s}
\noindent\unknown[1]{\"Uber} all. \begin{verbatim}
Code.\end{verbatim}
\bibliographystyle{plain}\bibliography{r}
\begin{thebibliography}{9}\bibitem{c} C. Orr, Hops.\end{thebibliography}
\end{document}`, "s.tex", `\paragraph{Open.}\begin{itemize}[nosep]
\item One \cite{}, two \cite{?}, three \cite{a,TODO},
four \cite{z}, five [?]
\item Both$^{\cite{ab}}$\end{itemize}`)
}

func TestPlainTeXBody(t *testing.T) {
	checkBody(t, "\nm.tex:3 Nets: They fray [lee]<0>.", "m.tex", "\\input harvmac\n\\lref\\lee{A. Lee, Walks.}\\newsec{Nets}\nThey fray \\refs{\\lee}.\n\\listrefs")
}

func TestAChapterIsADraft(t *testing.T) {
	checkBody(t, "\nc.tex:2 Nets: They fray.", "c.tex", "\\section{Nets}\nThey fray.")
}

func TestMarkdownBody(t *testing.T) {
	checkBody(t, `Ann Lee|Bob Ray
m.qmd:7 Abstract: We walk [a]<0>.
m.qmd:8 Abstract: Far.
m.qmd:13 Long walks: Nets fray [a, b]<0 1>, as # and this page show.
m.qmd:14 Long walks: [b]<1> runs a. B on α, for $5 or $6 [?]<>.
m.qmd:14 Long walks: A note [z]<z>.
m.qmd:32 Lists: One … here
m.qmd:34 Lists: Still one.
m.qmd:35 Lists: Two, by me@x.org [citation needed]<>`, "m.qmd", `---
author:
  - name: Ann Lee^1^
    affiliations: [{name: Kelp Works}]
  - name: {family: Ray, given: Bob}
abstract: |
  We walk [@a].
  Far.
bibliography: r.bib
---
# 1. Long *walks* {#sec-w}

Nets **fray** [see @a, p. 2; @b], as @fig-n and [this page](http://x.org/a_(b)) show.
@b runs ´a. B´^[A note [@z].] on $\alpha$, for $5 or $6 [@?]. <!-- No. -->

![A net [@b].](n.png){#fig-n}

Head | Row
-----|----
Cell | Cell

: A table.

    Indented code.

´´´{r}
Code.
´´´
Lists
-----

- One $$x.$$ here

    Still one.
- Two, by me@x.org [citation needed]

# References

Lee, A. (2001). Walks.
`)
}

func TestOrgBody(t *testing.T) {
	checkBody(t, `Ann Lee|Bob Ray
m.org:6 Nets: They fray [a, b]<0 1>, says this page.
m.org:6 Nets: A note.`, "m.org", `#+author: Ann Lee and Bob Ray
* Nets
:PROPERTIES:
:ID: 1
:END:
They /fray/ [cite:@a;@b],[fn::A note.] says [[https://x.org][this page]].

#+caption: A table.
| Cell |
`)
}

func TestTypstBody(t *testing.T) {
	checkBody(t, `Ann Lee|Bob Ray
m.typ:4 Abstract: We walk [a]<0>.
m.typ:7 Nets: They fray [a]<0> [b]<1>, see # and this page.
m.typ:8 Nets: Ask me@x.org if … holds for X.
m.typ:7 Nets: A note [z]<z>.
m.typ:12 Nets: Done.`, "m.typ", `#import "t.typ": t
#show: t.with(title: [Walks (long], authors: (
  (name: "Ann Lee", organization: [Kelp Works]), (name: "Bob Ray")),
  abstract: [We walk @a.],
)
= Nets <nets>
They *fray* @a[p. 1] #cite(<b>, form: "prose"),#footnote[A note @z.] see @nets and #link("https://x.org")[this page].
Ask me@x.org if $ x. $ holds for $X$. // No.

#figure(image("n.png"),
  caption: [A net :) @b.]) <f>
#emph[Done].
#bibliography("r.bib", title: "Works")
`)
}

func TestAuthorsOfLaTeXClasses(t *testing.T) {
	for class, byline := range map[string]string{
		"article": `\author{Ann Lee\thanks{Paid by Cy Orr, Di Poe.}\\Kelp Works\\\texttt{ann@x.org} \and Bob Ray$^{1,*}$\\Kelp Bay}`,
		"revtex":  `\author{Ann~Lee}\email{ann@x.org}\affiliation{Kelp Works}\author{Bob \surname{Ray}}`,
		"acmart":  `\author{Ann Lee}\authornote{Cy Orr}\affiliation{\institution{Kelp Works}}\author{Bob Ray}\author{Ann Lee}`,
		"IEEEtran": `\author{\IEEEauthorblockN{1\textsuperscript{st} Ann Lee\IEEEauthorrefmark{1}}\IEEEauthorblockA{Kelp Works}
			\IEEEauthorblockN{Bob Ray,~\IEEEmembership{Member,~IEEE}}}`,
		"elsarticle": `\author[a,b]{Ann Lee\corref{c}\fnref{d}}\ead{ann@x.org}\author[b]{Bob Ray}`,
		"llncs":      `\author{Ann Lee\inst{1}\orcidID{0000-1} \and Bob Ray\inst{2,3}}\institute{Kelp Works}`,
		"jheppub":    `\author[a,1]{Ann Lee,\note{Cy Orr.}}\author[b]{and Bob Ray}`,
		"acl":        `\def\And{\end{tabular}}\author{Ann Lee \\ Kelp Works \\ {\tt ann@x.org} \\\And {\bf Bob Ray} \\ Kelp Bay}`,
		"one row":    `\def\one{$^1$}\author{\textbf{Ann Lee}\one \quad \href{http://x.org}{Bob Ray}\\[2mm] \one Kelp Works}`,
		"jmlr":       `\author{\name Ann Lee \email ann@x.org \\ \addr Kelp Works \AND \name Bob Ray \email bob@x.org}`,
		"icml":       `\icmlauthor{Ann Lee}{kelp}\icmlauthor{Bob Ray}{kelp}`,
		"sn-jnl":     `\author*[1]{\fnm{Ann} \sur{Lee}}\author[2]{\pfx{Dr} \fnm{Bob} \sur{Ray}}`,
	} {
		got, err := read(t, "m.tex", `\documentclass{x}`+byline)
		if err != nil || !slices.Equal(got.Own.Authors, []string{"Ann Lee", "Bob Ray"}) {
			t.Errorf("%s: got %q, %v", class, got.Own.Authors, err)
		}
	}
}
