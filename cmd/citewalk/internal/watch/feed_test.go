package watch

import (
	"encoding/xml"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/tools/blog/atom"

	"github.com/citewalk/citewalk/engine"
)

func parseFeed(t *testing.T, s *state) *atom.Feed {
	t.Helper()
	content, err := s.atom("a <watch>")
	if err != nil {
		t.Fatal(err)
	}
	feed := new(atom.Feed)
	if err := xml.Unmarshal(content, feed); err != nil {
		t.Fatalf("%v in:\n%s", err, content)
	}
	return feed
}

func TestTextStaysText(t *testing.T) {
	const text = "<script>a & b</script> ]]> \x00\x1b\uffff\xff"
	var s state
	s.add([]engine.Result{{
		Paper:  engine.Paper{ID: "t:" + text, Title: text, Authors: []string{text}, Venue: text, Abstract: text},
		Reason: engine.Reason{Text: text},
	}})
	entry := parseFeed(t, &s).Entry[0]
	if want := "<script>a & b</script> ]]> \ufffd\ufffd\ufffd\ufffd"; entry.Title != want {
		t.Errorf("the title is %q, want %q", entry.Title, want)
	}
	body := strings.NewReplacer("<p>", "", "</p>", "").Replace(entry.Content.Body)
	if strings.ContainsAny(body+entry.ID, "<>") || strings.Count(body, "&lt;script&gt;a &amp; b") != 5 {
		t.Errorf("the entry %q has the body %q", entry.ID, entry.Content.Body)
	}
}

func TestNoControlReachesTheFeed(t *testing.T) {
	const controls = "\u202e\u202a\u2066\u2069\u200f\u061c\u007f\u0085\u009b"
	const text = "a" + controls + "b"
	var s state
	s.add([]engine.Result{{
		Paper:  engine.Paper{ID: "t:" + text, Title: text, Authors: []string{text}, Venue: text, Abstract: text, URL: "https://example.org/" + text},
		Reason: engine.Reason{Text: text},
	}})
	content, err := s.atom(text)
	if err != nil || strings.ContainsAny(string(content), controls) {
		t.Errorf("got %q, and the error %v", content, err)
	}
	if title := parseFeed(t, &s).Entry[0].Title; title != "ab" {
		t.Errorf("the title is %q", title)
	}
}

func TestAFeedKeepsTheLatestEntries(t *testing.T) {
	var s state
	for night, step := range []struct{ added, kept int }{{150, 150}, {100, maxEntries}, {maxEntries + 1, maxEntries + 1}, {1, maxEntries}} {
		results := make([]engine.Result, step.added)
		for i := range results {
			results[i].ID = fmt.Sprintf("t:%d-%d", night, i)
		}
		s.add(results)
		entries := parseFeed(t, &s).Entry
		if len(entries) != step.kept || entries[0].Title != results[0].ID {
			t.Errorf("night %d: %d entries, led by %s", night, len(entries), entries[0].Title)
		}
	}
	if len(s.Reported) != 452 {
		t.Errorf("%d of 452 papers are remembered", len(s.Reported))
	}
}
