package server

import (
	"net/http"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/engine"
)

const misdated = "% caf\xe9\r\n@article{a, title = {On walks, part 12}, author = {Ada Cedar}, journal = {Acta Prima}, year = 1965}\r\n"

func TestCheck(t *testing.T) {
	s := start(t, corpus(t))
	seeds := `{"seeds": [{"title": "On walks, part 12", "authors": ["Ada Cedar"], "et_al": true, "venue": "Acta Prima", "year": 1965}, "t:3", "No such work"]}`
	report := parse[engine.Report](t, s.expect(http.StatusOK, "POST /api/v1/check", seeds))
	for i, want := range []engine.Verdict{engine.Differs, engine.Verified, engine.Unchecked} {
		if got := report.Entries[i].Verdict; got != want {
			t.Errorf("entry %d is %s, want %s", i, got, want)
		}
	}
}

func TestFix(t *testing.T) {
	s := start(t, corpus(t), func(c *Config) { c.Limits.Seeds = 3 })
	const broken = "@article{b, title = {Open,\r\n year = 2001,\r\n}\r\n"
	r := s.expect(http.StatusOK, "POST /api/v1/fix?name=refs.bib", broken+misdated)
	if want := broken + strings.Replace(misdated, "1965", "1962", 1); r.body != want {
		t.Errorf("got %q, want %q", r.body, want)
	}
	for name, want := range map[string]string{"Citewalk-Mended": "1", "Citewalk-Left": "1", "Content-Disposition": `attachment; filename="fixed.bib"`} {
		if got := r.header.Get(name); got != want {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}

	s.expect(http.StatusBadRequest, "POST /api/v1/fix?name=refs.ris", "TY  - JOUR\nTI  - On walks\nER  - \n").has(t, "refs.ris", "not a plain BibTeX file")
	s.expect(http.StatusBadRequest, "POST /api/v1/fix", "").has(t, "empty")
	s.expect(http.StatusBadRequest, "POST /api/v1/fix", strings.Repeat(misdated, 4)).has(t, "limit")
}
