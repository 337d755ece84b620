package server

import (
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
	"github.com/citewalk/citewalk/engine"
)

const someQuery = `{"seeds": ["t:30", "t:41"]}`

func TestQueries(t *testing.T) {
	s := start(t, corpus(t))
	usual := s.expect(200, "POST /api/v1/recommend", someQuery)
	if n := len(parse[engine.Answer](t, usual).Results); n != 10 {
		t.Errorf("%d results, want 10", n)
	}
	if s.expect(200, "POST /api/v1/recommend", `{"seeds": ["t:30", "t:41"], "kappa": 0}`).body == usual.body {
		t.Error("a kappa of 0 was taken for none")
	}
	s.expect(200, "POST /api/v1/venues", someQuery).has(t, `"name": "Acta Prima"`)
	s.expect(200, "POST /api/v1/authors", someQuery).has(t, `"name": "Ada Ash"`)
	if strings.Contains(s.expect(200, "POST /api/v1/authors", `{"seeds": ["t:30"], "outsiders": true}`).body, `"name": "Ada Ash"`) {
		t.Error("a seed's author is among the outsiders")
	}
	for _, route := range []string{"recommend", "venues", "authors"} {
		s.expect(422, "POST /api/v1/"+route, `{"seeds": ["t:999"]}`).has(t, `"status": "missing"`)
		s.expect(422, "POST /api/v1/"+route, `{}`).has(t, `"seeds": []`)
	}
}

func TestPapers(t *testing.T) {
	s := start(t, corpus(t))
	if found := parse[engine.Answer](t, s.expect(200, "GET /api/v1/search?q=walks+birch&limit=3", "")).Results; len(found) != 3 || found[0].Authors[0] != "Ada Birch" {
		t.Errorf("found %v", found)
	}
	s.expect(200, "GET /api/v1/search?q=zzzzzzzzzz", "").has(t, `"results": []`)
	byPath := s.expect(200, "GET /api/v1/papers/t:12?limit=2", "")
	if d := parse[engine.Details](t, byPath); d.ID != "t:12" || d.ReferenceCount != 3 || len(d.References) != 2 {
		t.Errorf("got %+v", d)
	}
	if s.expect(200, "GET /api/v1/papers?id=t%3A12&limit=2", "").body != byPath.body {
		t.Error("the two ways to name a paper differ")
	}
	s.expect(200, "GET /api/v1/papers/t:12?limit=0", "").has(t, `"citers": []`)
	s.expect(404, "GET /api/v1/papers/t:a/b", "").has(t, "t:a/b")

	r := s.expect(200, "POST /api/v1/citations", `{"ids": ["t:12", "t:4", "t:999", "t:6", "t:12", "t:50", "t:2"]}`)
	want := [][2]string{{"t:12", "t:4"}, {"t:12", "t:6"}, {"t:4", "t:2"}, {"t:6", "t:2"}}
	if diff := cmp.Diff(want, parse[map[string][][2]string](t, r)["citations"]); diff != "" {
		t.Error(diff)
	}
	s.expect(200, "POST /api/v1/citations", `{}`).has(t, `"citations": []`)
}

func TestExport(t *testing.T) {
	s := start(t, corpus(t))
	for _, f := range export.Formats {
		file := s.expect(200, "POST /api/v1/export", fmt.Sprintf(`{"ids": ["t:9", "t:3", "t:9"], "format": %q}`, f.Name))
		if !strings.HasPrefix(file.header.Get("Content-Disposition"), `attachment; filename="citewalk.`) {
			t.Errorf("%s is not a download", f.Name)
		}
		seeds := parse[engine.Answer](t, s.expect(200, "POST /api/v1/resolve", file.body)).Seeds
		if len(seeds) != 2 || seeds[0].ID != "t:9" || seeds[1].ID != "t:3" {
			t.Errorf("%s reads back as %+v", f.Name, seeds)
		}
	}
	s.expect(404, "POST /api/v1/export", `{"ids": ["t:9", "t:999"], "format": "ris"}`).has(t, "t:999")
}

