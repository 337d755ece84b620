// Package ris reads RIS files.
package ris

import (
	"cmp"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/citation"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lines"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// Format reads RIS.
var Format = format.Format{Name: "ris", Detect: detect, Read: read}

// Some providers put a few lines about themselves before the first record.
var firstRecord = regexp.MustCompile(`\A\s*(?:[^\s<{\[@][^\n]*\n\s*){0,20}TY[ \t\x{a0}]{1,3}[-–]`)

func detect(head []byte) bool { return firstRecord.Match(head) }

// An entry holds the values of one record by tag.
type entry map[string][]string

func read(in io.Reader, out format.Sink) error {
	var (
		e           entry
		start, size int
		last        string // the tag that an untagged line continues
	)
	keys := citation.Keys{}
	finish := func() error {
		if e == nil {
			return nil
		}
		r := e.record()
		e, r.Key = nil, keys.Distinct(r.Key)
		return out.Record(start, r)
	}
	err := lines.Each(in, func(number int, line string) error {
		tag, value := cutTag(line)
		if tag == "TY" || tag == "ER" {
			if err := finish(); err != nil || tag == "ER" {
				return err
			}
		}
		if e == nil {
			if tag == "" || tag == "EF" {
				return nil
			}
			e, start, size = entry{}, number, 0
		}
		if size += len(line); size > format.MaxRecordBytes {
			return lines.TooLarge(start)
		}
		switch {
		case tag != "":
			e[tag], last = append(e[tag], value), tag
		case value != "":
			e[last] = append(e[last], continued+value)
		}
		return nil
	})
	if err == nil && e != nil {
		return lines.CutShort(start, "a record, which has no ER line")
	}
	return err
}

// continued marks a value from an untagged line. Whether that goes on with the
// value before it or is one more depends on the tag.
const continued = "\n"

// cutTag splits "TI  - Title". The tag is empty if the line has none.
func cutTag(line string) (tag, value string) {
	const blanks = " \t\u00a0"
	line = strings.Trim(line, blanks+"\ufeff")
	// Damage in front of a tag moves into the value, where it is noticed.
	if first, _ := utf8.DecodeRuneInString(line); !unicode.IsPrint(first) {
		if at := strings.Index(line, "  - ") - len("TI"); at > 0 && isUpper(line[at]) {
			tag, value = cutTag(line[at:])
			return tag, line[:at] + value
		}
	}
	if line == "ER" {
		return line, ""
	}
	if len(line) < 4 || !isUpper(line[0]) || !isUpper(line[1]) && (line[1] < '0' || line[1] > '9') {
		return "", line
	}
	dashed := strings.TrimLeft(line[2:], blanks)
	value, ok := strings.CutPrefix(dashed, "-")
	if !ok { // a word processor has been at it
		value, ok = strings.CutPrefix(dashed, "–")
	}
	trimmed := strings.TrimLeft(value, blanks)
	if gap := len(line[2:]) - len(dashed); !ok || gap == 0 || gap == 1 && value != "" && trimmed == value {
		return "", line
	}
	return line[:2], trimmed
}

func isUpper(c byte) bool { return 'A' <= c && c <= 'Z' }

var types = map[string]record.Type{
	"JOUR": record.Article, "EJOUR": record.Article, "JFULL": record.Article, "MGZN": record.Article, "INPR": record.Article,
	"CONF": record.Conference, "CPAPER": record.Conference,
	"BOOK": record.Book, "EBOOK": record.Book, "EDBOOK": record.Book,
	"CHAP": record.Chapter, "ECHAP": record.Chapter, "ENCYC": record.Chapter,
	"THES": record.Thesis, "RPRT": record.Report,
}

func (e entry) record() *record.Record {
	r := &record.Record{
		Key:     e.raw("ID"),
		Type:    types[strings.ToUpper(e.raw("TY"))],
		Title:   e.text("TI", "T1", "CT"),
		Authors: e.names("AU", "A1"),
		Venue:   e.text("T2", "JF", "JO", "BT", "JA", "J2", "J1"),
		Volume:  e.text("VL"),
		Issue:   e.text("IS"),
		Pages:   citation.Pages(e.text("SP")),
	}
	if end := e.text("EP"); end != "" && r.Pages != "" && end != r.Pages && !strings.Contains(r.Pages, "-") {
		r.Pages += "-" + end
	}
	for _, tag := range [...]string{"PY", "Y1", "DA"} {
		r.Year = cmp.Or(r.Year, citation.Year(e.raw(tag)))
	}
	switch r.Type {
	case record.Book:
		r.Title, r.Venue = cmp.Or(r.Title, e.text("BT")), e.text("PB")
		if r.Authors == nil {
			r.Authors = e.names("ED", "A2", "A3")
		}
	case record.Thesis, record.Report:
		r.Venue = cmp.Or(r.Venue, e.text("PB"))
	case record.Conference:
		r.Venue = cmp.Or(r.Venue, e.text("C3"))
	default:
	}
	r.Title = cmp.Or(r.Title, e.text("ST"))
	e.identify(r)
	if (r.Type == record.Article || r.Type == record.Unknown) && citation.IsPreprint(r.Venue, r.ArXiv) {
		r.Type = record.Preprint
	}
	return r
}

// identify leaves out abstracts, notes, related records (L3) and local files (L1).
func (e entry) identify(r *record.Record) {
	for _, tag := range [...]string{"DO", "DI", "UR", "L2", "LK", "M3", "M1", "AN"} {
		if tag == "UR" && e["UR"] != nil {
			r.URL = ""
		}
		for _, value := range e[tag] {
			citation.Identify(r, value)
		}
	}
	citation.Identify(r, r.Venue+" "+r.Volume)
	if id := e.raw("ID"); strings.HasPrefix(id, "DBLP:") {
		citation.Identify(r, id)
	}
	if id := e.raw("C3"); strings.HasPrefix(id, "PUBMED ") { // Cochrane
		citation.Identify(r, strings.ReplaceAll(id, ",", " "))
	}
	// Scopus writes "N1  - doi: 10...", and Zotero "N1  - arXiv:...".
	for _, note := range e["N1"] {
		if r.DOIs == nil && record.DOI(note) != "" || strings.HasPrefix(note, "arXiv:") {
			citation.Identify(r, note)
		}
	}
	if source := strings.ToLower(e.raw("DB") + e.raw("DP")); strings.Contains(source, "pubmed") || source == "nlm" {
		citation.Identify(r, "PMID "+e.raw("AN"))
	}
}

// raw returns the first value of a tag, with the lines that it is wrapped over.
func (e entry) raw(tag string) string {
	values := e[tag]
	n := min(1, len(values))
	for n < len(values) && strings.HasPrefix(values[n], continued) {
		n++
	}
	return strings.Join(strings.Fields(strings.Join(values[:n], "")), " ")
}

// text returns the plain text of the first of the tags that has any.
func (e entry) text(tags ...string) string {
	for _, tag := range tags {
		if value := e.raw(tag); value != "" {
			return markup.Plain(value)
		}
	}
	return ""
}

// names returns the names under the first of the tags that has any.
func (e entry) names(tags ...string) []string {
	var names []string
	for _, tag := range tags {
		for _, value := range e[tag] {
			for name := range strings.SplitSeq(markup.Plain(value), ";") {
				if name = strings.Trim(name, ", \n"); name != "" && name != "et al." {
					names = append(names, name)
				}
			}
		}
		if names != nil {
			break
		}
	}
	return names
}
