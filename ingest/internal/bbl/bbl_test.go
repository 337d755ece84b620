package bbl

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/fixtures/realdata"
	"github.com/citewalk/citewalk/ingest/internal/bibtex"
	"github.com/citewalk/citewalk/ingest/internal/citation"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

const document = `\documentclass{article}
\let\olditem\bibitem
\begin{document} As \cite{plain} says.
\begin{thebibliography}{9}
\bibitem[{Lee et~al.(2001)[a]}]{plain} Ann L{\'e}e and Bob Ray.
\newblock Walks. Part {II}.
\newblock {\em Walks}, 12\penalty0 (3):4--5, 2001. \doi{10.1234/a--b\_c}.
% \bibitem{gone} A. Lee, Gone, 2000.
\bibitem{ams} \bysame, \emph{More walks}, Ann. of Math. \textbf{7} (2002), 1--2.
\bibitem{hep} A.~Lee, Phys.\ Rev.\ D {\bf 12}, 345 (1999) [arXiv:hep-th/9901001]. %%CITATION = X;%%
\bibitem [{\citenamefont {Lee}(2003)}]{revtex}%
  \BibitemOpen \bibfield {author} {\bibinfo {author} {\bibfnamefont {A.}~\bibnamefont {Lee}},\ }\href {\doibase
  10.1234/r} {\bibfield {journal} {\bibinfo {journal} {Nature}\ }\textbf {\bibinfo {volume} {3}},\ \bibinfo {pages} {9}
  (\bibinfo {year} {2003})}\BibitemShut {NoStop}%
\bibitem{acm} \bibfield{author}{\bibinfo{person}{Ann Lee}.} \bibinfo{year}{2004}\natexlab{}.
\newblock \showarticletitle{Runs}. In \bibinfo{booktitle}{\emph{WALK}}, \bibfield{editor}{\bibinfo{person}{Ed It}}.
\bibitem{ieee} A.~Lee, ` + "``Hops,''" + ` in \emph{WALK}.\hskip 1em plus 0.5em minus 0.4em\relax IEEE, 2005, pp. 1--2.
\bibitem{broken A. Lee, Lost, 2006.
\end{thebibliography}
\end{document}
`

const biber = `% $ biblatex auxiliary file $
\refsection{0}
  \entry{new}{article}{}
    \name{author}{2}{}{%
      {{hash=1}{%
         family={Berg}, familyi={B\bibinitperiod}, given={Ann\bibnamedelima B.}, prefix={van}}}%
      {{hash=2}{family={WHO}}}%
    }
    \field{journaltitle}{Walks} \field{title}{{W}alks} \field{year}{2001} \field{pages}{4\bibrangedash 5}
    \verb{doi}
    \verb 10.1234/a%5Fb
    \endverb
  \endentry
  \entry{old}{book}{}
    \name{author}{1}{}{{{hash=3}{Lee}{L.}{Ann}{A.}{}{}{}{}}}
    \list{publisher}{1}{{Press}} \field{title}{Runs}
  \endentry
  \entry{new}{article}{}
  \endentry
\endrefsection
`

func describe(r *record.Record) string {
	return fmt.Sprintf("%s|%s|%d|%s|%s|%s|%s|%s", r.Key, strings.Join(r.Authors, "; "), r.Year, r.Title, r.Venue, r.Volume, r.Pages,
		strings.Join(r.DOIs, " ")+r.ArXiv)
}

func mustRead(t *testing.T, f format.Format, text string) *formattest.Result {
	t.Helper()
	result, err := formattest.Read(f, text)
	if err != nil || !formattest.Detect(f, text) {
		t.Fatalf("detected: %v, error: %v", formattest.Detect(f, text), err)
	}
	return result
}

