package main

import (
	"bytes"
	"cmp"
	"crypto/md5"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/citewalk/citewalk/fixtures/openalextest"
)

// services stands in for all four services on loopback, with made-up works. Work n
// cites the works n/2, n/3 and n-1. OpenAlex has those after lastCoreWork only for corpus=all.
type services struct {
	*httptest.Server
	works    atomic.Int64
	openAlex *openalextest.Service
}

const (
	standInPage  = 25
	lastCoreWork = 1 << 12
	// strangerWork is among the hits of searches for other works.
	strangerWork = 499
)

func newServices(t *testing.T, works int) *services {
	s := &services{openAlex: openalextest.Start(t, madeUpWorks(works))}
	s.works.Store(int64(works))
	mux := http.NewServeMux()
	mux.HandleFunc("/arxiv", s.arxiv)
	mux.HandleFunc("/hal", s.hal)
	mux.Handle("/openalex/works", s.openAlex)
	mux.HandleFunc("/dblp/", s.dblp)
	s.Server = httptest.NewServer(mux)
	t.Cleanup(s.Close)
	return s
}

// growTo adds works. OpenAlex has them as published today, so that a later harvest asks for them.
func (s *services) growTo(count int) {
	works := madeUpWorks(count)
	for n := int(s.works.Load()); n < count; n++ {
		works[n].Date = time.Now().UTC().Format(time.DateOnly)
	}
	s.openAlex.SetWorks(works)
	s.works.Store(int64(count))
}

// madeUpWorks returns the works 1 to count, as OpenAlex has them.
func madeUpWorks(count int) (works []openalextest.Work) {
	for n := 1; n <= count; n++ {
		work := openalextest.Work{
			ID: strconv.Itoa(n), Title: workTitle(n), Year: 2020, DOI: fmt.Sprint("10.1000/", n), ArXiv: fmt.Sprintf("2001.%05d", n),
			Peripheral: n > lastCoreWork,
		}
		if n == strangerWork {
			work.Title += " against " + workTitle(70) + " and " + workTitle(80)
		}
		for _, cited := range workReferences(n) {
			work.References = append(work.References, strconv.Itoa(cited))
		}
		works = append(works, work)
	}
	return works
}

func workTitle(n int) string {
	dice := rand.New(rand.NewPCG(uint64(n), 0))
	var title []byte
	for i := range 41 {
		title = append(title, byte('a'+dice.IntN(26)))
		if i%7 == 6 {
			title[i] = ' '
		}
	}
	return string(title)
}

// looseTitle is a work's title with other punctuation, so that it takes a search to find the work.
func looseTitle(n int) string { return strings.Replace(workTitle(n), " ", ", ", 1) }

func workReferences(n int) []int {
	return slices.DeleteFunc(slices.Compact([]int{n / 3, n / 2, n - 1}), func(cited int) bool { return cited == 0 })
}

// pageAt returns the works on the page at a cursor.
func (s *services) pageAt(cursor string) (page []int, next, total int) {
	for n := range int(s.works.Load()) {
		page = append(page, n+1)
	}
	start, _ := strconv.Atoi(cursor) // zero for the first page
	next = min(start+standInPage, len(page))
	return page[min(start, next):next], next, len(page)
}

func (s *services) arxiv(w http.ResponseWriter, r *http.Request) {
	page, next, total := s.pageAt(r.FormValue("resumptionToken"))
	fmt.Fprint(w, "<OAI-PMH><responseDate>2026-03-10T12:00:00Z</responseDate><ListRecords>")
	for _, n := range page {
		fmt.Fprintf(w, "<record><header><identifier>oai:arXiv.org:2001.%05d</identifier></header>"+
			"<metadata><arXiv><title>%s</title><doi>10.1000/%[1]d</doi></arXiv></metadata></record>\n", n, workTitle(n))
	}
	if next < total {
		fmt.Fprintf(w, "<resumptionToken>%d</resumptionToken>", next)
	}
	fmt.Fprint(w, "</ListRecords></OAI-PMH>")
}

type object = map[string]any

func (s *services) hal(w http.ResponseWriter, r *http.Request) {
	page, next, total := s.pageAt(r.FormValue("cursorMark"))
	docs := []object{}
	for _, n := range page {
		docs = append(docs, object{"halId_s": fmt.Sprintf("hal-%08d", n), "title_s": workTitle(n), "doiId_s": fmt.Sprint("10.1000/", n)})
	}
	_ = json.NewEncoder(w).Encode(object{"response": object{"numFound": total, "docs": docs}, "nextCursorMark": strconv.Itoa(next)}) // the client may be killed
}

func (s *services) dblp(w http.ResponseWriter, r *http.Request) {
	dump := []byte("<dblp>\n")
	for n := range int(s.works.Load()) {
		dump = fmt.Appendf(dump, "<article key=\"journals/x/P%d\"><title>%s.</title><ee>https://doi.org/10.1000/%[1]d</ee></article>\n", n+1, workTitle(n+1))
	}
	dump = append(dump, "</dblp>\n"...)
	if strings.HasSuffix(r.URL.Path, ".md5") {
		dump = fmt.Appendf(nil, "%x\n", md5.Sum(dump))
	}
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(dump))
}

// program returns a run of the real program, which TestMain put on the path.
func program(data string, args ...string) *exec.Cmd {
	cmd := exec.Command("citewalk", args...)
	cmd.Env = append(os.Environ(), "CITEWALK_DATA="+data, "OPENALEX_API_KEY=")
	return cmd
}

// outputOf runs the program, which must succeed.
func outputOf(t *testing.T, data string, args ...string) string {
	t.Helper()
	var log strings.Builder
	cmd := program(data, args...)
	cmd.Stderr = &log
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("citewalk %s: %v\n%s", strings.Join(args, " "), err, cmp.Or(log.String(), string(out)))
	}
	return string(out)
}

func writeTestFile(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}
