package browsertest

import (
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/update"
	"github.com/citewalk/citewalk/fixtures/openalextest"
	"github.com/citewalk/citewalk/fixtures/realdata"
	_ "github.com/citewalk/citewalk/ingest/pdf" // reads PDFs
)

func (b *tab) upload(selector, path string) {
	b.t.Helper()
	b.do(chromedp.SetUploadFiles(chromedp.CSS(selector), []string{path}))
}

// agreeToFetch waits for the offer of a fetch, and accepts it.
func (b *tab) agreeToFetch() {
	b.t.Helper()
	b.wantText("#fetch summary", "What may be sent")
	b.click("#fetch-start")
}

func (b *tab) wantResultsInTopics() {
	b.t.Helper()
	b.wantTrue(`document.querySelectorAll(".result").length >= 10 && document.querySelector("#results .topic")?.checkVisibility()`)
}

func TestFetchOnThePage(t *testing.T) {
	path := findBrowser(t)
	works, bibliographies := openalextest.HoldOut(openalextest.RealGraph(t, "vis"), 1)
	bib := writeFile(t, "refs.bib", bibliographies[0])
	browser := startBrowser(t, path)
	// open shows the page of an empty data folder.
	open := func(t *testing.T, works []openalextest.Work, budget int) (*tab, *openalextest.Service) {
		service := openalextest.Start(t, works)
		b := openTab(browser, t, serveFolder(t, t.TempDir(), &update.FetchSettings{BaseURL: service.URL, Budget: budget}))
		b.do(chromedp.Navigate(b.url))
		b.wantText("#first-fetch", "no papers here yet")
		return b, service
	}

	t.Run("from a PDF to topics", func(t *testing.T) {
		b, service := open(t, openalextest.RealGraph(t, "aan"), 0)
		b.upload("#file", realdata.Path(t, "more/papers/nlp-wordnews-2015.pdf"))
		b.wantText("#fetch-sent", "word sense disambiguation")
		if len(service.TakeRequests()) > 0 {
			t.Error("a request was made before the user agreed")
		}
		shown := evaluate[string](b, `document.querySelector("#fetch-sent").textContent`)
		b.agreeToFetch()
		b.wantText("#fetch", "Fetched")
		b.wantResultsInTopics()
		for _, request := range service.TakeRequests() {
			if request.Has("search") || !strings.Contains(shown, request.Get("search.title")) {
				t.Errorf("the user was not shown %v", request)
			}
		}
	})
	t.Run("from a typed title", func(t *testing.T) {
		b, _ := open(t, works, 0)
		b.press("#search", "Pen-and-ink rendering in volume visualisation"+kb.Enter)
		b.agreeToFetch()
		b.wantText("#found", "Pen-and-ink")
		b.wantResultsInTopics()
	})
	t.Run("from a subject", func(t *testing.T) {
		b, _ := open(t, works, 0)
		b.press("#about", "parallel coordinates"+kb.Enter)
		b.wantText("#messages", "no papers here yet")
		b.agreeToFetch()
		b.wantResultsInTopics()
	})
	t.Run("a spent budget", func(t *testing.T) {
		b, _ := open(t, works, 12)
		b.upload("#file", bib)
		b.agreeToFetch()
		b.wantText("#fetch", "budget of 12 credits ran out")
		b.wantResultsInTopics()
	})
	t.Run("a failure halfway", func(t *testing.T) {
		b, service := open(t, works, 0)
		service.SetFault(openalextest.Refuse("cites:", http.StatusBadGateway, "<b>upstream</b> is down"))
		b.upload("#file", bib)
		b.agreeToFetch()
		b.wantText("#fetch", "Fetched in part")
		b.wantText("#fetch", "<b>upstream</b> is down")
		b.wantResultsInTopics()
		service.SetFault(nil)
		b.click("#fetch-again")
		b.agreeToFetch()
		b.wantTrue(`document.querySelector("#fetch h2").textContent === "Fetched" && document.querySelector("#missing").hidden`)
	})
	t.Run("cancelled after a reload", func(t *testing.T) {
		b, service := open(t, works, 0)
		stall, _ := openalextest.Stall("cites:")
		service.SetFault(stall)
		b.upload("#file", bib)
		b.agreeToFetch()
		b.wantText("#fetch-stage", "Fetching citers")
		b.do(chromedp.Reload())
		b.click("#fetch-cancel")
		b.wantText("#fetch", "cancelled")
		service.SetFault(nil)
		b.upload("#file", bib)
		b.agreeToFetch()
		b.wantResultsInTopics()
	})
}

func TestAnEmptyPageSaysHowToGetACorpus(t *testing.T) {
	b := openTab(startBrowser(t, findBrowser(t)), t, serveFolder(t, t.TempDir(), nil))
	b.do(chromedp.Navigate(b.url + twoSeeds))
	for _, command := range []string{"serve --fetch", "ingest PATH", "demo --serve"} {
		b.wantText("#no-corpus", "citewalk "+command)
	}
	built := buildCorpus(t, []string{writeRecords(t, "t.jsonl", corpus())})
	must(t, os.Remove(b.data))
	must(t, os.Rename(built, b.data))
	b.wantResultsInTopics()
	b.wantTrue(`!document.querySelector("#no-corpus").checkVisibility() && !document.querySelector("#fetch-around").checkVisibility()`)
}
