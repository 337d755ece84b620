package harvest

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"
)

func TestWaits(t *testing.T) {
	inASecond := serverDate.Add(time.Second).Format(http.TimeFormat)
	for name, c := range map[string]struct {
		first       http.HandlerFunc
		pause, want time.Duration
	}{
		"seconds": {status(503, "Retry-After", "1"), 0, time.Second},
		"date":    {status(429, "Retry-After", inASecond), 0, time.Second},
		"pause":   {send(oaiPage(1, "a")), 200 * time.Millisecond, 200 * time.Millisecond},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newStandIn(t, c.first, send(oaiPage(2, "")))
			opts := s.options()
			opts.Pause, opts.UserAgent = c.pause, "polite/1"
			must(t, ArXiv(t.Context(), newMemory(), nil, opts))
			s.wantAsked("User-Agent", "polite/1", "polite/1")
			if waited := s.times[1].Sub(s.times[0]); waited < c.want {
				t.Errorf("waited %v, want at least %v", waited, c.want)
			}
		})
	}
}

func TestALongWaitEndsTheHarvest(t *testing.T) {
	for _, wait := range []string{"54000", "99999999999999999999", serverDate.AddDate(0, 0, 1).Format(http.TimeFormat)} {
		s := newStandIn(t, status(429, "Retry-After", wait))
		wantError(t, ArXiv(t.Context(), newMemory(), []string{"cs", "math"}, s.options()), "over the limit of 3 seconds")
		s.wantAsked("set", "cs")
	}
}

func TestCancellingEndsAWait(t *testing.T) {
	s := newStandIn(t, status(503, "Retry-After", "500"))
	ctx, cancel := context.WithCancel(t.Context())
	if err := HAL(ctx, newMemory(), "", Options{BaseURL: s.URL, Note: func(string) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// It makes clients, but no request.
func TestOnlyLoopbackNeedsNoPause(t *testing.T) {
	for base, want := range map[string]time.Duration{"https://mirror.example/oai": 3 * time.Second, "http://127.0.0.1:1": 0, "http://[::1]:1": 0, "http://localhost:1": 0} {
		c, err := newClient(arXiv, Options{BaseURL: base})
		must(t, err)
		if c.Pause != want {
			t.Errorf("%s: the pause is %v, want %v", base, c.Pause, want)
		}
	}
}

func TestTheKeyStaysSecret(t *testing.T) {
	const key = "open+sesame/42"
	other := newStandIn(t, send(worksReply(1, `"a"`)))
	echo := func(code int) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			w.WriteHeader(code)
			fmt.Fprintf(w, `{"error":"bad key %s in %s"}`, r.URL.Query().Get(keyParam), r.URL)
		}
	}
	s, store := newStandIn(t,
		func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "/moved", http.StatusFound) },
		func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, other.URL+r.URL.String(), http.StatusFound)
		},
		echo(200), echo(500), func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, botCheck) }, echo(401),
	), newMemory()
	var shown []string
	opts := s.options()
	opts.APIKey, opts.Note = key, func(message string) { shown = append(shown, message) }
	fails := func(text string) {
		t.Helper()
		err := OpenAlex(t.Context(), store, "f", opts)
		wantError(t, err, text)
		shown = append(shown, err.Error())
	}
	fails("HTTP 401")
	s.wantAsked(keyParam, key, key, key, key, key, key)

	s.play(func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, other.URL+"/"+key, http.StatusFound) })
	fails("would give the API key to another server")

	s.play(send(oaiPage(1, "")))
	must(t, ArXiv(t.Context(), store, nil, opts))
	s.wantAsked(keyParam, "")

	s.Close()
	opts.MaxWait = time.Millisecond
	fails("gave up")

	other.wantAsked(keyParam, "")
	shown = append(shown, fmt.Sprint(other.requests[0].Header), fmt.Sprintf("%s", store.checkpoints))
	if all := strings.Join(shown, "\n"); strings.Contains(all, "sesame") {
		t.Errorf("the key shows in:\n%s", all)
	}
}
