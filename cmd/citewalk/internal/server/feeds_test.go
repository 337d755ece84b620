package server

import (
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/config"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/watch"
	"github.com/citewalk/citewalk/store"
)

func TestFeedsAreListedAndServed(t *testing.T) {
	dir := t.TempDir()
	publish(t, dir, 5)
	s := start(t, dir)
	s.expect(http.StatusOK, "GET /api/v1/feeds", "").has(t, `"feeds": []`)

	w, err := store.OpenWriter(dir)
	must(t, err)
	_, err = watch.NewRunner(w).Run(t.Context(), config.Watch{Name: "my/thèse 1", About: "walks", K: new(10)})
	must(t, errors.Join(err, w.Close()))
	must(t, os.WriteFile(filepath.Join(dir, ".citewalk", "watches", "damaged.json"), []byte("{"), 0o666))

	const address = "/feeds/my%2Fth%C3%A8se%201.atom"
	listed := parse[map[string][]listedFeed](t, s.expect(http.StatusOK, "GET /api/v1/feeds", ""))
	if diff := cmp.Diff([]listedFeed{{Name: "my/thèse 1", URL: address}}, listed["feeds"]); diff != "" {
		t.Error(diff)
	}
	feed := s.expect(http.StatusOK, "GET "+address, "")
	feed.has(t, "<title>citewalk: my/thèse 1</title>")
	if media := feed.header.Get("Content-Type"); media != "application/atom+xml; charset=utf-8" {
		t.Errorf("the media type is %q", media)
	}
	s.expect(http.StatusNotModified, "GET "+address, "", "If-None-Match", feed.header.Get("ETag"))
	s.expect(http.StatusInternalServerError, "GET /feeds/damaged.atom", "")
	for _, file := range []string{"other.atom", "damaged", "..%2Fsources.atom"} {
		s.expect(http.StatusNotFound, "GET /feeds/"+file, "")
	}
}
