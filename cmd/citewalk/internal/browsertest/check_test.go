package browsertest

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const faultyBib = `% Kept as it is: Zoë's list
@article{right, title = {Glacier Meltwater of Norway in Spring}, author = {Moraine, Ida}, year = 2020}
@article{late, title = {Sourdough Fermentation at Altitude}, author = {Crumb, Leo}, journal = {Bread Letters}, year = 2011}
@article{again, title = {Glacier Meltwater of Norway in Spring}, author = {Moraine, Ida}, year = 2020}
@article{pulled, title = {Cold Fusion in Teapots}, author = {Kettle, Una}, year = 2019}
@article{far, title = {Turnips of the Outer Planets}, author = {Root, Al}, journal = {Space Farming}, year = 1999}
@article{absent, title = {Rye Loaves under Water}, author = {Oven, Pat}, journal = {Bread Letters}, year = 2018}
@misc{early, title = {Whistled Speech in Fog}, author = {Horn, Eve}, eprint = {1901.00001}, archiveprefix = {arXiv}, year = 2019}
`

// startCheckSite serves a corpus without citations, which has a whole year of Bread Letters.
func startCheckSite(t *testing.T) *site {
	records := []map[string]any{
		{"id": "ice", "title": "Glacier Meltwater of Norway in Spring", "authors": []string{"Ida Moraine"}, "year": 2020},
		{"id": "bread", "title": "Sourdough Fermentation at Altitude", "authors": []string{"Leo Crumb"}, "year": 2018, "venue": "Bread Letters"},
		{"id": "tea", "title": "Cold Fusion in Teapots", "authors": []string{"Una Kettle"}, "year": 2019, "retracted": true},
		{"id": "fog", "title": "Whistled Speech in Fog", "authors": []string{"Eve Horn"}, "year": 2020, "venue": "Sound Studies", "arxiv": "1901.00001"},
	}
	for i, grain := range strings.Fields("Rye Oat Spelt Barley Millet Maize Rice Teff Emmer Sorghum") {
		records = append(records, map[string]any{
			"id": grain, "title": grain + " Loaves Compared", "year": 2018, "venue": "Bread Letters", "pages": fmt.Sprintf("%d1-%d9", i+1, i+1),
		})
	}
	return startSite(t, writeRecords(t, "t.jsonl", records))
}

func findings(kind string) string { return "#findings [data-kind=" + kind + "] .checked" }

func TestCheckOnThePage(t *testing.T) {
	path := findBrowser(t)
	s := startCheckSite(t)
	browser := startBrowser(t, path)
	t.Run("findings", func(t *testing.T) { checkFindings(t, openTab(browser, t, s)) })
	t.Run("markup is text", func(t *testing.T) { checkMarkup(t, openTab(browser, t, s)) })
	t.Run("fixed copy", func(t *testing.T) { checkFixedCopy(t, openTab(browser, t, s)) })
}

func checkFindings(t *testing.T, b *tab) {
	wantReport := func() {
		t.Helper()
		b.wantText("#report-heading", "5 of 7 entries need a look")
		b.wantText("#verdicts", "4 verified")
		b.wantText(findings("retracted"), "pulled refs.bib\u00a0· line 5")
		b.wantText(findings("differs"), "Year 2011, but t has 2018")
		b.wantText(findings("not_found")+" a", "Rye Loaves Compared")
		b.wantText(findings("published"), "published in Sound Studies")
		b.wantText(findings("duplicate"), "same paper as right, on line 2")
		b.wantText("#found", "Cold Fusion in Teapots")
	}
	b.visit("")
	b.upload("#file", writeFile(t, "refs.bib", faultyBib))
	b.click("#modes [value=check]")
	wantReport()
	b.wantTrue(`!document.querySelector(%s).checkVisibility()`, findings("unchecked"))
	b.press("#verdicts [data-kind=unchecked]", kb.Enter+kb.Enter)
	b.wantText(findings("unchecked"), "does not cover Space Farming")

	b.click(findings("differs") + " a")
	b.wantText("#paper h2", "Sourdough")
	b.do(chromedp.Reload())
	evaluate[any](b, "history.back()")
	wantReport()

	// A corrected copy takes the file's place, until the user goes back.
	corrected := strings.NewReplacer("2011", "2018", "Turnips", "Parsnips").Replace(faultyBib)
	b.upload("#file", writeFile(t, "corrected.bib", corrected))
	b.wantText("#report-heading", "4 of 7 entries")
	evaluate[any](b, "history.back()")
	wantReport()

	// A link has only the ids of the papers that were found.
	b.visit(evaluate[string](b, "location.hash"))
	b.wantText("#bare-ids", "only the id of 3 papers")
	b.wantText(findings("retracted"), "Cold Fusion in Teapots")
	b.wantTrue(`!document.querySelector("#fix").checkVisibility()`)
}

func checkMarkup(t *testing.T, b *tab) {
	b.do(chromedp.EmulateViewport(340, 700))
	b.do(chromedp.Navigate(b.url + "#mode=check"))
	b.upload("#file", writeRecords(t, "list.jsonl", []map[string]any{{"id": "a", "title": markupTitle, "year": 2001}}))
	b.wantText("#report-heading", "This corpus cannot check your 1 entry")
	b.click("#findings summary")
	b.wantText(findings("unchecked"), markupTitle)
	b.wantTrue(`!window.ran && !document.querySelector("main :is(script, img)")`)
	b.wantTrue(`document.documentElement.scrollWidth <= innerWidth && !document.querySelector("#fix").checkVisibility()`)
}

// fixed returns the route's corrected copy of a BibTeX file.
func (s *site) fixed(t *testing.T, bib string) string {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, s.url+"api/v1/fix?name=refs.bib", strings.NewReader(bib))
	must(t, err)
	request.Header.Set("Content-Type", "application/octet-stream")
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	must(t, err)
	if response.StatusCode != http.StatusOK || string(content) == bib {
		t.Fatalf("fix answered %s, and mended nothing:\n%s", response.Status, content)
	}
	return string(content)
}

func checkFixedCopy(t *testing.T, b *tab) {
	wantCopy := func(name, bib string) {
		t.Helper()
		b.wantText("#fix-status", "Saved "+name+", with 2 entries mended. 3 entries left")
		if got, want := b.saved(name), b.fixed(t, bib); got != want {
			t.Errorf("%s is\n%q\nwant\n%q", name, got, want)
		}
	}
	// These bytes would not survive being read as text.
	windows := strings.NewReplacer("\n", "\r\n", "ë", "\xeb").Replace(faultyBib)
	b.visit("#mode=check")
	original := writeFile(t, "refs.bib", windows)
	b.upload("#file", original)
	b.click("#fix button")
	wantCopy("refs-fixed.bib", windows)

	must(t, os.Remove(original))
	b.click("#fix button")
	b.wantText("#fix-status", "no longer has refs.bib")
	b.do(chromedp.Reload())
	b.click("#fix button")
	b.wantText("#fix-status", "no longer has refs.bib")
	b.upload("#fix-file", writeFile(t, "moved.bib", windows))
	wantCopy("moved-fixed.bib", windows)

	b.click("#clear")
	b.click("#paste")
	evaluate[any](b, `document.querySelector("#pasted").value = %s`, faultyBib)
	b.click("#paste-add")
	b.click("#modes [value=check]")
	b.wantText("#fix button", "fixed BibTeX")
	b.click("#fix button")
	wantCopy("references-fixed.bib", faultyBib)
}
