package merge

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// A ruleCase is some records, and which of them are one paper: those whose letters in
// want are equal.
type ruleCase struct {
	name, want string
	records    []plain
}

// with returns r with some fields changed; nil removes one.
func with(r plain, changes ...any) plain {
	r = maps.Clone(r)
	for i := 0; i < len(changes); i += 2 {
		r[changes[i].(string)] = changes[i+1]
		if changes[i+1] == nil {
			delete(r, changes[i].(string))
		}
	}
	return r
}

var (
	paper = plain{
		"title": "Efficient similarity search in sequence databases", "authors": []string{"Ada Lindqvist", "José Müller", "Wei Chen"},
		"year": 2004, "venue": "Journal of Data Structures",
	}
	bare   = with(paper, "venue", nil)
	placed = with(paper, "volume", "12", "pages", "101-130")
)

func titled(r plain, titles ...string) (records []plain) {
	for _, title := range titles {
		records = append(records, with(r, "title", title))
	}
	return records
}

const title = "Efficient similarity search in sequence databases"

var apart = []ruleCase{
	{"generic titles", "abcd", titled(paper, "Editorial", "Editorial", "Preface", "Preface")},
	{"generic titles on other pages", "ab", []plain{with(placed, "title", "Editorial"), with(placed, "title", "Editorial", "pages", "300-301")}},
	{"parts", "abc", titled(paper, title+", Part I", title+", Part II", title+", Part 3")},
	{"parts with subtitles", "ab", titled(paper, title+" I: Theory", title+" II: Theory")},
	{"a sequel", "abc", titled(paper, title, title+" II", title+" revisited")},
	{"a decisive name", "abc", titled(paper, "The X-tree: an index structure for high-dimensional data",
		"The TV-tree: an index structure for high-dimensional data", "The R-tree: an index structure for high-dimensional data")},
	{"a decisive symbol", "ab", titled(paper, "Concurrent updates of the R-tree on shared disks", "Concurrent updates of the R*-tree on shared disks")},
	{"a decisive number", "ab", titled(paper, "Monopoles in SU(2) gauge theory at finite temperature", "Monopoles in SU(3) gauge theory at finite temperature")},
	{"a decisive letter", "ab", titled(paper, "Prevalence of hepatitis A among blood donors in the north", "Prevalence of hepatitis B among blood donors in the north")},
	{"a decisive word", "ab", titled(paper, "Effects of caffeine on sleep and memory in adolescents", "Effects of alcohol on sleep and memory in adolescents")},
	{"a decisive prefix", "abcd", titled(paper, "Treatment of hypertension during late pregnancy", "Treatment of hypotension during late pregnancy",
		"Stability of linear control systems with delay", "Stability of non-linear control systems with delay")},
	{"notices", "abcde", titled(paper, title, "Erratum: "+title, `Comment on "`+title+`"`, `Reply to "Comment on `+title+`"`, "Book review: "+title)},
	{"an erratum marked behind", "ab", titled(paper, title, title+" (vol 12, pg 101, 2004)")},
	{"an erratum with its article's DOI", "ab", titled(with(paper, "doi", "10.5555/1"), title, "Correction to: "+title)},
	{"ancillary works", "abcd", []plain{paper, with(paper, "type", "dataset"), with(paper, "type", "erratum"), with(paper, "type", "peer-review")}},
	{"a data set whose DOI the paper lists", "ab", []plain{
		with(paper, "doi", []string{"10.5555/1", "10.5555/2"}), with(paper, "type", "dataset", "doi", "10.5555/2"),
	}},
	{"conference and journal", "ab", []plain{with(paper, "venue", "Proceedings of the Symposium on Indexing", "year", 2003), paper}},
	{"conference and journal in one year", "ab", []plain{with(paper, "venue", "Proceedings of the Symposium on Indexing"), paper}},
	{"conference and journal by acronym", "ab", []plain{with(paper, "venue", "ICDX", "year", 2003), with(paper, "venue", "ACM Trans. Database Syst.")}},
	{"editions by title", "ab", titled(bare, "Foundations of sequence indexing, 2nd edition", "Foundations of sequence indexing, Third Edition")},
	{"editions by year", "ab", []plain{bare, with(bare, "year", 2009)}},
	{"a yearly series", "abc", []plain{paper, with(paper, "year", 2005), with(paper, "year", 2006)}},
	{"two of a yearly series", "ab", []plain{paper, with(paper, "year", 2005)}},
	{"a series by the year in its title", "ab", []plain{with(bare, "title", "Overview of the retrieval track 2004"), with(bare, "title", "Overview of the retrieval track 2005")}},
	{"chapters with their book's DOI", "abc", titled(with(bare, "doi", "10.5555/book", "type", "chapter"),
		"Indexing sequences on disk", "Indexing sequences in memory", "Query languages")},
	{"one wrong DOI", "ab", []plain{with(paper, "doi", "10.5555/1"), {"title": "Migration of arctic terns", "authors": []string{"B. Okafor"}, "year": 2004, "doi": "10.5555/1"}}},
	{"one wrong DOI, and the same authors", "ab", titled(with(paper, "doi", "10.5555/1"), title, "Migration of arctic terns")},
	{"titled with their proceedings' name", "abc", []plain{
		with(bare, "title", "Proceedings of the 2002 Winter Simulation Conference"),
		with(bare, "title", "Proceedings of the 2002 Winter Simulation Conference"),
		with(bare, "title", "Proceedings of the 2002 Winter Simulation Conference", "authors", nil)}},
	{"other authors", "ab", []plain{paper, with(paper, "authors", []string{"B. Okafor"})}},
	{"other arXiv ids", "ab", []plain{with(paper, "arxiv", "1209.5809"), with(paper, "arxiv", "1209.5810")}},
	{"other DOIs", "ab", []plain{with(paper, "doi", "10.5555/1"), with(paper, "doi", "10.5555/2")}},
	{"one curated source", "ab", []plain{with(paper, "source", "dblp"), with(paper, "source", "dblp")}},
	{"no chain through a record without a year", "aab", []plain{bare, with(bare, "year", nil, "authors", paper["authors"].([]string)[:2]), with(bare, "year", 2012, "authors", []string{"W. Chen"})}},
	{"no guess between two versions", "abc", []plain{bare, with(bare, "year", nil), with(bare, "year", 2012)}},
	{"no chain through a lost subtitle", "abc", titled(paper, title+": lower bounds", title, title+": parallel algorithms")},
}