func TestStatus(t *testing.T) {
	s := start(t, corpus(t))
	got := parse[status](t, s.expect(200, "GET /api/v1/status", ""))
	if got.Generation != 1 || got.Papers != 60 || got.Limits.Seconds != 30 || !slices.Contains(got.Rankers, "blend") || len(got.Example) != 3 {
		t.Errorf("got %+v", got)
	}
	s.expect(200, "POST /api/v1/recommend", fmt.Sprintf(`{"seeds": [%q]}`, got.Example[0]))
	s.expect(200, "GET /api/v1/openapi.json", "").has(t, `"openapi"`)
	s.expect(200, "GET /healthz", "").has(t, `"generation": 1`)
	s.expect(200, "GET /metrics", "").has(t, "citewalk_papers 60", `citewalk_requests_total{route="POST /api/v1/recommend",status="200"} 1`)

	s = start(t, corpus(t), func(c *Config) { c.Example = query.Entries([]string{"t:7", "t:999", "t:7", "t:5"}) })
	if got := parse[status](t, s.expect(200, "GET /api/v1/status", "")).Example; !slices.Equal(got, []string{"t:7", "t:5"}) {
		t.Errorf("the example is %v", got)
	}
}

func TestBadRequests(t *testing.T) {
	s := start(t, corpus(t), func(c *Config) { c.Limits.Seeds, c.Limits.TextBytes, c.Limits.BodyBytes = 3, 50, 1000 })
	long := strings.Repeat("x", 51)
	for _, c := range []struct {
		status           int
		line, body, says string
	}{
		{400, "POST /api/v1/recommend", ``, "must be a JSON object"},
		{400, "POST /api/v1/recommend", `[]`, "must be a JSON object"},
		{400, "POST /api/v1/recommend", `{"seeds": [`, "cannot be read"},
		{400, "POST /api/v1/recommend", `{} {}`, "goes on"},
		{400, "POST /api/v1/recommend", `{"seed": []}`, "unknown field"},
		{400, "POST /api/v1/venues", `{"outsiders": true}`, "unknown field"},
		{400, "POST /api/v1/recommend", `{"seeds": "t:1"}`, `"seeds: expected a list, found string`},
		{400, "POST /api/v1/authors", `{"k": 1.5}`, `"k: expected a whole number`},
		{400, "POST /api/v1/recommend", `{"k": 0}`, "from 1 to 200"},
		{400, "POST /api/v1/recommend", `{"k": 201}`, "from 1 to 200"},
		{400, "POST /api/v1/recommend", `{"gamma": 4001}`, "at most 40000"},
		{400, "POST /api/v1/recommend", `{"gamma": 4611686018427387904, "k": 4}`, "at most 40000"},
		{400, "POST /api/v1/recommend", `{"kappa": 2}`, "kappa"},
		{400, "POST /api/v1/venues", `{"ranker": "luck"}`, "darwr"},
		{400, "POST /api/v1/recommend", `{"seeds": ["a"], "like": ["b"], "dislike": ["c"], "known": ["d"]}`, "limit of 3"},
		{400, "POST /api/v1/recommend", `{"known": ["` + long + `"]}`, "limit of 50"},
		{413, "POST /api/v1/recommend", strings.Repeat(" ", 1001), "limit"},
		{400, "POST /api/v1/resolve", "t:1\nt:2\nt:3\nt:4\n", "limit of 3"},
		{400, "POST /api/v1/resolve?name=my.pdf", "%PDF-1.4", "my.pdf: this is a PDF"},
		{400, "POST /api/v1/citations", `{"ids": ["a", "b", "c", "d"]}`, "limit of 3"},
		{400, "POST /api/v1/export", `{"ids": ["a", "b", "c", "d"], "format": "ris"}`, "limit of 3"},
		{400, "POST /api/v1/export", `{"ids": ["t:1"]}`, "bibtex"},
		{400, "GET /api/v1/search", "", "words"},
		{400, "GET /api/v1/search?q=%zz", "", "parameters"},
		{400, "GET /api/v1/search?q=" + long, "", "limit of 50"},
		{400, "GET /api/v1/search?q=a&limit=201", "", "from 1 to 200"},
		{400, "GET /api/v1/papers", "", "id must"},
		{400, "GET /api/v1/papers/t:1?limit=-1", "", "from 0 to 1000"},
		{405, "GET /api/v1/recommend", "", "only POST"},
		{405, "DELETE /api/v1/papers/t:1", "", "only GET"},
		{404, "GET /api/v2/status", "", `"error"`},
		{404, "GET /js/", "", `"error"`},
	} {
		s.expect(c.status, c.line, c.body).has(t, c.says)
	}
}

