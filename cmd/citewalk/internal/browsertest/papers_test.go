package browsertest

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func linksKeepTheQuery(_ *testing.T, b *tab) {
	b.visit(twoSeeds)
	b.wantText(".result", "Revisited")
	// These links were made before the change, and must have it all the same.
	b.press("#since", "1991"+kb.Tab)
	b.wantTrue(`[...document.querySelectorAll("a:not(.outside)")].every(a => a.hash.startsWith(%s))`, twoSeeds+"&since=1991")

	b.visit(evaluate[string](b, `document.querySelector("#found .title").hash`))
	b.wantText("#paper h2", "Lazy Tilings Revisited")
	b.visit(evaluate[string](b, `document.querySelector("#citers .title").hash`))
	b.wantText("#back", "Back to the results")
	b.click("#home")
	b.wantText(".result", "Revisited")
	b.wantPapers("#found li", seeds...)
}

func topicSeedsSeveral(_ *testing.T, b *tab) {
	b.visit("")
	b.press("#search", "honeybee")
	b.wantText("#suggestions", "Choose several matching papers")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.wantText("#picker-add", "Add 5 papers")
	b.click("#hits li:nth-child(1) input")
	b.click("#hits li:nth-child(7) input")
	b.click("#hits li:nth-child(8) input")
	ticked := evaluate[[]string](b, `[...document.querySelectorAll("#hits li:has(:checked)")].map(e => e.dataset.paper)`)
	b.click("#picker-add")
	b.wantText("#tally", "6 seeds")
	b.wantPapers("#found li", ticked...)

	for _, text := range []string{"t:p40", "lazy tilings revisited"} {
		b.visit("")
		b.press("#search", text+kb.Enter)
		b.wantPapers("#found li", "t:p40")
	}
}

func countsAgree(t *testing.T, b *tab) {
	b.visit("")
	b.click("#paste")
	b.press("#pasted", "t:p40\rt:p47\rt:p47\rt:alone\rt:nothing")
	b.click("#paste-add")
	b.wantText("#toast", "Added 3 seeds, 1 already listed, 1 not found")
	b.wantText("#tally", "3 seeds\u00a0· 1 not found")

	// p40 is named twice, and a liked paper is a seed.
	b.visit(linkTo(twoFields) + "&seeds=p40&like=t:root")
	b.wantText("#tally", "8 seeds\u00a0· 1 repeated")
	b.wantText(".topic", "of your 8 seeds")
	b.wantTrue(`document.querySelectorAll(".node.seed").length === 8`)
	b.wantTrue(`[...document.querySelectorAll(".topic summary")].reduce((sum, e) => sum + Number(e.textContent.match(/\d+/)), 0) === 8`)

	b.visit(twoSeeds + "&seeds=t:p43&k=1") // p43 cites p40
	b.click(`.node[data-paper="t:p40"] .dot`)
	b.wantText("#map-caption .traces", "On this map")
	b.wantText("#map-caption .byline", "cited\u00a0by\u00a02")
	b.click("#map-caption .title")
	b.wantText("#citers h3", "2 in this corpus")
	if n := evaluate[int](b, `document.querySelectorAll("#citers li").length`); n != 2 {
		t.Errorf("%d citers are listed, want 2", n)
	}
}

func openCopiesAreLinked(_ *testing.T, b *tab) {
	for fragment, link := range map[string]string{"#seeds=t:stem": ".result .outside", "#paper=t:tagged": "#paper .outside"} {
		b.visit(fragment)
		b.wantText(link, "Open copy")
		b.wantTrue(`document.querySelector(%s).getAttribute("href") === %s`, link, openCopy)
	}
}