var together = []ruleCase{
	{"a preprint years before", "aaa", []plain{
		with(bare, "source", "arxiv", "arxiv", "0704.0001", "year", 2007),
		with(paper, "source", "dblp", "arxiv", "0704.0001", "year", 2007, "venue", "CoRR", "volume", "abs/0704.0001"),
		with(placed, "source", "dblp", "year", 2012)}},
	{"a preprint joins one of two versions", "aab", []plain{
		with(bare, "source", "arxiv", "arxiv", "0704.0001", "year", 2007),
		with(paper, "source", "dblp", "year", 2008, "venue", "Symposium on Indexing"), with(placed, "source", "dblp", "year", 2012)}},
	{"a retitled preprint and a copy of it", "aaa", []plain{
		with(bare, "source", "arxiv", "arxiv", "0704.0001", "type", "preprint", "year", 2007, "doi", "10.5555/1"), with(bare, "year", 2007),
		with(placed, "source", "dblp", "year", 2010, "doi", "10.5555/1", "title", "Sublinear matching of time series")}},
	{"forms of a DOI", "aaa", []plain{with(paper, "doi", "10.5555/AbC"), {"doi": "https://doi.org/10.5555/abc"}, with(paper, "doi", "doi:10.5555/ABC", "year", 2009)}},
	{"a translation under one DOI", "aa", titled(with(placed, "doi", "10.5555/1"), title, "Recherche rapide de suites semblables")},
	{"a lost subtitle", "aa", titled(paper, title+": a comparative study of seven methods", title)},
	{"a lost subtitle of a short title", "aa", titled(bare, "Dynamo: a highly available store for shopping carts", "Dynamo")},
	{"a cut title", "aaa", titled(bare, title+" of very long records", title+" of very lo", title+" of ...")},
	{"authors glued on", "aa", []plain{paper, with(bare, "title", "J. Müller and W. Chen. "+title, "authors", []string{"A. Lindqvist"})}},
	{"authors glued on behind", "aa", titled(bare, title, title+" Ada Lindqvist Jose Muller")},
	{"a venue glued on", "aaa", []plain{paper, with(bare, "title", title+". In Journal of Data Structures, vol. 12, 2004"), with(bare, "title", title+" Journal of Data Structures")}},
	{"TeX, entities, accents", "aaaa", titled(paper, `Schr\"{o}dinger operators with $\alpha$-stable {N}oise \& drift`,
		"Schr&ouml;dinger operators with &#945;-stable noise &amp; drift", "SCHRODINGER OPERATORS WITH ALPHA-STABLE NOISE AND DRIFT", "Schrödinger operators with <i>α</i>-stable noise & drift")},
	{"broken hyphenation", "aaa", titled(paper, title, "Efficient simi- larity search in se-quence data bases", "Ecient similaritysearch in sequence databases")},
	{"typos", "aa", titled(paper, title, "Efficeent similarity serach in sequence database")},
	{"marks", "aaaa", titled(paper, title, "RETRACTED: "+title, title+". [Chinese]", title+".[Erratum appears in J Data Struct. 2005;13(1):7]")},
	{"a missing year", "aa", []plain{paper, with(paper, "year", nil)}},
	{"online first", "aa", []plain{placed, with(placed, "year", 2003)}},
	{"names in any order", "aaaa", []plain{paper, with(paper, "authors", []string{"Lindqvist, A.", "Mueller, J.", "Chen, W."}),
		with(paper, "authors", []string{"Chen Wei", "Lindqvist A", "Muller J"}), with(paper, "authors", []string{"A. Lindqvist et al."})}},
	{"one editorial twice", "aa", titled(placed, "Editorial", "Editorial.")},
}