func TestPage(t *testing.T) {
	s := start(t, t.TempDir())
	page := s.expect(200, "GET /", "")
	page.has(t, "<!doctype html>")
	if policy := page.header.Get("Content-Security-Policy"); !strings.Contains(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %q", policy)
	}
	script := s.expect(200, "GET /js/app.js", "", "If-None-Match", page.header.Get("ETag"))
	if media := script.header.Get("Content-Type"); !strings.HasPrefix(media, "text/javascript") {
		t.Errorf("a script is sent as %s", media)
	}
	s.expect(304, "GET /js/app.js", "", "If-None-Match", script.header.Get("ETag"))
}

// The names here go only in headers: every request is sent to the test's own server.
func TestOtherSitesAreRefused(t *testing.T) {
	s := start(t, corpus(t), func(c *Config) { c.Hosts = []string{"Papers.example"} })
	for host, status := range map[string]int{
		"localhost:1": 200, "LOCALHOST.": 200, "[::1]:80": 200, "papers.example:443": 200,
		"other.example": 403, "localhost.other.example": 403, "127.0.0.1.other.example": 403,
	} {
		s.expect(status, "GET /api/v1/status", "", "Host", host)
	}
	s.expect(200, "POST /api/v1/recommend", someQuery, "Origin", "http://"+s.address)
	s.expect(403, "POST /api/v1/recommend", someQuery, "Origin", "http://other.example")
	s.expect(403, "POST /api/v1/resolve", "t:1", "Sec-Fetch-Site", "same-site")

	everywhere, loopback, unnamed := &net.TCPAddr{IP: net.IPv4zero}, &net.TCPAddr{IP: net.IPv6loopback}, new(Server)
	if s.hostRule(everywhere)("other.example") || unnamed.hostRule(loopback)("other.example") || !unnamed.hostRule(everywhere)("other.example") {
		t.Error("names must be checked on loopback, and elsewhere just when some are given")
	}
}

func TestLogsAndMetricsKeepNothingThatWasAsked(t *testing.T) {
	s := start(t, corpus(t))
	s.expect(200, "POST /api/v1/recommend", `{"seeds": ["t:30", "secret"]}`)
	s.expect(400, "POST /api/v1/recommend", `{"secret": 1}`)
	s.expect(200, "POST /api/v1/resolve?name=secret.bib", "@article{secret, title={Secret}}")
	s.expect(200, "GET /api/v1/search?q=secret", "")
	s.expect(404, "GET /api/v1/papers/secret", "")
	s.expect(404, "GET /api/v1/papers//secret", "")
	s.expect(404, "SECRET /secret", "")
	s.expect(403, "GET /", "", "Host", "secret.example")
	metrics := s.expect(200, "GET /metrics", "").body
	must(t, s.stop())
	log := s.log.String()
	if all := strings.ToLower(log + metrics); strings.Contains(all, "secret") || strings.Contains(all, "t:30") {
		t.Errorf("a request shows in\n%s", all)
	}
	if !strings.Contains(log, `route="GET /api/v1/papers/{id...}" status=404`) {
		t.Errorf("a request is missing from\n%s", log)
	}
}
