package harvest

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
)

func refuse(code int, text string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(code)
		fmt.Fprintf(w, `{"error":%q}`, text)
	}
}

func TestOnlyAPaidKeyAsksForChanges(t *testing.T) {
	for _, code := range []int{http.StatusOK, http.StatusForbidden, http.StatusTooManyRequests} {
		last := send(`{"meta":{"count":1,"next_cursor":null},"results":[{"id":"W1"}]}`)
		s, store := newStandIn(t, last, last, refuse(code, "Plan upgrade required"), last), newMemory()
		opts := s.options()
		opts.APIKey = "sesame-sesame"
		for range 3 {
			must(t, OpenAlex(t.Context(), store, "f", opts))
		}
		s.wantAsked("filter", "f", "f,from_updated_date:2026-03-09", "f,from_updated_date:2026-03-09", "f,from_publication_date:2026-01-09")
	}
}

func TestAFilterThatNeedsAPlanIsNotBlamedOnTheKey(t *testing.T) {
	s := newStandIn(t, refuse(http.StatusTooManyRequests, "Plan upgrade required"))
	err := OpenAlex(t.Context(), newMemory(), "from_created_date:2026-01-01", s.options())
	wantError(t, err, "only a paid plan")
	if strings.Contains(err.Error(), "free") {
		t.Errorf("a free key would not help, yet: %v", err)
	}
}

func TestAListStopsWithTheLastCredit(t *testing.T) {
	metered := func(daily, bought, body string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("X-RateLimit-Remaining", daily)
			w.Header().Set("X-RateLimit-Onetime-Remaining", bought)
			fmt.Fprint(w, body)
		}
	}
	s, store := newStandIn(t, metered("0", "1", worksReply(1, `"a"`)), metered("0", "0", worksReply(2, `"b"`))), newMemory()
	wantError(t, OpenAlex(t.Context(), store, "f", s.options()), "OPENALEX_API_KEY")
	s.wantAsked("cursor", "*", "a")

	s.play(metered("0", "0", worksReply(3, "null")))
	must(t, OpenAlex(t.Context(), store, "f", s.options()))
	s.wantAsked("cursor", "b")
}
