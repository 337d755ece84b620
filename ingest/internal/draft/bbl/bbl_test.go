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
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/internal/source/bibtex"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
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

func TestMacros(t *testing.T) {
	list := func(items string) string {
		return "\\begin{thebibliography}{9}\n" + items + "\n\\end{thebibliography}\n"
	}
	for text, want := range map[string]string{
		list(`\bibitem[\citeauthoryear{a}{b}{c}]{%
			k}\APACinsertmetastar{k}\begin{APACrefauthors}Lee, A\BPBI B.\BCBT{}\ \BBA{} Ray, C.\end{APACrefauthors}\newblock
			\APACrefYearMonthDay{2001}{}{}.\newblock{\BBOQ}\APACrefatitle{Walks}{Walks}.{\BBCQ}\newblock\APACjournalVolNumPages{Nets}{1}{2}{3--4}.`): "k|Lee, A. B.; Ray, C.|2001|Walks|Nets|1|3-4|",
		list(`\def\batitle#1{#1}\bibitem{k}\begin{barticle}\bauthor{\bsnm{Lee}, \binits{A.}}: \batitle{Walks. Runs}.
			\bjtitle{Nets} \bvolume{1}, \bfpage{3}--\blpage{4} (\byear{2001})\end{barticle}\endbibitem`): "k|Lee, A.|2001|Walks. Runs|Nets|1|3-4|",
		list(`\harvarditem[L]{Lee}{2001}{k} Lee, A. \harvardand\ Ray, C. \harvardyearleft 2001\harvardyearright .
			Long walks, {\em Net Letters} {\bf 1}(2):~3--4.`): "k|Lee, A.; Ray, C.|2001|Long walks|Net Letters|1|3-4|",
		list(`\bibitem{k} A. Lee, \npb{901}{1998}{31}; B. Ray, \hepth{9801901}.`):              "k|A. Lee|1998||Nucl. Phys. B|901|31| k#2|B. Ray|0|||||hep-th/9801901",
		list(`\def\npb#1(#2)#3{Phys. Rev. D #1 (#2) #3}\bibitem{k} A. Lee, \npb 9(1998){31}.`): "k|A. Lee|1998||Phys. Rev. D|9|31|",
		list("\\bibitem{k} A. Lee,\n %``Walks,''\n JHEP 3 (2001) 9.\n %%CITATION = HEP-TH/0103903;%%\n" +
			"%\\bibitem{gone} B. Ray,\n%``Runs,''\n%%CITATION = HEP-TH/0103904;%%"): "k|A. Lee|2001|Walks|JHEP|3|9|hep-th/0103903",
		"\\input harvmac\n\\lref\\a{A. Lee, hep-th/9902901.}\\lref\\b{B. Ray, hep-th/9902902.} See \\refs{\\b}.": "b|B. Ray|0|||||hep-th/9902902",
		"\\REF\\a{A. Lee, hep-th/9902901.} See.": "a|A. Lee|0|||||hep-th/9902901",
		"\\input amstex\n" + `\ref\no 1\by A. Lee \paper Walks \jour Nets \vol 1 \yr 2001 \pages 3--4\endref`:                      "|A. Lee|2001|Walks|Nets|1|3-4|",
		`\bib{k}{article}{author={Lee, A.}, author={Ray, C.}, title={Walks}, book={title={Nets}, date={2001}}, pages={3\ndash 4}}`: "k|Lee, A.; Ray, C.|2001|Walks|Nets||3-4|",
	} {
		var got []string
		for _, r := range mustRead(t, Format, text).Records {
			got = append(got, describe(r))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s\n got %q\nwant %q", text, got, want)
		}
	}
}

func TestRealPapers(t *testing.T) {
	for file, want := range map[string]string{ // count, and the first record
		"abnt.bbl":              "42 aho1995compiladores|AHO, A. V.; SETHI, R.; ULLMAN, J. D.|2007|Compiladores: Princıpios, técnicas e ferramentas|",
		"apacite.bbl":           "48 Allisonetal2019|Allison, C. M.; Roggensack, K.; Clarke, A. B.|2019|H2O–CO2 solubility in alkali-rich",
		"springer-nature.bbl":   "19 mccarthy2006proposal|McCarthy, J.; Minsky, M.L.; Rochester, N.; Shannon, C.E.|2006|A proposal for",
		"nlp-eacl-2017.bbl":     "26 apidianaki:2016:EMNLP2016|Marianna Apidianaki|2016|Vector-space models for PPDB paraphrase ranking in context|",
		"nlp-framenet-2014.bbl": "9 mtfl|A. Argyriou; T. Evgeniou; M. Pontil|2006|Multi-task feature learning|",
		"nlp-pos-tagging.bbl":   "10 Brants2004|Sabine Brants; Stefanie Dipper;",
		"nlp-wordnews-2015.bbl": "17 Boyd-Graber2007|Jordan Boyd-Graber; David Blei; Xiaojin Zhu|2007|A Topic Model for Word Sense Disambiguation|",
	} {
		text, err := os.ReadFile(realdata.Path(t, "more/papers/"+file))
		if err != nil {
			t.Fatal(err)
		}
		records := formattest.Records(t, Format, strings.ReplaceAll(string(text), "\r\n", "\n"))
		if got := fmt.Sprint(len(records), " ", describe(records[0])); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s", file, got)
		}
		for _, r := range records {
			lacksAuthors := len(r.Authors) == 0 && !strings.HasPrefix(r.Key, "noauthor")
			if r.Title == "" || r.Year == 0 || lacksAuthors || strings.Contains(r.Text, `\`) {
				t.Errorf("%s: got %s from %s", file, describe(r), r.Text)
			}
		}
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
	t.Logf("without \\newblock, %d of %d titles are right", unaided, len(records))
	if unaided < len(records)*9/10 {
		t.Fail()
	}
}

func FuzzRead(f *testing.F) {
	f.Add(document)
	f.Add(biber)
	f.Add(`\lref\a{A. Lee, \npb{1}{1999}{2}} \ref\by A \endref \bib{k}{book}{title={T}} \harvarditem{a}{b}{c} {\em T}`)
	formattest.Fuzz(f, Format)
}
