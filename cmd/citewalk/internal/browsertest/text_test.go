package browsertest

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestPageWithoutCitations(t *testing.T) {
	path := findBrowser(t)
	s := startSite(t, writeRecords(t, "t.jsonl", preprints()))
	browser := startBrowser(t, path)
	for _, test := range []struct {
		name string
		run  func(*testing.T, *tab)
	}{
		{"the box for a subject", subjectBox},
		{"the search box offers its words", searchOffersWords},
		{"what is new", whatIsNew},
		{"abstracts are text", abstractsAreText},
		{"papers without links are seeds", unlinkedSeeds},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(t, openTab(browser, t, s)) })
	}
}

// answered returns the ids of the server's results for a query.
func (s *site) answered(t *testing.T, endpoint string, query map[string]any) (ids []string) {
	t.Helper()
	var answer struct{ Results []struct{ ID string } }
	s.post(t, endpoint, query, &answer)
	for _, r := range answer.Results {
		ids = append(ids, r.ID)
	}
	if len(ids) == 0 {
		t.Fatalf("%s has no result for %v", endpoint, query)
	}
	return ids
}

func subjectBox(t *testing.T, b *tab) {
	b.expected = []string{"status of 422"}
	b.visit("")
	b.press("#about", "glacier meltwater"+kb.Enter)
	b.wantText(".result h3", "Glacier")
	b.wantText(".topic", "From the words that you gave")

	b.click("#modes [value=missed]")
	b.visit(evaluate[string](b, "location.hash"))
	b.wantPapers(".result", b.answered(t, "recommend", map[string]any{"about": "glacier meltwater", "ranker": "blend", "diversify": "none", "k": 20})...)
	b.wantTrue(`document.querySelector("#about").value === "glacier meltwater"`)

	b.click("#modes [value=walk]")
	b.wantText("#about-hint", "does not read")
	b.click("#messages button")
	b.wantText(".result h3", "Glacier")
	b.click("#about-clear")
	b.wantText(".welcome", "Find what to read next")

	evaluate[any](b, `document.querySelector("#about").value = "sourdough ".repeat(50000)`)
	b.press("#about", kb.Enter)
	b.wantText("#messages", "Only the first 10000 bytes")
	b.wantTrue("location.hash.length < 11000")

	b.visit("#about=turnips")
	b.wantText("#messages", "Nothing to start from")
}

func searchOffersWords(_ *testing.T, b *tab) {
	b.visit("#mode=walk")
	b.press("#search", "sourdough")
	b.click("#suggestions .about")
	b.wantText(".result h3", "Sourdough")

	b.press("#search", "glacier"+kb.Enter)
	b.wantText("#picker-add", "Add 5 papers")
	b.click("#picker-about")
	b.wantText(".result h3", "Glacier")
	b.wantTrue(`location.hash === "#about=glacier"`)
}

func whatIsNew(t *testing.T, b *tab) {
	b.answerOnce("/api/v1/feeds", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"feeds": [{"name": "thesis", "url": "/feeds/thesis.atom", "entries": 3}]}`)
	})
	b.visit("#seeds=t:n1&tab=venues")
	b.click("#modes [value=new]")
	b.wantText("#period", "since 2024-11-15, which is 30 days before")
	b.wantTrue(`document.querySelector("#new_since").value === "2024-11-15"`)
	b.wantText(card("t:n23")+" time", "2024-12-15")
	b.wantTrue(`document.querySelector("#feeds a")?.href === %s`, b.url+"feeds/thesis.atom")

	evaluate[any](b, `{
		const field = document.querySelector("#new_since");
		field.value = "2024-03-31";
		field.dispatchEvent(new Event("change"));
	}`)
	b.do(chromedp.Reload())
	b.wantText("#period", "since 2024-03-31.")
	b.wantPapers(".result", b.answered(t, "new", map[string]any{"seeds": []string{"t:n1"}, "since": "2024-03-31", "k": 20})...)
	b.click("#modes [value=missed]")
	b.wantTrue(`document.querySelector(".result") && !document.querySelector(".result time")`)

	b.visit("#seeds=t:n1&mode=new&new_since=2030")
	b.wantText("#messages", "Nothing new since 2030-01-01")
}

func abstractsAreText(t *testing.T, b *tab) {
	const inert = `!window.ran && !document.querySelector("main img")`
	b.visit("#seeds=t:n0&mode=missed")
	b.click(card("t:n2") + " summary")
	b.wantText(".result .abstract", plainAbstract)
	b.wantTrue(inert)
	b.click(card("t:n2") + " .title")
	b.wantText("#paper .abstract", plainAbstract)
	b.wantText("#paper .byline", "first appeared 2023-03-15")
	b.wantTrue(inert)
	if bib := b.download("#paper .actions button:last-of-type", "citewalk.bib"); !strings.Contains(bib, "abstract") {
		t.Errorf("want the abstract in\n%s", bib)
	}
}

func unlinkedSeeds(_ *testing.T, b *tab) {
	b.expected = []string{"status of 422"}
	b.visit("")
	b.wantText("#coverage", "It has no citations")
	b.press("#search", "t:n0"+kb.Enter)
	b.wantText("#toast", "Added 1 seed")
	b.wantPapers("#found li", "t:n0")
	b.wantText(".reason", "Close in topic")
	b.wantTrue(`document.querySelector('.tie[data-from="t:n2"][data-to="t:n0"]')`)

	b.click("#modes [value=walk]")
	b.wantText("#messages", "The walk has no paper")
	b.wantText("#tally", "0 seeds\u00a0· 1 unusable")
	b.click("#messages button")
	b.wantPapers("#found li", "t:n0")
}

func entriesInEachMode(t *testing.T, b *tab) {
	const guides = "its own words guide the query"
	b.visit("#mode=missed")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{writeFile(t, "mine.bib", `
@article{island, title = {An Island of One Paper}, year = 2005}
@article{absent, title = {Honeybee Navigation under Polarised Skies}, year = 1999}
`)}))
	wantGuided := func() {
		t.Helper()
		b.wantText("#tally", "1 seed\u00a0· 1 not found")
		b.wantText("#missing", guides)
		b.wantText(".result h3", "Honeybee")
	}
	wantGuided()
	link := evaluate[string](b, "location.hash")

	b.click("#found .remove")
	b.press("#search", "t:p40"+kb.Enter)
	b.wantPapers("#found li", "t:p40")
	b.click("#modes [value=walk]")
	b.wantPapers(".result", b.recommended(t, []string{"t:p40"}, nil)...)
	b.wantTrue(`!document.querySelector("#missing").textContent.includes(%s)`, guides)

	b.visit(link)
	wantGuided()
}
