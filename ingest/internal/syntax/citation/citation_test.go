package citation

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/record"
)

// references pairs each text with "authors|year|title|venue|volume|pages".
var references = [][2]string{
	{`Lee, A. B., & van der Ray, J.-P. (2001). Walks on graphs: A survey. Journal of Walks, 12(3), 45–67. https://doi.org/10.1234/ab`,
		"Lee, A. B.; van der Ray, J.-P.|2001|Walks on graphs: A survey|Journal of Walks|12|45-67"},
	{`Lee, Ann, and Bob K. Ray. "Walks on graphs." Journal of Walks 12.3 (2001): 45-67.`,
		"Lee, Ann; Bob K. Ray|2001|Walks on graphs|Journal of Walks|12|45-67"},
	{`Lee, Ann B. 2001. “Do Walks End?” Journal of Walks 12, no. 3: 45–67.`, "Lee, Ann B.|2001|Do Walks End?|Journal of Walks|12|45-67"},
	{`[12] A. Lee, B. Ray, and C. Wu, “Walks, runs and graphs,” IEEE Trans. Walks, vol. 12, no. 3, pp. 45–67, Mar. 2001.`,
		"A. Lee; B. Ray; C. Wu|2001|Walks, runs and graphs|IEEE Trans. Walks|12|45-67"},
	{`Ann B. Lee and Bob Ray. 2001. Walks vs. runs. In Proceedings of the 7th Walk Conference. ACM, New York, 45–67.`,
		"Ann B. Lee; Bob Ray|2001|Walks vs. runs|Proceedings of the 7th Walk Conference||45-67"},
	{`3. Lee AB, Ray B, et al. Walks of E. coli. J Walk Res. 2001 Mar 4;12(3):1945-67. PMID: 123456.`,
		"Lee, AB; Ray, B|2001|Walks of E. coli|J Walk Res|12|1945-67"},
	{`Lee A. Walks on graphs. Walks. 2001;12:2004.`, "Lee, A.|2001|Walks on graphs|Walks|12|2004"},
	{`Lee, A., Ray, B.: A walk on graphs. In: Wu, C. (ed.) WALK 2001. LNCS, vol. 12, pp. 45–67. Springer, Heidelberg (2001)`,
		"Lee, A.; Ray, B.|2001|A walk on graphs|WALK 2001. LNCS|12|45-67"},
	{`Lee, A. & Ray, B. A walk on graphs. Nature 12, 45–67 (2001).`, "Lee, A.; Ray, B.|2001|A walk on graphs|Nature|12|45-67"},
	{`Lee, A.; Ray, B. Do walks end? A study. J. Am. Chem. Soc. 2001, 12, 45-67.`, "Lee, A.; Ray, B.|2001|Do walks end? A study|J. Am. Chem. Soc.|12|45-67"},
	{`A. Lee, J. Chem. Phys. 12, 1945 (2001).`, "A. Lee|2001||J. Chem. Phys.|12|1945"},
	{`A.B.Lee and B. Ray, Nucl. Phys. B123 (1999) 45, hep-th/9901001`, "A.B. Lee; B. Ray|1999||Nucl. Phys. B|123|45"},
	{`Lee A. B., Ray B., 2001, ApJ, 123, 45`, "Lee, A. B.; Ray, B.|2001||ApJ|123|45"},
	{`A. Lee, Walks, runs and graphs, Ann. of Math. 12 (2001), no. 3, 45--67.`, "A. Lee|2001|Walks, runs and graphs|Ann. of Math.|12|45-67"},
	{`A. Lee, Random Walks (Wiley, New York, 1980).`, "A. Lee|1980|Random Walks|Wiley||"},
	{`A. Lee, Random Walks, Wiley, New York, 1980.`, "A. Lee|1980|Random Walks|Wiley||"},
	{`Lee, A. and Ray, B. (2001) 'Walkers' graphs', Walks, 12(3), pp. 45-67.`, "Lee, A.; Ray, B.|2001|Walkers' graphs|Walks|12|45-67"},
	{`Ann Lee, Bob Ray: Walks on Graphs. Comput. Networks 30(1-7): 107-117 (1998)`, "Ann Lee; Bob Ray|1998|Walks on Graphs|Comput. Networks|30|107-117"},
	{`• Ann Lee. Walks on graphs. arXiv preprint arXiv:2001.01234, 2020.`, "Ann Lee|2020|Walks on graphs|||"},
	{`World Walk Organization. (2020). Walks in 2019. WWO Press.`, "World Walk Organization|2020|Walks in 2019|WWO Press||"},
	{`Lee A 1995 Phys. Rev. Lett. 75 9724`, "Lee, A|1995||Phys. Rev. Lett.|75|9724"},
	{`Lee A B, Ray B and Wu C 2001 J. Phys. A: Math. Gen. 34 45`, "Lee, A B; Ray, B; Wu, C|2001||J. Phys. A: Math. Gen.|34|45"},
	{`Lee A and Ray B 2001 Walks on graphs Phys. Rev. D 64 045003`, "Lee, A; Ray, B|2001|Walks on graphs|Phys. Rev. D|64|045003"},
	{`Lee A. Walks on graphs //Journal of walks. – 1995. – Т. 7. – №. 2. – С. 423-430.`, "Lee, A.|1995|Walks on graphs|Journal of walks|7|423-430"},
	{`Иванов, И. И. Блуждания на графах / И. И. Иванов, П. П. Петров // Вестник МГУ. — 2005. — Т. 3. — С. 5–9.`,
		"И. И. Иванов; П. П. Петров|2005|Блуждания на графах|Вестник МГУ|3|5-9"},
	{`[1] 林小舟,陈远帆,等. 图上的游走[J]. 港口学报,2021,32(10): 3122-3138.`, "林小舟; 陈远帆|2021|图上的游走|港口学报|32|3122-3138"},
	{`林小舟．浮标[M]．北京：海港出版社，2016．`, "林小舟|2016|浮标|||"},
	{`LEE A B, RAY B. Walks on graphs[C]//Proceedings of WALK. New York: ACM, 2001: 45-67.`,
		"LEE, A B; RAY, B.|2001|Walks on graphs|Proceedings of WALK. New York: ACM||45-67"},
	{`LEE, A. B.; RAY, B. Walks on graphs. Journal of Walks, v. 12, n. 3, p. 45-67, 2001.`, "LEE, A. B.; RAY, B.|2001|Walks on graphs|Journal of Walks|12|45-67"},
	{`A. Lee, Nucl. Phys. B1 (1999) 45, hep–th/9901001`, "A. Lee|1999||Nucl. Phys. B|1|45"},
	{`Ann Lee, B. Ray, and C. Wu. 2006. Walks on graphs. WALK.`, "Ann Lee; B. Ray; C. Wu|2006|Walks on graphs|WALK||"},
	{`A. Lee, Random Walks, vol. 12 of Lecture Notes. Springer, 2003.`, "A. Lee|2003|Random Walks|||"},
	{`Lee, Ann/Ray, Bob K./Wu, Chi (2001): Walks and/or runs. Walks 12, S. 45–67.`, "Lee, Ann; Ray, Bob K.; Wu, Chi|2001|Walks and/or runs|Walks|12|45-67"},
	{`Lee, Ann et Ray, Bob (2001). Walks on graphs. Walks, 12, 45-67.`, "Lee, Ann; Ray, Bob|2001|Walks on graphs|Walks|12|45-67"},
	{`Ann Lee u. a.: Walks on graphs. Walks 12 (2001), 45-67.`, "Ann Lee|2001|Walks on graphs|Walks|12|45-67"},
	{`Lee, Ann, and Bob Ray 2001 Walks on Graphs. Walks 12(2): 45–67.`, "Lee, Ann; Bob Ray|2001|Walks on Graphs|Walks|12|45-67"},
	{`Lee, A. (2004). Random walks (2nd ed.). Wiley.`, "Lee, A.|2004|Random walks|Wiley||"},
	{`Lee, Ann: Random Walks, Frankfurt am Main 2004.`, "Lee, Ann|2004|Random Walks|Frankfurt am Main||"},
	{`[1998] A. Lee, Walks on graphs, Walks 12, 45-67.`, "A. Lee|1998|Walks on graphs|Walks|12|45-67"},
	{`Walks on graphs (2001)`, "|2001|Walks on graphs|||"},
	{`doi:10.1234/ab`, "|0||||"},
}

