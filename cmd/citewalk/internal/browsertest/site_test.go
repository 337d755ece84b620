package browsertest

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/server"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/web"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

const (
	markupTitle = `<script>window.ran = true</script><img src=x onerror="window.ran = true"> in Titles`
	twinTitle   = "Notes on Twin Lattices"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// corpus returns the records of the source "t": p0 to p89, three to a year and each citing a
// few earlier ones, and the odd papers that the tests name.
func corpus() []map[string]any {
	topics := []string{"Walks", "Sketches", "Matchings", "Codes", "Tilings", "Queues", "Sieves", "Braids", "Flows"}
	kinds := []string{"Lazy", "Sparse", "Greedy", "Hidden", "Mirrored", "Frozen", "Nested", "Noisy", "Folded", "Slow"}
	names := []string{"Ash", "Quillfeather", "Marrowby", "Wrenfield-Bellegrive", "Oo", "Ravensmoor", "Thistledown"}
	var records []map[string]any
	for i := range 90 {
		references := []string{}
		for _, back := range []int{3, 4 + i%5, 11 + i%7, 30} {
			if back <= i {
				references = append(references, fmt.Sprint("p", i-back))
			}
		}
		records = append(records, map[string]any{
			"id": fmt.Sprint("p", i), "title": kinds[i%10] + " " + topics[i%9] + " Revisited", "year": 1990 + i/3,
			"authors": []string{"Ada " + names[i%7]}, "venue": "Journal of " + topics[i%4], "references": references,
		})
	}
	return append(records,
		map[string]any{"id": "twin1", "title": twinTitle, "authors": []string{"Ida Fernsby"}, "year": 2001, "references": []string{"p20"}},
		map[string]any{"id": "twin2", "title": twinTitle, "authors": []string{"Leo Hartwhistle"}, "year": 2012, "references": []string{"p50"}},
		map[string]any{"id": "alone", "title": "An Island of One Paper", "year": 2005},
		map[string]any{"id": "root", "title": "The Root of a Small Tree", "year": 2003, "url": "https://example.org/root"},
		map[string]any{
			"id": "markup", "title": markupTitle, "authors": []string{"<b>Bold</b>"}, "venue": "<i>Slanted</i>",
			"retracted": true, "references": []string{"root"},
		},
	)
}

func buildCorpus(t *testing.T) (dir string) {
	var text bytes.Buffer
	for _, r := range corpus() {
		must(t, json.NewEncoder(&text).Encode(r))
	}
	dir = t.TempDir()
	w, err := store.OpenWriter(dir)
	must(t, err)
	_, err = w.Ingest(t.Context(), []string{writeFile(t, "t.jsonl", text.String())}, store.IngestOptions{Curated: new(true), Strict: true})
	if err == nil {
		_, err = merge.Build(t.Context(), w, merge.Options{})
	}
	must(t, errors.Join(err, w.Close()))
	return dir
}

func writeFile(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o666))
	return path
}

// A site is the server behind a proxy, which a test can have answer in its place.
type site struct {
	url, data string
	standIn   atomic.Pointer[standIn]
}

type standIn struct {
	path   string
	handle http.HandlerFunc
}

// answerOnce has handle take the next request for path.
func (s *site) answerOnce(path string, handle http.HandlerFunc) {
	s.standIn.Store(&standIn{path, handle})
}

func startSite(t *testing.T) *site {
	s := &site{data: buildCorpus(t)}
	quiet := slog.New(slog.DiscardHandler)
	backend, err := server.New(server.Config{
		Data: s.data, Page: web.Files, Limits: server.DefaultLimits(), Log: quiet,
		Example: []engine.Entry{engine.ParseEntry("t:p40"), engine.ParseEntry("t:p47")},
	})
	must(t, err)
	l, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	ctx, stop := context.WithCancel(context.WithoutCancel(t.Context()))
	stopped := make(chan error, 1)
	go func() { stopped <- backend.Serve(ctx, l, func() {}) }()

	transport := &http.Transport{DisableKeepAlives: true}
	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: l.Addr().String()})
	proxy.Transport, proxy.ErrorLog = transport, slog.NewLogLogger(quiet.Handler(), slog.LevelWarn)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// net/http closes a body once the reply begins, which breaks a proxy that is still
		// reading it. And it sees a client hang up only after the body is read.
		body, err := io.ReadAll(r.Body)
		if err != nil {
			return
		}
		r.Body = io.NopCloser(bytes.NewReader(body))
		if in := s.standIn.Load(); in != nil && in.path == r.URL.Path && s.standIn.CompareAndSwap(in, nil) {
			in.handle(w, r)
			return
		}
		proxy.ServeHTTP(w, r)
	}))
	t.Cleanup(func() {
		front.Close()
		stop()
		must(t, <-stopped)
	})
	s.url = front.URL + "/"
	return s
}

// recommended returns the ids that the engine gives for the page's default query, as changed by adjust.
func (s *site) recommended(t *testing.T, seeds []string, adjust func(*engine.Query)) (ids []string) {
	t.Helper()
	e, err := engine.Open(s.data)
	must(t, err)
	defer e.Close()
	q := engine.NewQuery()
	q.K, q.Gamma, q.Seeds = 20, 10, entries(seeds...)
	if adjust != nil {
		adjust(&q)
	}
	answer, err := e.Recommend(t.Context(), q)
	must(t, err)
	for _, r := range answer.Results {
		ids = append(ids, r.ID)
	}
	return ids
}

func entries(ids ...string) (list []engine.Entry) {
	for _, id := range ids {
		list = append(list, engine.ParseEntry(id))
	}
	return list
}
