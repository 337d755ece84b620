package staging

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

// An identity is what tells whether two records with one key describe the same work.
type identity struct {
	// title is folded and has no spaces. heading is the same for the part before a subtitle.
	title, heading string
	// ids are its DOIs and its arXiv id.
	ids []string
	// names are the words of the authors' names, without initials.
	names []string
}

var subtitle = regexp.MustCompile(`(?:[:(\[?]|\.\s|\s[-–—]).*`)

func identify(r *record.Record) *identity {
	letters := func(s string) string { return strings.ReplaceAll(words.Fold(s), " ", "") }
	title := markup.Plain(cmp.Or(r.Title, r.Text))
	id := &identity{title: letters(title), heading: letters(subtitle.ReplaceAllString(title, "")), ids: r.DOIs}
	if r.ArXiv != "" {
		id.ids = append(slices.Clip(id.ids), r.ArXiv)
	}
	for word := range strings.FieldsSeq(words.Fold(markup.Plain(strings.Join(r.Authors, " ")))) {
		if len(word) > 1 {
			id.names = append(id.names, word)
		}
	}
	return id
}

// same reports whether a and b describe one work. It is strict: the build joins two copies
// that were wrongly kept apart, but a work that was wrongly taken for another is lost.
func (a *identity) same(b *identity) bool {
	switch {
	case intersect(a.ids, b.ids):
		return true
	case a.title == "" || b.title == "":
		return len(a.ids) == 0 || len(b.ids) == 0
	case a.title != b.title && a.title != b.heading && a.heading != b.title:
		return false
	}
	return len(a.names) == 0 || len(b.names) == 0 || intersect(a.names, b.names)
}

func intersect(a, b []string) bool {
	return slices.ContainsFunc(a, func(item string) bool { return slices.Contains(b, item) })
}

// A tag is a tilde and eight hexadecimal digits.
const tagLength = 9

// hash is what a work's tag is made from. It depends on the work alone, so that the same files
// give the same ids again.
func (a *identity) hash() uint32 {
	return uint32(xxhash.Sum64String(a.title + strings.Join(a.ids, " ")))
}

func formatTag(hash uint32) string { return fmt.Sprintf("~%08x", hash) }

// cutTag splits the key of a record's id into the key that it is staged under, and its tag.
func cutTag(key string) (base, tag string) {
	at := len(key) - tagLength
	if at < 1 || key[at] != '~' || strings.Trim(key[at+1:], "0123456789abcdef") != "" {
		return key, ""
	}
	return key[:at], key[at:]
}
