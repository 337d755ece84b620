package server

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
	"github.com/citewalk/citewalk/engine"
)

func TestExploreAnswersAsTheEngineDoes(t *testing.T) {
	s := start(t, corpus(t))
	e, err := engine.Open(corpus(t))
	must(t, err)
	defer e.Close()
	list := func(names ...string) []engine.Entry { return query.Entries(names) }
	for body, q := range map[string]engine.ExploreQuery{
		someQuery: {Seeds: list("t:30", "t:41"), K: 10},
		`{"seeds": ["t:30"], "like": ["t:41"], "dislike": ["t:15"], "known": ["t:10"], "direction": "classic", "until": 1975}`: {
			Seeds: list("t:30"), Like: list("t:41"), Dislike: list("t:15"), Known: list("t:10"), Direction: "classic", Until: 1975, K: 10,
		},
		`{"seeds": ["t:12"], "avoid": ["t:24"], "match": "walks", "direction": "recent", "k": 3, "as_of": 1990, "since": 1965}`: {
			Seeds: list("t:12"), Avoid: list("t:24"), Match: "walks", Direction: "recent", K: 3, AsOf: 1990, Since: 1965,
		},
	} {
		answer, err := e.Explore(t.Context(), q)
		must(t, err)
		if len(answer.Results) == 0 || len(answer.Topics) == 0 {
			t.Errorf("%s finds nothing", body)
		}
		text, err := json.Marshal(answer)
		must(t, err)
		var want object
		must(t, json.Unmarshal(text, &want))
		got := parse[object](t, s.expect(200, "POST /api/v1/explore", body))
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s: -engine +server:\n%s", body, diff)
		}
	}
}

func TestExploreRefuses(t *testing.T) {
	s := start(t, corpus(t), func(c *Config) { c.Limits.Seeds, c.Limits.TextBytes = 3, 50 })
	long := strings.Repeat("x", 51)
	for body, says := range map[string]string{
		`{"seeds": ["t:30"], "direction": "sideways"}`: "classic or recent",
		`{"seeds": ["t:30"], "kappa": 0.5}`:            "unknown field",
		`{"seeds": ["t:30"], "k": 201}`:                "from 1 to 200",
		`{"seeds": ["a", "b"], "avoid": ["c", "d"]}`:   "limit of 3",
		`{"avoid": ["` + long + `"]}`:                  "limit of 50",
		`{"match": "` + long + `"}`:                    "limit of 50",
	} {
		s.expect(400, "POST /api/v1/explore", body).has(t, says)
	}
	s.expect(422, "POST /api/v1/explore", `{"seeds": ["t:999"]}`).has(t, `"status": "missing"`)
}
