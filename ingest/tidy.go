package ingest

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/text"
	"github.com/citewalk/citewalk/ingest/record"
)

// A tidier puts each field of a record on one line, in NFC and without e-mail addresses.
type tidier struct {
	damage            error // names the first field that holds a stray byte
	droppedReferences int   // those that name no work
}

func (t *tidier) record(r *record.Record) {
	t.tidyLine("key", &r.Key)
	t.tidyProse("title", &r.Title)
	tidyList("author", &r.Authors, t.prose)
	t.tidyProse("venue", &r.Venue)
	t.tidyProse("volume", &r.Volume)
	t.tidyProse("issue", &r.Issue)
	t.tidyProse("pages", &r.Pages)
	t.tidyProse("text", &r.Text)
	tidyList("DOI", &r.DOIs, t.rewrite)
	t.tidyLine("arXiv id", &r.ArXiv)
	tidyList("id", &r.SameAs, t.rewrite)
	t.tidyLine("URL", &r.URL)
	r.URL = webLink(r.URL)
	if r.OpenCopy != "" {
		t.tidyOpenCopy(r)
	}
	tidyList("citer", &r.Citers, t.rewrite)
	tidyList("id", &r.Retracts, t.rewrite)
	tidyList("member", &r.Members, t.rewrite)
	if r.Abstract != "" {
		t.tidyAbstract(&r.Abstract)
	}

	kept := r.References[:0]
	for i := range r.References {
		if ref := &r.References[i]; t.reference(ref) {
			kept = append(kept, *ref)
		} else {
			t.droppedReferences++
		}
	}
	r.References = kept
}

// tidyOpenCopy drops an address that is no web link, or that follows from the ids.
func (t *tidier) tidyOpenCopy(r *record.Record) {
	t.tidyLine("open copy", &r.OpenCopy)
	r.OpenCopy = webLink(r.OpenCopy)
	if r.OpenCopy == r.CopyFromIDs() {
		r.OpenCopy = ""
	}
}

// reference tidies ref, and reports whether it could name a work. An author or
// a year alone, which some publishers deposit, cannot.
func (t *tidier) reference(ref *record.Reference) bool {
	const field = "reference"
	t.tidyLine(field, &ref.ID)
	t.tidyProse(field, &ref.Title)
	tidyList(field, &ref.Authors, t.prose)
	t.tidyProse(field, &ref.Venue)
	t.tidyProse(field, &ref.Volume)
	t.tidyProse(field, &ref.Pages)
	t.tidyProse(field, &ref.Text)
	hasAuthorAndPage := len(ref.Authors) > 0 && ref.Pages != ""
	return ref.ID != "" || ref.Title != "" || ref.Text != "" || ref.Venue != "" || hasAuthorAndPage
}

// tidyList rewrites the items that are not tidy, and drops the empty ones. It does
// so in a copy, because records may share a list.
func tidyList(field string, items *[]string, rewrite func(field, s string) string) {
	for i, item := range *items {
		if item != "" && (isTidy(item) || rewrite(field, item) == item) {
			continue
		}
		kept := slices.Clone((*items)[:i])
		for _, item := range (*items)[i:] {
			if !isTidy(item) {
				item = rewrite(field, item)
			}
			if item != "" {
				kept = append(kept, item)
			}
		}
		*items = kept
		return
	}
}

// tidyLine tidies *s. It assigns only if there is a change, because writing a pointer is
// slow while the garbage collector runs.
func (t *tidier) tidyLine(field string, s *string) {
	if *s != "" && !isTidy(*s) {
		*s = t.rewrite(field, *s)
	}
}

// tidyProse is like tidyLine, and also removes e-mail addresses. Ids are spared that,
// because a DOI can look like one.
func (t *tidier) tidyProse(field string, s *string) {
	if *s != "" && !isTidy(*s) {
		*s = t.prose(field, *s)
	}
}

// tidyAbstract is like tidyProse, but a stray byte is shown as such and does not cost
// the record. Most abstracts are only wrapped, and stay on the fast path once they are not.
func (t *tidier) tidyAbstract(s *string) {
	*s = text.Legible(strings.ReplaceAll(*s, "\n", " "))
	t.tidyProse("abstract", s)
}

func (t *tidier) prose(field, s string) string { return withoutEmail(t.rewrite(field, s)) }

// isTidy is the fast path: Latin letters and printable ASCII without @, and
// single spaces between words. All such text is in NFC.
func isTidy(s string) bool {
	if len(s) >= 8 && isTidyASCII(s) {
		return true
	}
	state := uint64(afterSpace)
	for i := range len(s) {
		state = tidySteps[s[i]] >> (state & 63)
	}
	return state&63 == inWord || s == ""
}

// isTidyASCII is isTidy for ASCII of eight bytes or more, tested eight at a time:
// adding 0x80-n to a 7-bit value sets its top bit exactly if it is at least n.
// The words overlap, so that two spaces in a row always fall in one.
func isTidyASCII(s string) bool {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	var bad uint64
	for i, last := 0, len(s)-8; i < last+7; i += 7 {
		word := binary.LittleEndian.Uint64([]byte(s[min(i, last):][:8]))
		printable := (word + (0x80-' ')*ones) &^ (word + (0x80-0x7F)*ones) &^ word
		space := ^(word + (0x80-'!')*ones)
		notAt := (word ^ '@'*ones) + (0x80-1)*ones
		bad |= ^(printable & notAt) | space&(space<<8)
	}
	return bad&tops == 0 && s[0] != ' ' && s[len(s)-1] != ' '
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

var colourCode = lazy.Pattern(`\x1b\[[\d;]*m`)

// rewrite is the slow path. It puts s on one line and in NFC, without invisible characters.
func (t *tidier) rewrite(field, s string) string {
	if stray, ok := text.FindStray(s); ok && t.damage == nil {
		t.damage = fmt.Errorf("%v in the %s", stray, field)
	}
	if strings.Contains(s, "\x1b") {
		s = colourCode().ReplaceAllLiteralString(s, "")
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
