package browsertest

import (
	"encoding/xml"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/citewalk/citewalk/engine"
)

const (
	twoSeeds      = "#seeds=t:p40&seeds=t:p47"
	twoSeedsWalk  = twoSeeds + "&mode=walk"
	recommendPath = "/api/v1/recommend"
)

var seeds = []string{"t:p40", "t:p47"}

func TestPage(t *testing.T) {
	path := findBrowser(t)
	s := startSite(t, writeRecords(t, "t.jsonl", corpus()), writeRecords(t, "acl.jsonl", anthology()))
	browser := startBrowser(t, path)
	for _, test := range []struct {
		name string
		run  func(*testing.T, *tab)
	}{
		{"from upload to reload", uploadToReload},
		{"markup is text", markupIsText},
		{"only web links are linked", onlyWebLinks},
		{"search, paste and drop", searchPasteDrop},
		{"modes and settings", modesAndSettings},
		{"tabs and the page of a paper", tabsAndPaper},
		{"map", citationMap},
		{"phone", phone},
		{"a stale request is aborted", staleRequest},
		{"failures", failures},
		{"results are grouped by topic", topicGroups},
		{"the settings of Explore", exploreSettings},
		{"feedback in Explore", exploreFeedback},
		{"show more", showMore},
		{"links choose the mode", linksChooseTheMode},
		{"tabs in each mode", tabsInEachMode},
		{"links keep the query", linksKeepTheQuery},
		{"a topic seeds several papers", topicSeedsSeveral},
		{"counts agree", countsAgree},
		{"titles are plain", titlesArePlain},
		{"open copies are linked", openCopiesAreLinked},
		{"results are joined to seeds", resultsAreJoinedToSeeds},
		{"coverage", coverage},
		{"CSV has score and reason", csvHasScoreAndReason},
		{"conference papers", conferencePapers},
		{"entries in each mode", entriesInEachMode},
		{"collections", collections},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(t, openTab(browser, t, s)) })
	}
}

func card(id string) string { return fmt.Sprintf(".result[data-paper=%q]", id) }

func uploadToReload(t *testing.T, b *tab) {
	b.visit("#mode=walk")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{writeFile(t, "mine.bib", `
@article{found, title = {Lazy Tilings Revisited}, author = {Ravensmoor, Ada}, year = 2003}
@article{twins, title = {`+twinTitle+`}}
@article{island, title = {An Island of One Paper}, year = 2005}
@article{absent, title = {Turnips of the Outer Planets}, year = 1999}
`)}))
	b.wantText("#tally", "1 seed\u00a0· 1 to settle\u00a0· 1 not found\u00a0· 1 unusable")
	b.wantText("#unusable", "no citation links")
	b.wantText("#missing", "Not in the corpus")
	b.wantPapers(".result", b.recommended(t, []string{"t:p40"}, nil)...)

	second := evaluate[int](b, `[...document.querySelector(".question").children].findIndex(e => e.textContent.includes("Hartwhistle")) + 1`)
	b.click(fmt.Sprintf(".question > :nth-child(%d)", second))
	mine := []string{"t:p40", "t:twin2"}
	b.wantPapers("#found li", mine...)
	before := b.recommended(t, mine, nil)
	b.wantPapers(".result", before...)

	b.press("#kappa", kb.Home)
	classics := b.recommended(t, mine, func(q *engine.Query) { q.Kappa = 0 })
	if slices.Equal(classics, before) {
		t.Fatal("kappa changes nothing in this corpus")
	}
	b.wantPapers(".result", classics...)

	b.click(card(classics[0]) + " .dislike")
	b.wantPapers("#disliked li", classics[0])
	b.wantPapers(".result", b.recommended(t, mine, func(q *engine.Query) { q.Kappa, q.Dislike = 0, entries(classics[0]) })...)
	b.click("#toast button")
	b.wantPapers(".result", classics...)
	b.click(card(classics[1]) + " .like")
	refined := b.recommended(t, mine, func(q *engine.Query) { q.Kappa, q.Like = 0, entries(classics[1]) })
	b.wantPapers(".result", refined...)

	b.click(card(refined[0]) + " input")
	b.click(card(refined[2]) + " input")
	if bib := b.download("#save", "citewalk.bib"); strings.Count(bib, "@") != 2 {
		t.Errorf("want the two chosen papers in\n%s", bib)
	}
	b.press("#format", "CSV")
	if csv := b.download("#save", "citewalk.csv"); !strings.Contains(csv, refined[2]+",") || strings.Contains(csv, refined[1]+",") {
		t.Errorf("want %s and not %s in\n%s", refined[2], refined[1], csv)
	}

	b.do(chromedp.Reload())
	b.wantPapers(".result", refined...)
	b.wantText("#missing", "Turnips")
	evaluate[any](b, "history.go(-2)") // over the choice and the like
	b.wantPapers(".result", classics...)
	evaluate[any](b, "history.go(2)")
	b.wantPapers(".result", refined...)

	// A bookmark has only the address to go by.
	b.visit(evaluate[string](b, "location.hash"))
	b.wantPapers(".result", refined...)
	b.wantPapers("#liked li", classics[1])
	b.wantText("#kappa-value", "0.00")
	b.wantText("#save", "2 selected")
}

