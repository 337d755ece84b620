package server

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

const (
	oneRunning  = `requests_running{kind="queries"} 1`
	noneRunning = `requests_running{kind="queries"} 0`
	oneWaiting  = `requests_waiting{kind="queries"} 1`
)

// queued takes the only turn, and sends a query that waits for it.
func (s *site) queued(ctx context.Context) <-chan int {
	must(s.t, s.queries.enter(s.t.Context()))
	status := make(chan int, 1)
	go func() {
		r, _ := s.send(ctx, "POST /api/v1/recommend", someQuery) // a failure has status 0
		status <- r.status
	}()
	s.await(oneWaiting)
	return status
}

func narrow(c *Config) { c.Limits.Running, c.Limits.Waiting = 1, 1 }

func TestFullQueue(t *testing.T) {
	s := start(t, corpus(t), narrow)
	waiter := s.queued(t.Context())
	s.expect(429, "POST /api/v1/recommend", someQuery)
	s.expect(200, "GET /api/v1/search?q=walks", "")
	s.expect(200, "GET /healthz", "")
	s.queries.leave()
	if status := <-waiter; status != 200 {
		t.Errorf("the request that waited got %d", status)
	}
}

func TestWaitingEnds(t *testing.T) {
	s := start(t, corpus(t), narrow, func(c *Config) { c.Limits.Wait = 50 * time.Millisecond })
	must(t, s.queries.enter(t.Context()))
	s.expect(503, "POST /api/v1/recommend", someQuery)
	s.expect(503, "POST /api/v1/recommend", someQuery) // and not 429: the first gave up its place
	s.queries.leave()
}

func TestClientLeavesTheQueue(t *testing.T) {
	s := start(t, corpus(t), narrow)
	ctx, cancel := context.WithCancel(t.Context())
	waiter := s.queued(ctx)
	cancel()
	<-waiter
	s.await(`requests_total{route="POST /api/v1/recommend",status="499"} 1`)
	s.queries.leave()
}

// beside serves an operation of the test's own, with the site's gate and generations.
func (s *site) beside(op operation) *site {
	extra := httptest.NewServer(s.api(s.queries, op))
	s.t.Cleanup(extra.Close)
	other := *s
	other.address, other.client = extra.Listener.Addr().String(), extra.Client()
	return &other
}

func endless(ctx context.Context, _ *call) (any, error) {
	<-ctx.Done()
	return nil, ctx.Err()
}

func TestClientStopsItsComputation(t *testing.T) {
	s := start(t, corpus(t), func(c *Config) { c.Limits.Time = time.Hour })
	slow := s.beside(endless)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() {
		_, err := slow.send(ctx, "POST /", someQuery)
		ended <- err
	}()
	s.await(oneRunning)
	cancel()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	s.await(noneRunning)
}

func TestTimeLimit(t *testing.T) {
	s := start(t, corpus(t), func(c *Config) { c.Limits.Time = time.Nanosecond })
	for _, route := range []string{"recommend", "venues", "authors", "resolve"} {
		s.expect(504, "POST /api/v1/"+route, someQuery).has(t, "limit of 1ns")
	}
}

func TestPanicCostsOneRequest(t *testing.T) {
	s := start(t, corpus(t), narrow)
	s.beside(func(context.Context, *call) (any, error) { panic("in " + s.Data) }).expect(500, "POST /", "")
	s.expect(200, "POST /api/v1/recommend", someQuery)
}

// dial sends text as it is.
func (s *site) dial(text string) net.Conn {
	c, err := net.Dial("tcp", s.address)
	must(s.t, err)
	s.t.Cleanup(func() { _ = c.Close() })
	must(s.t, c.SetDeadline(time.Now().Add(20*time.Second)))
	_, err = io.WriteString(c, text)
	must(s.t, err)
	return c
}

// rest returns what the server says before it hangs up.
func rest(t *testing.T, c net.Conn) response {
	t.Helper()
	text, err := io.ReadAll(c)
	must(t, err)
	return response{body: string(text)}
}

const upload = "POST /api/v1/resolve HTTP/1.1\r\nHost: localhost\r\n"

func TestSlowClientsAreCutOff(t *testing.T) {
	s := start(t, corpus(t), func(c *Config) { c.Limits.Transfer = 300 * time.Millisecond })
	header, body := s.dial(upload), s.dial(upload+"Content-Length: 9\r\n\r\nt:1")
	rest(t, header)
	rest(t, body).has(t, "408 Request Timeout")
}

func TestSlowClientsHoldNoTurn(t *testing.T) {
	s := start(t, corpus(t), narrow)
	for range 3 {
		defer s.dial(upload + "Content-Length: 9\r\n\r\nt:1").Close()
	}
	s.expect(200, "POST /api/v1/recommend", someQuery)
}

func TestBodyOfNoStatedLength(t *testing.T) {
	s := start(t, corpus(t), func(c *Config) { c.Limits.BodyBytes = 10 })
	rest(t, s.dial(upload+"Transfer-Encoding: chunked\r\n\r\nb\r\n0123456789a\r\n0\r\n\r\n")).has(t, "413 Request")
}

func TestBuffersAreBounded(t *testing.T) {
	const room = 2000
	s := start(t, corpus(t), func(c *Config) { c.Limits.BufferBytes = room })
	s.expect(503, "POST /api/v1/citations", "{}"+strings.Repeat(" ", room))
	s.expect(503, "POST /api/v1/recommend", someQuery) // for its reply
	for range 3 {
		s.expect(200, "POST /api/v1/citations", "{}"+strings.Repeat(" ", room*3/4))
	}
}

func TestPapersOfOneRequestAreBounded(t *testing.T) {
	s := start(t, corpus(t), func(c *Config) { c.Limits.PaperBytes = 60 * batch })
	for count, status := range map[int]int{batch + 1: 200, 2 * batch: 413} {
		ids := `["t:30"` + strings.Repeat(`, "t:30"`, count-1) + `]`
		s.expect(status, "POST /api/v1/recommend", `{"seeds": `+ids+`}`)
		s.expect(status, "POST /api/v1/citations", `{"ids": `+ids+`}`)
		s.expect(status, "POST /api/v1/export", `{"format": "csv", "ids": `+ids+`}`)
		s.expect(status, "POST /api/v1/resolve", strings.Repeat("t:30\n", count))
	}
}

func TestConnectionsAreBounded(t *testing.T) {
	s := start(t, corpus(t), func(c *Config) { c.Limits.Connections = 1 })
	first := s.dial("")
	rest(t, s.dial(""))
	must(t, first.Close())
	s.await("papers 60")
	if strings.Contains(s.expect(200, "GET /metrics", "").body, "connections_dropped_total 0") {
		t.Error("the connection was not counted")
	}
}

func TestShutdownLetsRequestsFinish(t *testing.T) {
	s := start(t, corpus(t), narrow)
	waiter, stopped := s.queued(t.Context()), make(chan error)
	go func() { stopped <- s.stop() }()
	for !strings.Contains(s.log.String(), "stopping") {
		time.Sleep(time.Millisecond)
	}
	s.queries.leave()
	if status := <-waiter; status != http.StatusOK {
		t.Errorf("the request under way got %d", status)
	}
	must(t, <-stopped)
	if _, err := s.generations.acquire(); err == nil {
		t.Error("a generation is still open")
	}
}