func titlesArePlain(t *testing.T, b *tab) {
	b.visit("#seeds=t:stem")
	b.wantText(".result h3", plainTitle)
	b.click(`.node[data-paper="t:tagged"]`)
	b.wantText("#map-caption", plainTitle)
	if file := b.download("#save-map", "citewalk-map.svg"); !strings.Contains(file, "Apis &amp; Bombus") {
		t.Errorf("the title is not plain in\n%s", file)
	}
	b.click("#tab-venues")
	b.wantText(".group", plainTitle)
	b.click(`.group [data-opens="t:tagged"]`)
	b.wantText("#paper h2", plainTitle)
	b.wantTrue(`!document.querySelector("#paper").textContent.includes("&amp;")`)
	b.wantTrue("document.title.startsWith(%s)", plainTitle)

	b.visit("")
	b.press("#search", "bombus")
	b.wantText("#suggestions", plainTitle)
	b.click("#suggestions .several")
	b.wantText("#hits", plainTitle)
	b.do(chromedp.KeyEvent(kb.Escape))
	b.press("#search", "bombus")
	b.click("#suggestions .title")
	b.wantText("#found", plainTitle)
	b.wantText("#toast", plainTitle) // names a paper without authors by its title
}

func resultsAreJoinedToSeeds(_ *testing.T, b *tab) {
	// More seeds than the map usually has, each with results that only it leads to.
	var starts []string
	for i := range chains {
		starts = append(starts, fmt.Sprintf("t:chain%d.0", i))
	}
	for _, mode := range []string{"explore", "missed", "walk"} {
		b.visit(linkTo(starts) + "&k=60&mode=" + mode)
		b.wantTrue(`(() => {
			const seeds = [...document.querySelectorAll(".node.seed")].map(node => node.dataset.paper);
			const lines = [...document.querySelectorAll(".edge, .tie")].map(line => [line.dataset.from, line.dataset.to]);
			const joined = lines.filter(ends => ends.some(id => seeds.includes(id))).flat();
			const results = [...document.querySelectorAll(".node.suggested")];
			return results.length > 40 && results.every(node => joined.includes(node.dataset.paper));
		})()`)
	}
}

func coverage(_ *testing.T, b *tab) {
	total := len(corpus()) + len(anthology())
	for _, link := range []string{"", twoSeeds + "&since=2900"} {
		b.visit(link)
		b.wantText("#coverage", fmt.Sprintf("%d papers of 1990–2019", total))
		b.wantText("#coverage", fmt.Sprintf("t (%d)", len(corpus())))
		b.wantText("#coverage", fmt.Sprintf("acl (%d)", len(anthology())))
		b.wantText("#coverage", "99% of the papers cite or are cited")
	}
}

func csvHasScoreAndReason(t *testing.T, b *tab) {
	b.visit("#seeds=t:p40")
	b.click(".result input")
	earlierReason := evaluate[string](b, `document.querySelector(".reason").textContent`)
	b.press("#search", "t:bee10"+kb.Enter)
	b.wantPapers("#found li", "t:p40", "t:bee10")
	b.click("#found .remove") // leaves a seed from which the ticked paper cannot be reached
	b.do(chromedp.Reload())
	b.click(".result input")
	laterReason := evaluate[string](b, `document.querySelector(".reason").textContent`)
	b.press("#format", "CSV")

	rows, err := csv.NewReader(strings.NewReader(b.download("#save", "citewalk.csv"))).ReadAll()
	must(t, err)
	if len(rows) != 3 {
		t.Fatalf("want a header and two papers, got %q", rows)
	}
	score := slices.Index(rows[0], "score")
	reason := slices.Index(rows[0], "reason")
	for i, want := range []string{earlierReason, laterReason} {
		row := rows[i+1]
		if row[score] == "" || row[score] == "0" || !strings.EqualFold(row[reason], want) {
			t.Errorf("want a score and the reason %q in %q", want, row)
		}
	}
}

func conferencePapers(t *testing.T, b *tab) {
	b.visit("#paper=acl:C96-1901")
	b.wantTrue(`document.querySelector("#paper .outside")?.href.startsWith("https://aclanthology.org/C96-1901")`)
	if bib := b.download("#paper .actions button:last-of-type", "citewalk.bib"); !strings.HasPrefix(bib, "@inproceedings") {
		t.Errorf("want a conference paper, got\n%s", bib)
	}

	b.visit("#seeds=acl:J93-1901&tab=venues")
	b.wantText(".group", "3 related papers")
	b.wantTrue(`document.querySelectorAll(".group").length === 1`)
}
