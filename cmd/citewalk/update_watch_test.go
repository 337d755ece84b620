package main

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"html"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/tools/blog/atom"
)

// A preprint is a record of an arXivStandIn.
type preprint struct{ id, title, author, abstract, doi string }

var (
	seedPreprint = preprint{id: "2601.00001", title: "Random walks with restart on citation graphs", author: "Ash",
		abstract: "Random walks with restart rank the papers of citation graphs."}
	closePreprints = []preprint{
		{id: "2602.00001", title: "Faster random walks with restart for huge citation graphs", author: "Birch",
			abstract: "We speed up random walks with restart on citation graphs, for k < n & more."},
		{id: "2602.00002", title: "Citation graphs ranked by lazy random walks", author: "Cedar",
			abstract: "Lazy random walks with restart rank citation graphs."},
	}
	farPreprint = preprint{id: "2602.00003", title: "Sourdough fermentation at altitude", author: "Elm", abstract: "Yeast thrives in mountain bakeries."}
)

// An arXivStandIn lists the preprints that it was last given, among others of made-up words.
type arXivStandIn struct {
	*httptest.Server
	mu        sync.Mutex
	preprints []preprint
}

func (s *arXivStandIn) list(preprints ...preprint) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.preprints = preprints
}

func (s *arXivStandIn) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	s.mu.Lock()
	all := slices.Clone(s.preprints)
	s.mu.Unlock()
	for n := range 40 {
		all = append(all, preprint{id: fmt.Sprintf("2501.%05d", n+1), title: workTitle(n), author: workTitle(n)[:6], abstract: workTitle(100 + n)})
	}
	fmt.Fprint(w, "<OAI-PMH><responseDate>2026-03-10T12:00:00Z</responseDate><ListRecords>")
	for _, p := range all {
		fmt.Fprintf(w, "<record><header><identifier>oai:arXiv.org:%s</identifier></header><metadata><arXiv><id>%[1]s</id>"+
			"<created>20%s-%s-03</created><authors><author><keyname>%s</keyname><forenames>Ada</forenames></author></authors>"+
			"<title>%s</title><abstract>%s</abstract><doi>%s</doi></arXiv></metadata></record>\n",
			p.id, p.id[:2], p.id[2:4], p.author, p.title, html.EscapeString(p.abstract), p.doi)
	}
	fmt.Fprint(w, "</ListRecords></OAI-PMH>")
}

// newWatchedFolder returns a data folder whose own file of sources has the stand-in, and a
// watch on seedPreprint.
func newWatchedFolder(t *testing.T) (data string, arXiv *arXivStandIn) {
	data, arXiv = t.TempDir(), new(arXivStandIn)
	arXiv.list(seedPreprint)
	arXiv.Server = httptest.NewServer(arXiv)
	t.Cleanup(arXiv.Close)
	writeTestFile(t, filepath.Join(data, "thesis.bib"), fmt.Sprintf("@misc{seed, title = {%s}, eprint = {%s}}\n", seedPreprint.title, seedPreprint.id))
	writeTestFile(t, filepath.Join(data, "citewalk.toml"), fmt.Sprintf(`keep = 1
[[source]]
harvest = "arxiv"
base_url = %q
[[watch]]
name = "thesis"
bibliography = ["thesis.bib"]
feed = "thesis.atom"
`, arXiv.URL))
	return data, arXiv
}

// feedEntries returns the entries of the watch's feed, in the order of their ids.
func feedEntries(t *testing.T, data string) []*atom.Entry {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(data, "thesis.atom"))
	if err != nil {
		t.Fatal(err)
	}
	var feed atom.Feed
	if err := xml.Unmarshal(content, &feed); err != nil || feed.ID == "" || !isTime(feed.Updated) {
		t.Fatalf("the feed is %+v: %v", feed, err)
	}
	slices.SortFunc(feed.Entry, func(a, b *atom.Entry) int { return strings.Compare(a.ID, b.ID) })
	return feed.Entry
}

func isTime(text atom.TimeStr) bool {
	_, err := time.Parse(time.RFC3339, string(text))
	return err == nil
}