func markupIsText(t *testing.T, b *tab) {
	inert := func(selector string) {
		t.Helper()
		b.wantText(selector, markupTitle)
		b.wantTrue(`!window.ran && !document.querySelector("main :is(script, img, b, i)")`)
	}
	b.visit("#seeds=t:root")
	inert(".result h3")
	b.wantText(".result .retracted", "Retracted")
	b.click(".node.suggested")
	inert("#map-caption")
	if file := b.download("#save-map", "citewalk-map.svg"); strings.Contains(file, "<script") || !strings.Contains(file, "&lt;script") {
		t.Errorf("the title is not text in\n%s", file)
	}
	b.click("#tab-venues")
	inert(".group")
	b.click(".group .title")
	inert("#paper h2")
	b.press("#search", "Titles")
	inert("#suggestions")
	b.click("#suggestions .title")
	inert("#found")
}

func onlyWebLinks(_ *testing.T, b *tab) {
	b.visit("#paper=t:root")
	b.wantTrue(`document.querySelector("#paper .outside")?.href === "https://example.org/root"`)

	// The real server never sends such a link, and the page does not rely on that.
	b.answerOnce("/api/v1/papers", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"id": "x", "title": "Scripted", "url": "javascript:window.ran=true", "authors": [],
			"members": [], "references": [], "citers": [], "citation_count": 0, "reference_count": 0}`)
	})
	b.visit("#paper=x")
	b.wantText("#paper h2", "Scripted")
	b.wantTrue(`!document.querySelector("#paper a")`)
}

func searchPasteDrop(_ *testing.T, b *tab) {
	b.visit("")
	b.press("#search", "lazy tilin")
	b.wantText("#suggestions", "Lazy Tilings Revisited")
	b.do(chromedp.KeyEvent(kb.ArrowDown + kb.ArrowDown + kb.ArrowDown))
	b.wantText("#suggestions [aria-selected=true]", "Lazy Tilings Revisited")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.wantPapers("#found li", "t:p40")

	b.click("#paste")
	b.press("#pasted", "t:p1\rt:p40")
	b.click("#paste-add")
	b.wantText("#toast", "Added 1 seed, 1 already listed")

	evaluate[any](b, `{
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File(["t:p2"], "more.txt"));
		document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
	}`)
	b.wantPapers("#found li", "t:p40", "t:p1", "t:p2")
	b.press("#found .remove", kb.Enter)
	b.wantPapers("#found li", "t:p1", "t:p2")
	b.wantPapers("#found li:focus-within", "t:p1")

	b.click("#clear")
	b.click("#example")
	b.wantPapers("#found li", seeds...)
}

func modesAndSettings(t *testing.T, b *tab) {
	want := func(adjust func(*engine.Query)) {
		t.Helper()
		b.wantPapers(".result", b.recommended(t, seeds, adjust)...)
	}
	b.visit(twoSeeds + "&kappa=7&k=many&tab=nowhere") // nonsense falls back to the defaults
	want(nil)
	b.press("#gamma", kb.Home)
	want(func(q *engine.Query) { q.Gamma = 1 })
	b.click("#modes [value=missed]")
	want(func(q *engine.Query) { q.Ranker, q.Diversify = "blend", "none" })
	b.click("#modes [value=walk]")
	b.press("#since", "2005"+kb.Tab)
	want(func(q *engine.Query) { q.Gamma, q.Since = 1, 2005 })

	b.click("#advanced-toggle")
	b.press("#diversify", "DRAGON")
	want(func(q *engine.Query) { q.Since, q.Diversify = 2005, "dragon" })
	b.press("#ranker", "Co-") // is no walk, so dragon must give way
	want(func(q *engine.Query) { q.Gamma, q.Since, q.Ranker = 1, 2005, "cocitation" })
	b.click("#reset")
	want(nil)

	known := b.recommended(t, seeds, nil)[0]
	b.click(card(known) + " .known")
	want(func(q *engine.Query) { q.Known = entries(known) })
}

func tabsAndPaper(_ *testing.T, b *tab) {
	b.visit(twoSeeds)
	b.press("#tab-papers", kb.ArrowRight)
	b.wantText(".group h3", "Journal of Walks")
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	b.wantText(".group h3", "Ada Marrowby")
	b.wantTrue(`!document.querySelector("#group-list").textContent.includes("Ravensmoor")`)
	b.click("#outsiders")
	b.wantText(".group h3", "Ada Ravensmoor")

	b.click("#found .title")
	b.wantText("#paper h2", "Lazy Tilings Revisited")
	b.wantText("#sources", "t:p40")
	b.wantText("#references", "Lazy Sketches Revisited") // p10
	b.wantText("#citers", "Lazy Braids Revisited")       // p70
	b.do(chromedp.Reload())
	b.wantText("#paper .actions", "One of your papers")
	evaluate[any](b, "history.back()")
	b.wantText(".group h3", "Ada Ravensmoor")
}

// wantTidyMap checks that no paper's dot and label overlap another's, or leave the map.
func wantTidyMap(b *tab) {
	b.t.Helper()
	b.wantTrue(`(() => {
		const map = document.querySelector("#map").getBoundingClientRect();
		const boxes = [...document.querySelectorAll(".node")].map(node => node.getBoundingClientRect());
		const apart = (a, b) => a.right <= b.left || b.right <= a.left || a.bottom <= b.top || b.bottom <= a.top;
		return map.width > 0 && boxes.length > 40 && boxes.every(a => a.right <= map.right && boxes.every(b => a === b || apart(a, b)));
	})()`)
}

func citationMap(t *testing.T, b *tab) {
	b.visit(twoSeeds + "&k=50&gamma=1")
	wantTidyMap(b)
	b.wantTrue(`document.querySelector('.edge[data-from="t:p43"][data-to="t:p40"]')`)
	b.wantTrue(`(([early, late]) => early.bottom <= late.top)(%s.map(id => document.querySelector('.node[data-paper="' + id + '"]').getBoundingClientRect()))`,
		[]string{"t:p37", "t:p50"})

	b.click(`.node[data-paper="t:p43"] .dot`)
	b.wantPapers(".result.lit", "t:p43")
	b.do(chromedp.Focus(chromedp.CSS(card("t:p37") + " a")))
	b.wantPapers(".node.lit", "t:p37")

	var file struct {
		XMLName xml.Name `xml:"http://www.w3.org/2000/svg svg"`
		Content string   `xml:",innerxml"`
	}
	must(t, xml.Unmarshal([]byte(b.download("#save-map", "citewalk-map.svg")), &file))
	if c := file.Content; !strings.Contains(c, `fill="rgb(255, 255, 255)"`) || !strings.Contains(c, "Ravensmoor") || strings.Contains(c, "var(") || strings.Contains(c, "class=") {
		t.Errorf("the file does not stand alone:\n%s", c)
	}

	b.press(`.node[data-paper="t:p43"]`, kb.Enter)
	b.wantText("#sources", "t:p43")
}

func phone(_ *testing.T, b *tab) {
	const fits = "document.documentElement.scrollWidth <= innerWidth"
	b.do(chromedp.EmulateViewport(340, 700))
	b.do(chromedp.Navigate(b.url + twoSeeds + "&k=50&gamma=1"))
	b.click("#map-panel summary")
	wantTidyMap(b)
	b.click("#advanced-toggle")
	b.wantTrue(fits)
	b.click("#modes [value=explore]")
	b.wantText(".topic", "seeds")
	b.wantTrue(fits)
	b.click("#tab-reviewers")
	b.wantText(".group", "Marrowby")
	b.wantTrue(fits)

	const paper = "getComputedStyle(document.body).backgroundColor"
	before := evaluate[string](b, paper)
	b.click("#theme")
	b.wantTrue(paper+" !== %s", before)
}

func staleRequest(t *testing.T, b *tab) {
	b.visit(twoSeedsWalk)
	first := b.recommended(t, seeds, nil)
	b.wantPapers(".result", first...)

	aborted := make(chan bool, 1)
	b.answerOnce(recommendPath, func(_ http.ResponseWriter, r *http.Request) {
		select {
		case <-r.Context().Done():
			aborted <- true
		case <-time.After(patience):
			aborted <- false
		}
	})
	b.press("#kappa", kb.Home)
	b.await(func() string {
		if b.standIn.Load() != nil {
			return "the slider sent no request"
		}
		return ""
	})
	b.wantPapers("[aria-busy=true] .result", first...)
	b.press("#kappa", kb.End)
	b.wantPapers(".result", b.recommended(t, seeds, func(q *engine.Query) { q.Kappa = 1 })...)
	if !<-aborted {
		t.Error("the first request was left running")
	}
}

func failures(t *testing.T, b *tab) {
	b.expected = []string{"status of 503", "status of 500", "status of 422", "status of 404"}
	refuse := func(status int) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(status)
			fmt.Fprint(w, `{"error": "something broke"}`)
		}
	}
	b.answerOnce(recommendPath, refuse(http.StatusServiceUnavailable))
	b.visit(twoSeedsWalk)
	b.wantPapers(".result", b.recommended(t, seeds, nil)...)

	b.answerOnce(recommendPath, refuse(http.StatusInternalServerError))
	b.visit(twoSeedsWalk)
	b.wantText("#messages", "Something broke")
	b.click("#messages button")
	b.wantPapers(".result", b.recommended(t, seeds, nil)...)

	b.answerOnce("/api/v1/resolve", refuse(http.StatusInternalServerError))
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{writeFile(t, "mine.txt", "t:p1")}))
	b.wantText("#intake-error", "mine.txt: something broke")

	b.visit("#seeds=t:alone&mode=walk")
	b.wantText("#messages", "The walk has no paper")
	b.wantText("#unusable", "no citation links")
	b.visit(twoSeeds + "&since=2900")
	b.wantText("#messages", "No papers to suggest")
	b.visit("#paper=t:nothing")
	b.wantText("#paper", "cannot be shown")
}