func TestParse(t *testing.T) {
	for _, c := range references {
		r := Parse(c[0])
		got := fmt.Sprintf("%s|%d|%s|%s|%s|%s", strings.Join(r.Authors, "; "), r.Year, r.Title, r.Venue, r.Volume, r.Pages)
		if got != c[1] || r.Text != c[0] {
			t.Errorf("%s\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestBareTitles(t *testing.T) {
	for _, title := range []string{
		"Random Forests", "Random Forests: A Review", "Neural Networks and Deep Learning", "Vitamin D, calcium and bones",
		"E. coli in water", "Graphs, Networks, and Algorithms", "The 2008 crisis. Part II", "[18F]FDG uptake", "2.5D vision",
		`"Cloze procedure": a new tool`, "Hepatitis B: trends since 1990", "Findings of WMT 2014", "Strings, Branes and Gravity",
	} {
		if r := Parse(title); r.Title != title || r.Authors != nil || r.Year != 0 {
			t.Errorf("Parse(%q) = %+v", title, r)
		}
	}
}

func TestIdentify(t *testing.T) {
	for text, want := range map[string]string{
		`(see doi:10.1016/0022-2836(81)90087-5).`:                          "10.1016/0022-2836(81)90087-5",
		`\url{https://doi.org/10.1007/978-3{\_}29}, 10.1007/978-3\_29`:     "10.1007/978-3_29",
		`10.1002/(SICI)1-4(1999)5:1{\textless}1::A{\textgreater}3.0;2-#`:   "10.1002/(sici)1-4(1999)5:1<1::a>3.0;2-#",
		`https://onlinelibrary.wiley.com/doi/10.1002/ar.25/full?x=1`:       "10.1002/ar.25",
		`https://journals.plos.org/article?id=10.1371%2Fj.p.1&type=pdf`:    "10.1371/j.p.1",
		`https://www.biorxiv.org/content/10.1101/2020.01.123v2.full.pdf`:   "10.1101/2020.01.123",
		`https://academic.oup.com/nar/article/doi/10.1093/nar/gk1/6123456`: "10.1093/nar/gk1",
		`https://www.nature.com/articles/s41586-020-1.pdf`:                 "10.1038/s41586-020-1",
		`[paper](https://doi.org/10.1234/a) 10.1234/b;10.1234/c`:           "10.1234/a 10.1234/b 10.1234/c",
		`arXiv preprint arXiv:2303.08774v2, 2023`:                          "2303.08774",
		`arXiv preprint 2303.08774`:                                        "2303.08774",
		`CoRR, abs/1409.0473.`:                                             "1409.0473",
		`Nucl. Phys. B1 [hep-th/9901001]`:                                  "hep-th/9901001",
		`hep--th/9901001.`:                                                 "hep-th/9901001",
		`preprint hepth 9901001, 1999`:                                     "hep-th/9901001",
		`GR–QC / 0101001`:                                                  "gr-qc/0101001",
		`the 4th 9901001 times`:                                            "",
		`10.48550/arXiv.2303.08774`:                                        "2303.08774",
		`2303.08774`:                                                       "2303.08774",
		`DBLP:conf/www/LeeR98`:                                             "dblp:conf/www/LeeR98",
		`https://dblp.org/rec/conf/www/LeeR98.bib`:                         "dblp:conf/www/LeeR98",
		`2020. hal-01234567v2 https://openalex.org/W123 PMID: 42.`:         "hal:hal-01234567 openalex:W123 pmid:42",
		`a mass of 1203.4567 at 110.1234/5 K, note:1 W1234`:                "",
	} {
		var r record.Record
		found := Identify(&r, text)
		got := strings.Join(strings.Fields(strings.Join(r.DOIs, " ")+" "+r.ArXiv+" "+strings.Join(r.SameAs, " ")), " ")
		if got != want || found != (want != "") {
			t.Errorf("Identify(%q) = %v with %q, want %q", text, found, got, want)
		}
	}
}

func TestSplitWorks(t *testing.T) {
	for _, want := range [][]string{
		{"A. Lee, Phys. Rep. 1 (2001) 2; B. Ray and C. Wu, hep-th/0301001.", "A. Lee, Phys. Rep. 1 (2001) 2", "B. Ray and C. Wu, hep-th/0301001."},
		{"A. Lee, Phys. Rep. 1 (2001) 2; Nucl. Phys. B3 (2002) 4; see also B. Ray, JHEP 01 (2003) 5.",
			"A. Lee, Phys. Rep. 1 (2001) 2", "A. Lee, Nucl. Phys. B3 (2002) 4", "B. Ray, JHEP 01 (2003) 5."},
		{"A. Lee, “Walks,” hep-th/0101001. B. Ray, “Runs,” hep-th/0101002.", "A. Lee, “Walks,” hep-th/0101001.", "B. Ray, “Runs,” hep-th/0101002."},
		{"For a review see, e.g., A. Lee, Phys. Rep. 1 (2001) 2.", "A. Lee, Phys. Rep. 1 (2001) 2."},
		{"(a) Lee, A.; Ray, B. Org. Lett. 2001, 3, 45; (b) Wu, C. Org. Lett. 2002, 4, 5.", "Lee, A.; Ray, B. Org. Lett. 2001, 3, 45", "Wu, C. Org. Lett. 2002, 4, 5."},
		{"For reviews, see: (a) Lee, A. Org. Lett. 2001, 3, 45. (b) Wu, C. Org. Lett. 2002, 4, 5.", "Lee, A. Org. Lett. 2001, 3, 45.", "Wu, C. Org. Lett. 2002, 4, 5."},
		{"Lee, A.; Ray, B. Walks. J. Am. Chem. Soc. 2001, 12, 45-67."},
		{"Lee AB. Walks. J Walk Res. 2001; 12: 45."},
		{"A. Lee, Walks (2001); B. Ray, editor, Runs, 2002."},
		{"A. Lee, Phys. Rep. 1 (2001) 2; Erratum ibid. 2 (2002) 3."},
	} {
		text := want[0]
		if len(want) > 1 {
			want = want[1:]
		}
		if got := SplitWorks(text); !slices.Equal(got, want) {
			t.Errorf("%s\n got %q\nwant %q", text, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range references {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		if len(SplitWorks(text)) == 0 {
			t.Error("the item is lost")
		}
		for _, r := range []record.Record{Parse(text), ParseBlocks(strings.Split(text, ". "))} {
			if utf8.ValidString(text) && !utf8.ValidString(r.Title+r.Venue+r.Volume+r.Pages+r.URL+strings.Join(r.Authors, "")) {
				t.Errorf("invalid UTF-8 in %+v", r)
			}
		}
	})
}

func BenchmarkParse(b *testing.B) {
	for i := 0; b.Loop(); i++ {
		Parse(references[i%len(references)][0])
	}
}
