package server

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/store"
)

func TestStatusSaysWhatIsCovered(t *testing.T) {
	s := start(t, corpus(t))
	got := parse[status](t, s.expect(200, "GET /api/v1/status", "")).Coverage
	want := store.Coverage{Sources: []store.SourceCoverage{{Name: "t", Papers: 60}}, FirstYear: 1951, LastYear: 2010}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestExportTakesScoresAndReasons(t *testing.T) {
	s := start(t, corpus(t), func(c *Config) { c.Limits.Seeds, c.Limits.TextBytes = 3, 50 })
	export := func(status int, details string) response {
		t.Helper()
		return s.expect(status, "POST /api/v1/export", `{"ids": ["t:9", "t:3", "t:4"], "format": "csv", "details": `+details+`}`)
	}
	export(200, `{"t:9": {"score": 0.25, "reason": "cites Ash"}, "t:3": {"reason": "=1+1"}, "t:5": {"score": 1}}`).
		has(t, ",false,0.25,cites Ash,,,\nt:3,", ",false,,'=1+1,,,\nt:4,", ",false,,,,,\n")
	export(400, `{"a": {}, "b": {}, "c": {}, "d": {}}`).has(t, "limit of 3")
	export(400, `{"t:9": {"reason": "`+strings.Repeat("x", 51)+`"}}`).has(t, "limit of 50")
	export(400, `{"t:9": {"score": "high"}}`).has(t, "score: expected a number")
}
