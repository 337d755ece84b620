package server

import (
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/watch"
)

const feedSuffix = ".atom"

type listedFeed struct {
	Name    string `json:"name"`
	URL     string `json:"url"`
	Entries int    `json:"entries"`
}

// listFeeds leaves out a feed that cannot be read, so that it does not hide the others.
func (s *Server) listFeeds(context.Context, *call) (any, error) {
	names, err := watch.Names(s.Data)
	if err != nil {
		return nil, err
	}
	list := []listedFeed{}
	for _, name := range names {
		feed, err := watch.ReadFeed(s.Data, name)
		if err != nil {
			s.Log.Warn("a feed cannot be read", "error", err)
			continue
		}
		list = append(list, listedFeed{Name: name, URL: "/feeds/" + url.PathEscape(name) + feedSuffix, Entries: feed.Entries})
	}
	return map[string][]listedFeed{"feeds": list}, nil
}

func (s *Server) serveFeed(w http.ResponseWriter, r *http.Request) {
	content, err := s.readFeed(r.PathValue("file"))
	if err != nil {
		s.explain(r, err).write(w)
		return
	}
	w.Header().Set("Content-Type", "application/atom+xml; charset=utf-8")
	newAsset(r.PathValue("file"), content).ServeHTTP(w, r)
}

// readFeed looks for the name among those of the watches, so that a request cannot name a path.
func (s *Server) readFeed(file string) ([]byte, error) {
	names, err := watch.Names(s.Data)
	if err != nil {
		return nil, err
	}
	name, isFeed := strings.CutSuffix(file, feedSuffix)
	if !isFeed || !slices.Contains(names, name) {
		return nil, refuse(http.StatusNotFound, "there is no such feed; /api/v1/feeds lists them")
	}
	feed, err := watch.ReadFeed(s.Data, name)
	return feed.Atom, err
}
