package watch

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"html"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"github.com/gorilla/feeds"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/replace"
)

// A Feed is what a watch has reported, the latest first.
type Feed struct {
	Atom    []byte
	Entries int
}

// ReadFeed returns the feed of one of the Names of a data folder. It needs no lock.
func ReadFeed(data, name string) (Feed, error) {
	s, err := readState(data, name)
	if err != nil {
		return Feed{}, err
	}
	content, err := s.atom(name)
	return Feed{Atom: content, Entries: len(s.Entries)}, err
}

func feedID(name string) string { return "urn:citewalk:watch:" + url.QueryEscape(name) }

// atom gives the same bytes for the same state. The encoder replaces what XML forbids.
func (s *state) atom(name string) ([]byte, error) {
	feed := &feeds.AtomFeed{
		Xmlns:   "http://www.w3.org/2005/Atom",
		Id:      feedID(name),
		Title:   "citewalk: " + name,
		Updated: s.Updated.Format(time.RFC3339),
		Author:  &feeds.AtomAuthor{AtomPerson: feeds.AtomPerson{Name: "citewalk"}},
	}
	for _, e := range s.Entries {
		feed.Entries = append(feed.Entries, e.atom(feed.Id))
	}
	text, err := feeds.ToXML(feed)
	return []byte(strings.Map(dropControl, text) + "\n"), err
}

// dropControl removes the controls that XML allows, with which a title could reorder what a
// reader shows. The only line ends that the encoder leaves are its own.
func dropControl(c rune) rune {
	if c != '\n' && unicode.In(c, unicode.Cc, unicode.Bidi_Control) {
		return -1
	}
	return c
}

func (e *feedItem) atom(feedID string) *feeds.AtomEntry {
	item := &feeds.AtomEntry{
		Id:      feedID + ":" + url.QueryEscape(e.ID),
		Title:   cmp.Or(e.Title, e.ID),
		Updated: e.Added.Format(time.RFC3339),
		Content: &feeds.AtomContent{Type: "html", Content: e.html()},
	}
	if len(e.Authors) > 0 {
		item.Author = &feeds.AtomAuthor{AtomPerson: feeds.AtomPerson{Name: e.byline()}}
	}
	if e.URL != "" {
		item.Links = []feeds.AtomLink{{Rel: "alternate", Href: e.URL}}
	}
	return item
}

// byline uses semicolons, since a name may be written "Family, Given".
func (e *feedItem) byline() string { return strings.Join(e.Authors, "; ") }

// html returns the body of the item, in which the only markup is that of paragraphs.
func (e *feedItem) html() string {
	var body strings.Builder
	paragraph := func(label, text string) {
		if text != "" {
			fmt.Fprintf(&body, "<p>%s%s</p>", label, html.EscapeString(text))
		}
	}
	if e.Retracted {
		paragraph("", "This paper was retracted.")
	}
	paragraph("", e.byline())
	paragraph("", strings.TrimSpace(e.Venue+" "+e.Date))
	paragraph("", e.Abstract)
	paragraph("Why: ", e.Reason)
	paragraph("Id: ", e.ID)
	return body.String()
}

// A feedFile is the place of a watch's feed, and what is there now.
type feedFile struct {
	path    string // empty if the watch has no file
	content []byte
}

// openFeedFile fails if path holds anything but the feed of the named watch.
func openFeedFile(path, name string) (feedFile, error) {
	if _, err := os.Lstat(path); path == "" || errors.Is(err, fs.ErrNotExist) {
		return feedFile{path: path}, nil
	}
	target, err := filepath.EvalSymlinks(path) // so that a link stays a link
	if err != nil {
		return feedFile{}, err
	}
	f := feedFile{path: target}
	if info, err := os.Stat(target); err == nil && info.Mode().IsRegular() {
		if f.content, err = os.ReadFile(target); err != nil {
			return feedFile{}, err
		}
	}
	if !bytes.Contains(f.content, []byte("<id>"+feedID(name)+"</id>")) {
		return feedFile{}, fmt.Errorf("%s was not written by citewalk for this watch, and was left as it is: move it, or name another feed", path)
	}
	return f, nil
}

// update leaves the file untouched unless it differs from the state.
func (f feedFile) update(s *state, name string) error {
	content, err := s.atom(name)
	if err != nil || f.path == "" || bytes.Equal(content, f.content) {
		return err
	}
	return replace.File(f.path, content)
}
