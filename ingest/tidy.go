package ingest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/citewalk/citewalk/ingest/internal/text"
	"github.com/citewalk/citewalk/ingest/record"
)

// A tidier puts each field of a record on one line, in NFC and without e-mail addresses.
type tidier struct {
	damage error // names the first field that holds a stray byte
	vague  int   // references that were dropped because they name no work
}

func (t *tidier) record(r *record.Record) {
	r.Key = t.line("key", r.Key)
	r.Title = t.prose("title", r.Title)
	r.Authors = tidyList(r.Authors, "author", t.prose)
	r.Venue = t.prose("venue", r.Venue)
	r.Volume = t.prose("volume", r.Volume)
	r.Issue = t.prose("issue", r.Issue)
	r.Pages = t.prose("pages", r.Pages)
	r.Text = t.prose("text", r.Text)
	r.DOIs = tidyList(r.DOIs, "DOI", t.line)
	r.ArXiv = t.line("arXiv id", r.ArXiv)
	r.SameAs = tidyList(r.SameAs, "id", t.line)
	r.URL = webLink(t.line("URL", r.URL))
	r.Citers = tidyList(r.Citers, "citer", t.line)

	kept := r.References[:0]
	for i := range r.References {
		if ref := &r.References[i]; t.reference(ref) {
			kept = append(kept, *ref)
		} else {
			t.vague++
		}
	}
	r.References = kept
}

// reference tidies ref, and reports whether it could name a work. An author or
// a year alone, which some publishers deposit, cannot.
func (t *tidier) reference(ref *record.Reference) bool {
	const field = "reference"
	ref.ID = t.line(field, ref.ID)
	ref.Title = t.prose(field, ref.Title)
	ref.Authors = tidyList(ref.Authors, field, t.prose)
	ref.Venue = t.prose(field, ref.Venue)
	ref.Volume = t.prose(field, ref.Volume)
	ref.Pages = t.prose(field, ref.Pages)
	ref.Text = t.prose(field, ref.Text)
	return ref.ID != "" || ref.Title != "" || ref.Text != "" || ref.Venue != "" || len(ref.Authors) > 0 && ref.Pages != ""
}

// tidyList tidies each item, and drops the empty ones. It writes to items only
// if one changes, and then to a copy, because records may share a list.
func tidyList(items []string, field string, tidy func(field, s string) string) []string {
	for i, item := range items {
		if item != "" && tidy(field, item) == item {
			continue
		}
		kept := slices.Clone(items[:i])
		for _, item := range items[i:] {
			if item = tidy(field, item); item != "" {
				kept = append(kept, item)
			}
		}
		return kept
	}
	return items
}

// prose is like line, and also removes e-mail addresses. Ids are spared that,
// because a DOI can look like one.
func (t *tidier) prose(field, s string) string {
	if isTidy(s) {
		return s
	}
	return withoutEmail(t.rewrite(field, s))
}

func (t *tidier) line(field, s string) string {
	if isTidy(s) {
		return s
	}
	return t.rewrite(field, s)
}

// isTidy is the fast path: Latin letters and printable ASCII without @, and
// single spaces between words. All such text is in NFC.
func isTidy(s string) bool {
	state := uint64(afterSpace)
	for i := range len(s) {
		state = tidySteps[s[i]] >> (state & 63)
	}
	return state&63 == inWord || s == ""
}

// The states of isTidy. Each is the bit position, in a byte's tidySteps, of the
// state that the byte leads to, so that a step takes no branch.
const (
	_ = 6 * iota // not tidy, whatever follows
	afterSpace
	inWord
	inLetter // between the two bytes of one of U+00C0 to U+02FF
)

var tidySteps = func() (steps [256]uint64) {
	for c := range steps {
		switch {
		case c == ' ':
			steps[c] = afterSpace << inWord
		case c > ' ' && c <= '~' && c != '@':
			steps[c] = inWord<<afterSpace | inWord<<inWord
		case c >= 0xC3 && c <= 0xCB:
			steps[c] = inLetter<<afterSpace | inLetter<<inWord
		case c >= 0x80 && c <= 0xBF:
			steps[c] = inWord << inLetter
		}
	}
	return steps
}()

var colourCode = regexp.MustCompile(`\x1b\[[\d;]*m`)

func (t *tidier) rewrite(field, s string) string {
	if stray, ok := text.FindStray(s); ok && t.damage == nil {
		t.damage = fmt.Errorf("%v in the %s", stray, field)
	}
	if strings.Contains(s, "\x1b") {
		s = colourCode.ReplaceAllLiteralString(s, "")
	}
	var out strings.Builder
	out.Grow(len(s))
	gap := false
	for _, c := range s {
		switch {
		case c <= ' ' || c > '~' && unicode.IsSpace(c):
			gap = out.Len() > 0
		case c > '~' && isInvisible(c):
		default:
			if gap {
				out.WriteByte(' ')
				gap = false
			}
			out.WriteRune(c)
		}
	}
	return norm.NFC.String(out.String())
}

// isInvisible reports whether c shows nothing, but would defeat matching or
// could reorder a terminal's line. The joiners that some scripts spell with stay.
func isInvisible(c rune) bool {
	const softHyphen, zeroWidthSpace, wordJoiner, byteOrderMark = 0xAD, 0x200B, 0x2060, 0xFEFF
	switch c {
	case softHyphen, zeroWidthSpace, wordJoiner, byteOrderMark:
		return true
	}
	return unicode.IsControl(c) || c >= 0x200E && unicode.Is(unicode.Bidi_Control, c)
}
