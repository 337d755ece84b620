package aminer

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/lines"
	"github.com/citewalk/citewalk/ingest/record"
)

// Text is the layout with a tag at the start of each line, and a blank line after each paper:
//
//	#*The title
//	#@First Author,Second Author
//	#t2006
//	#cThe venue
//	#index17
//	#%12
//	#!The abstract
//
// There is a #% line for each reference. The releases differ in the spelling and the order of
// the tags, in a space after them, and in what separates the authors.
var Text = format.Format{Name: "aminer-text", Detect: detectText, Read: readText}

var (
	// Some releases start with the number of papers.
	textStart = lazy.Pattern(`\A\s*(?:\d+\s+)?#(?:\*|index)`)
	titleTag  = lazy.Pattern(`(?m)^\s*#\*`)
	indexTag  = lazy.Pattern(`(?m)^\s*#index`)
)

func detectText(head []byte) bool {
	return textStart().Match(head) && titleTag().Match(head) && indexTag().Match(head)
}

// A tag says what a line holds.
type tag int

const (
	untagged tag = iota
	title
	authors
	year
	venue
	index
	abstract
	reference
	unused
	tagCount
)

// spellings has each tag before any that it starts with.
var spellings = []struct {
	prefix string
	tag    tag
}{
	{"#%", reference},
	{"#*", title},
	{"#@", authors},
	{"#!", abstract},
	{"#index", index},
	{"#year", year},
	{"#t", year},
	{"#citation", unused}, // the number of citers
	{"#conf", venue},
	{"#c", venue},
	{"#arnetid", unused},
	{"#o", unused}, // affiliations
}

func cutTag(line string) (tag, string) {
	for _, spelling := range spellings {
		if value, ok := strings.CutPrefix(line, spelling.prefix); ok {
			return spelling.tag, strings.TrimSpace(value)
		}
	}
	return untagged, line
}

// A textReader gathers the lines of one paper at a time.
type textReader struct {
	out    format.Sink
	start  int                // the paper's first line, or 0 between papers
	size   int                // of its lines, in bytes
	values [tagCount][]string // its lines by tag
	latest tag                // which an untagged line continues
}

func readText(in io.Reader, out format.Sink) error {
	r := textReader{out: out}
	if err := lines.Each(in, r.readLine); err != nil {
		return err
	}
	return r.endPaper()
}

func (r *textReader) readLine(number int, line string) error {
	line = strings.TrimSpace(line)
	if line == "" {
		return r.endPaper()
	}
	kind, value := cutTag(line)
	switch {
	case kind == untagged && r.start == 0 && strings.Trim(line, "0123456789") == "":
		r.out.Ignore("line that states the number of papers")
		return nil
	case kind == untagged:
		kind = r.latest
	case kind != reference && kind != unused && len(r.values[kind]) > 0:
		// The blank line before this paper is missing.
		if err := r.endPaper(); err != nil {
			return err
		}
	}
	if r.start == 0 {
		r.start = number
	}
	r.size += len(line)
	if r.size > format.MaxRecordBytes {
		return lines.TooLarge(r.start)
	}
	r.values[kind] = append(r.values[kind], value)
	r.latest = kind
	return nil
}

// endPaper hands over the paper whose lines were gathered, if there is one.
func (r *textReader) endPaper() error {
	if r.start == 0 {
		return nil
	}
	defer r.reset()
	key := r.value(index)
	switch {
	case len(r.values[untagged]) > 0:
		return r.out.Skip(r.start, key, errors.New("the line starts with no tag, such as #*"))
	case key == "":
		return r.out.Skip(r.start, "", errNoID)
	case len(r.values[index]) > 1:
		return r.out.Skip(r.start, r.values[index][0], errors.New("a line without a tag follows #index"))
	}
	paper := &record.Record{
		Source:   textSource,
		Key:      key,
		Title:    plainTitle(r.value(title)),
		Authors:  splitAuthors(plainText(r.value(authors))),
		Year:     parseYear(r.value(year), r.out),
		Venue:    plainText(r.value(venue)),
		Abstract: plainText(r.value(abstract)),
	}
	for id := range strings.FieldsFuncSeq(r.value(reference), isIDSeparator) {
		paper.References = append(paper.References, record.Reference{ID: id})
	}
	if citation.IsPreprint(paper.Venue, "") {
		paper.Type = record.Preprint
	}
	return r.out.Record(r.start, paper)
}

func (r *textReader) reset() {
	r.start, r.size, r.latest = 0, 0, untagged
	for kind := range r.values {
		r.values[kind] = r.values[kind][:0]
	}
}

func (r *textReader) value(kind tag) string { return strings.Join(r.values[kind], " ") }

func isIDSeparator(c rune) bool { return c == ' ' || c == '\t' || c == ';' || c == ',' }

var nameSuffixes = []string{"Jr.", "Jr", "Sr.", "Sr", "II", "III", "IV"}

// splitAuthors cuts the list at its semicolons or, if it has none, at its commas.
func splitAuthors(list string) []string {
	separator := ","
	if strings.Contains(list, ";") {
		separator = ";"
	}
	var names []string
	for name := range strings.SplitSeq(list, separator) {
		name = withoutHomonymNumber(strings.TrimSpace(name))
		if len(names) > 0 && slices.Contains(nameSuffixes, name) {
			names[len(names)-1] += " " + name
		} else if name != "" {
			names = append(names, name)
		}
	}
	return names
}
