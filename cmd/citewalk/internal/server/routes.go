package server

import (
	_ "embed"
	"net/http"
	"strings"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
)

//go:embed openapi.json
var openAPI []byte

// routes returns every handler but the page's, by its pattern. A test holds them
// against openapi.json.
func (s *Server) routes() map[string]http.Handler {
	routes := map[string]http.Handler{
		"POST /api/v1/resolve":       s.api(s.queries, resolve),
		"POST /api/v1/fix":           s.api(s.queries, fix),
		"POST /api/v1/citations":     s.api(s.lookups, citations),
		"POST /api/v1/export":        s.api(s.lookups, exportPapers),
		"GET /api/v1/search":         s.api(s.lookups, search),
		"GET /api/v1/papers":         s.api(s.lookups, paper),
		"GET /api/v1/papers/{id...}": s.api(s.lookups, paper),
		"GET /api/v1/status":         s.api(nil, s.status),
		"POST /api/v1/fetch/plan":    s.bareAPI(s.queries, s.planFetch),
		"POST /api/v1/fetch":         s.bareAPI(nil, s.startFetch),
		"POST /api/v1/fetch/cancel":  s.bareAPI(nil, s.cancelFetch),
		"GET /api/v1/fetch":          s.bareAPI(nil, s.describeFetch),
		"GET /api/v1/feeds":          s.api(nil, s.listFeeds),
		"GET /feeds/{file}":          http.HandlerFunc(s.serveFeed),
		"GET /api/v1/openapi.json":   newAsset("openapi.json", openAPI),
		"GET /healthz":               s.api(nil, health),
		"GET /metrics":               promhttp.HandlerFor(s.metrics.registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}),
	}
	for _, kind := range query.All {
		routes["POST /api/v1/"+kind.Name] = s.api(s.queries, ask(kind))
	}
	return routes
}

func (s *Server) handler(answersTo func(host string) bool) http.Handler {
	mux := http.NewServeMux()
	for pattern, h := range s.routes() {
		mux.Handle(pattern, h)
	}
	for path, a := range s.assets {
		mux.Handle("GET "+path, a)
	}
	mux.Handle("GET /{$}", s.assets["/index.html"])
	// The mux would answer 404 and 405 itself, but not in JSON.
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		for _, method := range []string{http.MethodGet, http.MethodPost} {
			other := *r
			other.Method = method
			if _, pattern := mux.Handler(&other); strings.HasPrefix(pattern, method) {
				w.Header().Set("Allow", method)
				refuse(http.StatusMethodNotAllowed, "this address takes only %s", method).write(w)
				return
			}
		}
		refuse(http.StatusNotFound, "nothing is at this address; /api/v1/openapi.json lists what there is").write(w)
	})
	return s.observe(guard(answersTo, mux))
}
