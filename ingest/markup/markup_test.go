package markup

import (
	"strings"
	"testing"
	"unicode/utf8"
)

var resolved = map[string]string{
	`G\"odel G\"{o}del G{\"o}del G{\"{o}}del G\" odel`:                "Gödel Gödel Gödel Gödel Gödel",
	`Fran\c cois Mart\'\i n Mart{\'{\i}}n Nguy\~{\^e}n`:               "François Martín Martín Nguyễn",
	`Erd\H{o}s, \v Simek, \L ukasz, Wei\ss{} J{\o}rn`:                 "Erdős, Šimek, Łukasz, Weiß Jørn",
	`{{The {\em Art} of \textbf{{TeX}}}}`:                             "The Art of TeX",
	`$\Lambda$CDM, $\Lambda CDM$ and \alpha decay`:                    "ΛCDM, ΛCDM and α decay",
	`AdS$_5\times S^{5}$, $ {\cal N}=4 $, \(x_i\)`:                    "AdS5×S5, N=4 , xi",
	`$\sqrt{s}=7$ TeV, $O(n\log n)$, $\tilde g$`:                      "sqrt s=7 TeV, O(n log n), tilde g",
	`$\frac{1}{2}$ $\frac12$ $90^\circ$ $a\not=b$ $$k$$`:              "1/2 1/2 90° a≠b k",
	"``Hi'' 1--2, a---b, Fig.~1, 5\\% \\& \\$6, a\\_b":                "“Hi” 1–2, a—b, Fig. 1, 5% & $6, a_b",
	`\enquote{A} \href{http://x}{B} \url{x/~a_b--c}`:                  "“A” B x/~a_b--c",
	`\texorpdfstring{$\pi$}{pi} \ourtool{} 3\penalty0 (2)`:            "π ourtool 3 (2)",
	`<i>E. coli</i> in H<SUB>2</SUB>O<br/>now`:                        "E. coli in H2O now",
	`&lt;i&gt;A&lt;/i&gt; &amp;amp; B&#233;&#x1b;c`:                   "A & Bé c",
	`a&#x202e;b&amp;#8238;c&rlm;`:                                     "abc",
	`{\textless}i{\textgreater}A{\textless}/i{\textgreater} \&amp; B`: "A & B",
	`<mml:math xmlns:mml="http://w/"> <mml:mi>B</mml:mi> <mml:mn>0</mml:mn><mml:annotation>B0</mml:annotation></mml:math> decay`:                  "B0 decay",
	`<alternatives><tex-math>\documentclass[12pt]{minimal}\begin{document}$$\pi$$\end{document}</tex-math><math><mi>π</mi></math></alternatives>`: "π",
}

var lookalikes = []string{
	"a < b and c > d", "a <b and c> d", "AT&T; R&D", "?a=1&copy=2", "&notit;", "$5 and $6", "US$5-$6", "Ke$ha and A$AP",
	"50% of C#", "snake_case and x^2", "<script>alert(1)</script>", "List<T>", "mean <p> of jets", "C-- and --flag",
	"~5 nm, 10~20, /~user", `C:\Users\ann`, "`code`", "Alzheimer's 5'' disks",
}

func TestPlain(t *testing.T) {
	for in, want := range resolved {
		if got := Plain(in); got != want {
			t.Errorf("Plain(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestLookalikesStay(t *testing.T) {
	for _, in := range lookalikes {
		if got := Plain(in); got != in {
			t.Errorf("Plain(%q) = %q", in, got)
		}
	}
}

func TestNoMarkupAllocatesNothing(t *testing.T) {
	if n := testing.AllocsPerRun(10, func() { Plain("Large-scale search: R&D in Zürich") }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestTextSurvivesLongRunsOfOpeners(t *testing.T) {
	for _, opener := range []string{"{", `\href{`, `\enquote{`, `\'`, "<", "<i ", "&", "$ ", "`"} {
		if got := Plain(strings.Repeat(opener, 100_000) + " x end"); !strings.HasSuffix(got, "end") {
			t.Errorf("the text after many %q is lost", opener)
		}
	}
}

func FuzzPlain(f *testing.F) {
	for in := range resolved {
		f.Add(in)
	}
	f.Fuzz(func(t *testing.T, in string) {
		got := Plain(in)
		if utf8.ValidString(in) && !utf8.ValidString(got) || len(got) > 3*len(in) {
			t.Errorf("Plain(%q) = %q", in, got)
		}
	})
}

func BenchmarkPlain(b *testing.B) {
	for name, in := range map[string]string{
		"none": "The anatomy of a large-scale hypertextual Web search engine",
		"tex":  `K\"ahler moduli of {AdS}$_5\times S^5$ at $\sqrt{s}=7$ {TeV}`,
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Plain(in)
			}
		})
	}
}