// cited returns n copies of r, and then the others.
func cited(n int, r plain, others ...plain) []plain {
	return append(slices.Repeat([]plain{r}, n), others...)
}

var (
	misplaced = with(paper, "pages", "185-192")
	unpaged   = with(placed, "pages", nil)
)

var votes = []ruleCase{
	{"wrong pages", "aaaa", cited(3, placed, misplaced)},
	{"a wrong year", "aaaa", cited(3, paper, with(paper, "year", 2009))},
	{"a wrong volume", "aaaa", cited(3, unpaged, with(unpaged, "volume", "21"))},
	{"a wrong year and wrong pages", "aaaa", cited(3, placed, with(misplaced, "year", 2009))},
	{"wrong pages and no year", "aaaa", cited(3, placed, with(misplaced, "year", nil))},
	{"a slip that was copied", "aaaaaaaa", cited(6, placed, misplaced, misplaced)},
	{"records that fit the slip as well", "aaaaaa", cited(3, placed, misplaced, unpaged, unpaged)},
	{"a garbled member", "aaaaa", cited(3, placed, with(placed, "title", "Efficient similarity retrieval in sequence databases"), bare)},
	{"a vague record between a version cited often and one cited once", "aaaba", cited(3, bare, with(bare, "year", 2012), with(bare, "year", nil))},

	{"two against one", "aab", cited(2, placed, misplaced)},
	{"five against two", "aaaaabb", cited(5, placed, misplaced, misplaced)},
	{"a curated record", "aaaab", cited(4, placed, with(misplaced, "source", "dblp"))},
	{"a record with a DOI", "aaaab", cited(4, placed, with(misplaced, "doi", "10.5555/1"))},
	{"a conference version", "aaaab", cited(4, paper, with(paper, "venue", "Conference on Data Structures", "year", 2002))},
	{"another journal", "aaaab", cited(4, placed, with(misplaced, "venue", "Acta Informatica"))},
	{"the next of a series", "aaaab", cited(4, placed, with(misplaced, "year", 2005, "volume", "13"))},
	{"another edition", "aaaab", cited(4, with(paper, "venue", "Harbour Press"), with(paper, "venue", "Harbour Press", "year", 2009))},
	{"an erratum", "aaaab", cited(4, placed, with(misplaced, "title", "Erratum: "+title))},
	{"a second part", "aaaab", cited(4, placed, with(misplaced, "title", title+" II"))},
	{"a column", "aaaab", cited(4, with(placed, "title", "Editorial"), with(misplaced, "title", "Editorial"))},
	{"other arXiv ids", "aaaab", cited(3, placed, with(placed, "arxiv", "1209.5809"), with(misplaced, "arxiv", "1209.5810"))},
}

