// Package export writes papers in the formats that other programs read.
//
// Fields are taken as text, never as markup, and are escaped for each format.
package export

import (
	"bufio"
	"io"
	"net/url"
	"strconv"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/record"
)

// An Item is a paper in a list.
type Item struct {
	*record.Record
	Score float64 // zero if the list has no scores
}

// A Format is a way to write a list of papers.
type Format struct {
	Name string
	// write may ignore the errors of out, which keeps the first one.
	write func(out *bufio.Writer, items []Item) error
}

// Formats are the formats for spreadsheets and reference managers.
var Formats = []Format{
	{"csv", writeCSV},
	{"bibtex", writeBibTeX},
	{"ris", writeRIS},
	{"csl-json", writeCSL},
}

// Named returns the one of Formats that has this name.
func Named(name string) (Format, bool) {
	for _, f := range Formats {
		if f.Name == name {
			return f, true
		}
	}
	return Format{}, false
}

// Write writes items to w, in order.
func (f Format) Write(w io.Writer, items []Item) error {
	out := bufio.NewWriter(w)
	if err := f.write(out, items); err != nil {
		return err
	}
	return out.Flush()
}

// retractedNote goes in the note field, which citation styles print.
const retractedNote = "Retracted"

// Link returns the most durable http or https address of a work, or "".
func Link(r *record.Record) string {
	switch {
	case len(r.DOIs) > 0:
		return (&url.URL{Scheme: "https", Host: "doi.org", Path: "/" + r.DOIs[0]}).String()
	case r.ArXiv != "":
		return "https://arxiv.org/abs/" + r.ArXiv
	case strings.HasPrefix(r.URL, "https://") || strings.HasPrefix(r.URL, "http://"):
		return r.URL
	}
	return ""
}

func doi(r *record.Record) string {
	if len(r.DOIs) == 0 {
		return ""
	}
	return r.DOIs[0]
}

func year(r *record.Record) string {
	if r.Year == 0 {
		return ""
	}
	return strconv.Itoa(r.Year)
}

// form returns the type of a work. One that has a venue but no type is taken for
// an article, since styles print no venue for their catch-all type.
func form(r *record.Record) record.Type {
	if r.Type == record.Unknown && r.Venue != "" {
		return record.Article
	}
	return r.Type
}

// pageRange splits "73-76". Anything but a single range is all first.
func pageRange(pages string) (first, last string) {
	ends := strings.FieldsFunc(pages, func(c rune) bool { return c == '-' || c == '–' })
	if len(ends) != 2 {
		return pages, ""
	}
	return strings.TrimSpace(ends[0]), strings.TrimSpace(ends[1])
}

// oneLine keeps a value from starting a field or a record of its own, and from
// acting on a terminal.
func oneLine(s string) string {
	return strings.Join(strings.FieldsFunc(s, func(c rune) bool {
		return unicode.IsSpace(c) || unicode.IsControl(c) || unicode.Is(unicode.Bidi_Control, c)
	}), " ")
}