func TestStyles(t *testing.T) {
	var got []string
	items := mustRead(t, Format, document)
	for _, r := range slices.Concat(items.Records, mustRead(t, Format, biber).Records) {
		got = append(got, describe(r))
	}
	want := []string{
		"plain|Ann Lée; Bob Ray|2001|Walks. Part II|Walks|12|4-5|10.1234/a--b_c",
		"ams|Ann Lée; Bob Ray|2002|More walks|Ann. of Math.|7|1-2|",
		"hep|A. Lee|1999||Phys. Rev. D|12|345|hep-th/9901001",
		"revtex|A. Lee|2003||Nature|3|9|10.1234/r",
		"acm|Ann Lee|2004|Runs|WALK|||",
		"ieee|A. Lee|2005|Hops|WALK. IEEE||1-2|",
		"new|van Berg, Ann B.; WHO|2001|Walks|Walks||4-5|10.1234/a_b",
		"old|Lee, Ann|0|Runs|Press|||",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	if len(items.Skips) != 1 || items.Skips[0].Line != 18 {
		t.Errorf("skips: %v", items.Skips)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]error{
		document[:len(document)/2]:                    io.ErrUnexpectedEOF,
		biber[:len(biber)/2]:                          io.ErrUnexpectedEOF,
		"\\documentclass{article}\n\\bibliography{a}": errNoBibliography,
	} {
		if _, err := formattest.Read(Format, text); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
	if formattest.Detect(Format, "@misc{a,\n note = {\n\\bibitem{a} x}}") {
		t.Error("a .bib file is claimed")
	}
}

func readReal(t *testing.T, f format.Format, name string) []*record.Record {
	t.Helper()
	text, err := os.ReadFile(realdata.Path(t, "formats/bibliographies/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return mustRead(t, f, string(text)).Records
}

func TestRealFiles(t *testing.T) {
	for file, want := range map[string]string{ // count, and the first record
		"natbib.bbl": "51 achiam2023gpt|Josh Achiam; Steven Adler; Sandhini Agarwal",
		"plain.bbl":  "20 birkarAscendingChainCondition2007|Caucher Birkar|2007|Ascending chain condition for log",
		"revtex.bbl": "64 grossFluidFilmLubrication1980a|W. A. Gross; L. A. Matsch; V. Castelli; A. Eshel; J. H. Vohr; M. Wildmann|1980|Fluid Film Lubrication|",
		"biber.bbl":  "1 F1|Doe, John|1995|The Fullness of Times|",
	} {
		records := readReal(t, Format, file)
		if got := fmt.Sprint(len(records), " ", describe(records[0])); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s", file, got)
		}
	}
}

func TestAgreesWithItsBibFile(t *testing.T) {
	truth := map[string]*record.Record{}
	for _, r := range readReal(t, bibtex.Format, "google-scholar-mixed-cs.bib") {
		truth[r.Key] = r
	}
	records := readReal(t, Format, "natbib.bbl")
	unaided := 0
	for _, got := range records {
		want := truth[got.Key]
		want.Authors = slices.DeleteFunc(want.Authors, func(name string) bool { return name == ":" }) // arXiv's export has one
		if !strings.EqualFold(got.Title, want.Title) || got.Year != want.Year || len(got.Authors) != len(want.Authors) {
			t.Errorf("got  %s\nwant %s", describe(got), describe(want))
		}
		if strings.EqualFold(citation.Parse(got.Text).Title, want.Title) {
			unaided++
		}
	}
	if t.Logf("without \\newblock, %d of %d titles are right", unaided, len(records)); unaided < len(records)*9/10 {
		t.Fail()
	}
}

func FuzzRead(f *testing.F) {
	f.Add(document)
	f.Add(biber)
	f.Fuzz(func(t *testing.T, text string) {
		got, _ := formattest.Read(Format, text+"\n\n\\bibitem{last} A. Lee, Last, 2001.\n\\end{thebibliography}\n")
		if n := len(got.Records); n == 0 || got.Records[n-1].Title != "Last" {
			t.Error("the item after the text is lost")
		}
	})
}