// check runs each rule with its ids in both orders, since ids break ties.
func check(t *testing.T, rules []ruleCase) {
	for _, rc := range rules {
		t.Run(rc.name, func(t *testing.T) {
			t.Parallel()
			for _, ids := range []string{"abcdefgh", "zyxwvuts"} {
				c, place := newCorpus(t), map[string]int{}
				bySource := map[string][]plain{}
				for i, r := range rc.records {
					source, _ := cmp.Or(r["source"], any("s")).(string)
					bySource[source] = append(bySource[source], with(r, "id", ids[i:i+1], "source", nil))
					place[source+":"+ids[i:i+1]] = i
				}
				for source, records := range bySource {
					c.add(source, records...)
				}
				_, s := c.build()
				if got := letters(clusters(t, s), place); got != rc.want {
					t.Errorf("with ids %s: got %s, want %s", ids, got, rc.want)
				}
			}
		})
	}
}

// letters names clusters a, b, c ... in the order of their first records.
func letters(clusters [][]string, place map[string]int) string {
	first := make([]int, len(place))
	for _, ids := range clusters {
		least := slices.MinFunc(ids, func(a, b string) int { return place[a] - place[b] })
		for _, id := range ids {
			first[place[id]] = place[least]
		}
	}
	var b strings.Builder
	firsts := slices.Compact(slices.Sorted(slices.Values(first)))
	for _, f := range first {
		b.WriteByte('a' + byte(slices.Index(firsts, f)))
	}
	return b.String()
}

func TestKeptApart(t *testing.T) { check(t, apart) }

func TestJoined(t *testing.T) { check(t, together) }

func TestVotes(t *testing.T) { check(t, votes) }

// The record that errs has the first id, and so heads the paper.
func TestAnOutvotedRecord(t *testing.T) {
	c := newCorpus(t)
	c.add("s", with(misplaced, "id", "a", "year", 2009), with(placed, "id", "b"), with(placed, "id", "c", "pages", "101--30"))
	c.build()
	c.add("s", with(placed, "id", "d"))
	summary, s := c.build()
	papers, err := s.Find("s:a")
	must(t, err)
	if p := papers[0]; summary.Papers != 1 || summary.Joins["majority"] != 1 || p.Year != 2004 || p.Pages != "101-130" {
		t.Errorf("got %d papers by %v, and the first is of %d, at %s", summary.Papers, summary.Joins, p.Year, p.Pages)
	}
	e, err := Why(c.Dir(), "s:a", "s:b")
	must(t, err)
	if !e.Joined || e.Cause != CauseMajority || len(e.Chain) != 1 {
		t.Errorf("explained as %+v", e)
	}

	c.add("s", with(placed, "id", "d", "title", "Migration of arctic terns"))
	if summary, _ := c.build(); summary.Papers != 3 {
		t.Errorf("without the majority there are %d papers", summary.Papers)
	}
}

// TestCommonTitleIsLinear counts comparisons, as a clock would make a flaky test.
func TestCommonTitleIsLinear(t *testing.T) {
	for _, n := range []int{10_000, 100_000} {
		if n > 10_000 && testing.Short() {
			continue
		}
		records := make([]plain, n)
		for i := range records {
			records[i] = plain{"id": fmt.Sprint(i), "title": "Editorial", "year": 1990 + i%30}
			if i%2 == 0 {
				records[i]["authors"] = []string{"A. Editor" + string(rune('a'+i/2%26))}
			}
		}
		c := newCorpus(t)
		c.add("s", records...)
		if summary, _ := c.build(); summary.Papers != n || summary.Compared > 10*n {
			t.Errorf("%d editorials gave %d papers after %d comparisons", n, summary.Papers, summary.Compared)
		}
		c.add("s", plain{"id": "new", "title": "Editorial", "year": 2020, "authors": []string{"N. Comer"}})
		if summary, _ := c.build(); summary.Papers != n+1 || summary.Compared > 100 {
			t.Errorf("one more editorial gave %d papers after %d comparisons", summary.Papers, summary.Compared)
		}
	}
}
