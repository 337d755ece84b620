package server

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
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// publish builds a generation of the papers t:1 to t:n. Paper i cites i-1, i/2 and i/3.
func publish(t testing.TB, dir string, n int) {
	t.Helper()
	var records []object
	for i := 1; i <= n; i++ {
		records = append(records, object{
			"id": strconv.Itoa(i), "title": fmt.Sprintf("On <b>walks</b>, part %d", i), "year": 1950 + i%70,
			"authors": []string{"Ada " + []string{"Ash", "Birch", "Cedar", "Elm", "Fir"}[i%5]}, "venue": []string{"Acta Prima", "Secunda Letters"}[i%2],
			"references": []string{strconv.Itoa(i - 1), strconv.Itoa(i / 2), strconv.Itoa(i / 3)},
		})
	}
	publishRecords(t, dir, records)
}

// publishRecords builds a generation with the records as the source t.
func publishRecords(t testing.TB, dir string, records []object) {
	t.Helper()
	var text bytes.Buffer
	for _, r := range records {
		must(t, json.NewEncoder(&text).Encode(r))
	}
	path := filepath.Join(t.TempDir(), "t.jsonl")
	must(t, os.WriteFile(path, text.Bytes(), 0o666))
	w, err := store.OpenWriter(dir)
	must(t, err)
	if _, err = w.Ingest(t.Context(), []string{path}, store.IngestOptions{Curated: new(true)}); err == nil {
		_, err = merge.Build(t.Context(), w, merge.Options{})
	}
	must(t, errors.Join(err, w.Close()))
}

// sharedDir holds one corpus for all the tests that leave it as it is.
var (
	sharedDir   string
	sharedBuild sync.Once
)

func TestMain(m *testing.M) {
	var err error
	if sharedDir, err = os.MkdirTemp("", "citewalk-test"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(sharedDir)
	m.Run()
}

func corpus(t testing.TB) string {
	sharedBuild.Do(func() { publish(t, sharedDir, 60) })
	return sharedDir
}

// A site is a server on loopback, and a client of it.
type site struct {
	*Server
	t       *testing.T
	address string
	client  *http.Client
	log     *transcript
	stop    func() error // returns when Serve has
}

type transcript struct {
	sync.Mutex
	text strings.Builder
}

func (l *transcript) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.text.Write(p)
}

func (l *transcript) String() string {
	l.Lock()
	defer l.Unlock()
	return l.text.String()
}

func start(t *testing.T, dir string, changes ...func(*Config)) *site {
	t.Helper()
	s := &site{t: t, log: new(transcript), client: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 32}}}
	c := Config{
		Data: dir, Limits: DefaultLimits(), Poll: 10 * time.Millisecond,
		Page: fstest.MapFS{"index.html": {Data: []byte("<!doctype html>")}, "js/app.js": {Data: []byte("export {}")}},
		Log:  slog.New(slog.NewTextHandler(s.log, &slog.HandlerOptions{Level: slog.LevelDebug})),
	}
	for _, change := range changes {
		change(&c)
	}
	var err error
	s.Server, err = New(c)
	must(t, err)
	l, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	s.address = l.Addr().String()
	ctx, cancel := context.WithCancel(t.Context())
	ready, done := make(chan struct{}), make(chan error, 1)
	go func() { done <- s.Serve(ctx, l, func() { close(ready) }) }()
	<-ready
	s.stop = sync.OnceValue(func() error {
		s.client.CloseIdleConnections()
		cancel()
		return <-done
	})
	t.Cleanup(func() { must(t, s.stop()) })
	return s
}

type response struct {
	status int
	header http.Header
	body   string
}

// send makes a request such as "GET /healthz". headers are names and values in turn.
func (s *site) send(ctx context.Context, line, body string, headers ...string) (response, error) {
	method, target, _ := strings.Cut(line, " ")
	r, err := http.NewRequestWithContext(ctx, method, "http://"+s.address+target, strings.NewReader(body))
	if err != nil {
		return response{}, err
	}
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	r.Host = r.Header.Get("Host")
	reply, err := s.client.Do(r)
	if err != nil {
		return response{}, err
	}
	defer reply.Body.Close()
	text, err := io.ReadAll(reply.Body)
	return response{reply.StatusCode, reply.Header, string(text)}, err
}

// expect makes a request, and holds the exchange against the OpenAPI document.
func (s *site) expect(status int, line, body string, headers ...string) response {
	s.t.Helper()
	r, err := s.send(s.t.Context(), line, body, headers...)
	must(s.t, err)
	if r.status != status {
		s.t.Fatalf("%.80s %.80q: status %d, want %d: %.300s", line, body, r.status, status, r.body)
	}
	if strings.Contains(r.body, s.Data) {
		s.t.Errorf("%s shows the data folder: %s", line, r.body)
	}
	checkExchange(s.t, line, body, r)
	return r
}

func (r response) has(t *testing.T, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(r.body, part) {
			t.Errorf("%q is not in %.600s", part, r.body)
		}
	}
}

func parse[T any](t *testing.T, r response) (v T) {
	t.Helper()
	must(t, json.Unmarshal([]byte(r.body), &v))
	return v
}

// await returns when /metrics has the line.
func (s *site) await(line string) {
	s.t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		r, err := s.send(s.t.Context(), "GET /metrics", "")
		if err == nil && strings.Contains(r.body, "\ncitewalk_"+line+"\n") {
			return
		}
	}
	s.t.Fatalf("the metrics never said %s", line)
}