func areClosePreprints(entries []*atom.Entry) bool {
	return slices.EqualFunc(entries, closePreprints, func(e *atom.Entry, p preprint) bool { return e.Title == p.title })
}

func TestFourNightsOfAWatch(t *testing.T) {
	data, arXiv := newWatchedFolder(t)
	night := func(says string) os.FileInfo {
		t.Helper()
		if out := outputOf(t, data, "update"); !strings.Contains(out, says) {
			t.Fatalf("no %q in:\n%s", says, out)
		}
		feed, err := os.Stat(filepath.Join(data, "thesis.atom"))
		if err != nil {
			t.Fatal(err)
		}
		return feed
	}

	night("only takes note")
	if entries := feedEntries(t, data); len(entries) != 0 {
		t.Fatalf("the first night reported %v", entries)
	}

	arXiv.list(closePreprints[0], closePreprints[1], farPreprint)
	second := night("added 2 of 3 new papers")
	entries := feedEntries(t, data)
	if !areClosePreprints(entries) {
		t.Fatalf("the second night reported %v", entries)
	}
	e := entries[0]
	if e.Author.Name != "Birch, Ada" || e.Link[0].Href != "https://arxiv.org/abs/2602.00001" || !isTime(e.Updated) {
		t.Errorf("the entry has %v, %v and the time %q", e.Author, e.Link[0], e.Updated)
	}
	for _, want := range []string{"2026-02-03", html.EscapeString(closePreprints[0].abstract), "Ash 2026"} {
		if !strings.Contains(e.Content.Body, want) {
			t.Errorf("no %q in %s", want, e.Content.Body)
		}
	}

	published := closePreprints[0]
	published.doi = "10.1000/walks"
	arXiv.list(published)
	outputOf(t, data, "ingest", writeTestFile(t, filepath.Join(t.TempDir(), "dblp.xml"), fmt.Sprintf(
		`<dblp><article key="journals/x/Birch26"><author>Ada Birch</author><title>%s.</title><year>2026</year><journal>Walks</journal><ee>https://doi.org/%s</ee></article></dblp>`,
		published.title, published.doi)))
	third := night("Watch thesis: nothing new")
	var merged struct{ ID string }
	err := json.Unmarshal([]byte(outputOf(t, data, "show", "arxiv:"+published.id, "--format", "json")), &merged)
	if err != nil || merged.ID != "dblp:journals/x/Birch26" {
		t.Fatalf("the published preprint has the id %q: %v", merged.ID, err)
	}

	arXiv.list()
	fourth := night("Watch thesis: nothing new")
	if !third.ModTime().Equal(second.ModTime()) || !fourth.ModTime().Equal(second.ModTime()) {
		t.Errorf("the feed was written again, and has %v", feedEntries(t, data))
	}
}

func TestAKilledWatchReportsEachPaperOnce(t *testing.T) {
	start, arXiv := newWatchedFolder(t)
	outputOf(t, start, "update")
	arXiv.list(closePreprints[0], closePreprints[1], farPreprint)
	// With the source harvested and built by hand, most of what is left to kill is the watch.
	outputOf(t, start, "harvest", "arxiv", "--base-url", arXiv.URL)
	outputOf(t, start, "build")

	dice, took := rand.New(rand.NewPCG(15, 0)), time.Duration(0)
	for range *harvestKills {
		data := t.TempDir()
		if err := os.CopyFS(data, os.DirFS(start)); err != nil {
			t.Fatal(err)
		}
		delay := time.Duration(dice.Float64() * float64(took))
		cmd := program(data, "update")
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		time.Sleep(delay)
		_ = cmd.Process.Kill() // it may have ended
		_ = cmd.Wait()
		if entries := feedEntries(t, data); len(entries) > 0 && !areClosePreprints(entries) {
			t.Fatalf("killed after %v, the feed has %v", delay, entries)
		}

		began := time.Now()
		outputOf(t, data, "update")
		took = time.Since(began)
		if entries := feedEntries(t, data); !areClosePreprints(entries) {
			t.Fatalf("killed after %v and run again, the feed has %v", delay, entries)
		}
	}
}
