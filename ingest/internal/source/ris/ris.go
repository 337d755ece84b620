// Package ris reads RIS, and the formats of tagged lines that are akin to it:
// PubMed's MEDLINE, Web of Science's plain text, and the tagged formats of EndNote and RefWorks.
package ris

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

// Format reads RIS.
var Format = format.Format{Name: "ris", Detect: detect, Read: dialect{opener: "TY", closer: "ER", cut: cutTag, record: entry.record}.read}

var (
	// Some providers put a few lines about themselves before the first tag.
	firstTag = lazy.Pattern(`\A\s*(?:[^\s<{\[@][^\n]*\n\s*){0,20}[A-Z][A-Z\d][ \t\x{a0}]{1,3}[-–]`)
	typeTag  = lazy.Pattern(`(?m)^\s*TY[ \t\x{a0}]{1,3}[-–]`)
)

func detect(head []byte) bool { return firstTag().Match(head) && typeTag().Match(head) }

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
	gap := len(line[2:]) - len(dashed)
	isHyphen := gap == 0 || gap == 1 && value != "" && trimmed == value // as in "UV-light" or "PH -dependent"
	if !ok || isHyphen {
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
	"THES": record.Thesis, "RPRT": record.Report, "DATA": record.Dataset,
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
	r.MoreAuthors = slices.ContainsFunc(e["AU"], citation.EndsInEtAl) || slices.ContainsFunc(e["A1"], citation.EndsInEtAl)
	if end := e.text("EP"); end != "" && r.Pages != "" && end != r.Pages && !strings.Contains(r.Pages, "-") {
		r.Pages += "-" + end
	}
	for _, tag := range [...]string{"PY", "Y1", "DA"} {
		r.Year = cmp.Or(r.Year, citation.Year(e.raw(tag)))
	}
	r.Date = e.date(r.Year)
	r.Abstract = e.abstract()
	r.References = e.references()
	switch r.Type {
	case record.Article, record.Unknown:
		r.Venue = cmp.Or(e.journal(), r.Venue)
	case record.Book:
		r.Title = cmp.Or(r.Title, e.text("BT"))
		r.Venue = e.text("PB")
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

// journal returns the name under a tag that is only for journals, if it is better than T2.
// T2 is the journal for most exporters, but another title of the article for EBSCO.
func (e entry) journal() string {
	if full := e.text("JF"); full != "" {
		return full
	}
	if name := e.text("JO"); !abbreviates(name, e.text("T2")) {
		return name
	}
	return ""
}

// abbreviates reports whether each word of short starts a word of full, in order.
func abbreviates(short, full string) bool {
	rest := strings.Fields(words.Fold(full))
	for word := range strings.FieldsSeq(words.Fold(short)) {
		// The start is enough, since "Natl" stands for "National".
		at := slices.IndexFunc(rest, func(w string) bool { return strings.HasPrefix(w, word[:min(len(word), 2)]) })
		if at < 0 {
			return false
		}
		rest = rest[at+1:]
	}
	return true
}

// references returns the works that Scopus lists in a note.
func (e entry) references() []record.Reference {
	const label = "References:"
	notes := e["N1"]
	at := slices.IndexFunc(notes, func(note string) bool { return strings.HasPrefix(note, label) })
	if at < 0 {
		return nil
	}
	return citation.CitedReferences(strings.TrimPrefix(unwrap(notes[at:]), label), "; ")
}

// date prefers a tag that names a month in the given year. Exporters differ in which has it.
func (e entry) date(year int) string {
	for _, tag := range [...]string{"DA", "Y1", "PY"} {
		if date, _ := scalar.Date(e.raw(tag), year); date != "" {
			return date
		}
	}
	return cmp.Or(e.raw("DA"), e.raw("Y1"))
}

// abstract joins all the values of its tag, since some exporters give one for each paragraph.
func (e entry) abstract() string {
	for _, tag := range [...]string{"AB", "N2"} {
		paragraphs := slices.DeleteFunc(slices.Clone(e[tag]), isCopyrightNotice)
		if text := strings.TrimSpace(strings.Join(paragraphs, " ")); text != "" {
			return markup.Plain(text)
		}
	}
	return ""
}

// isCopyrightNotice recognises the paragraph that EBSCO adds to every abstract.
func isCopyrightNotice(paragraph string) bool {
	return strings.HasPrefix(paragraph, "Copyright of ") && strings.Contains(paragraph, " is the property of ")
}

// identify leaves out abstracts, notes, links to related records (L3) and local files (L1).
func (e entry) identify(r *record.Record) {
	for _, tag := range [...]string{"DO", "DI", "UR", "L2", "LK", "M3", "M1", "AN"} {
		if tag == "UR" && e["UR"] != nil {
			r.URL = ""
		}
		for _, value := range e[tag] {
			citation.Identify(r, value)
		}
	}
	if doi := e.raw("L3"); r.DOIs == nil && strings.HasPrefix(doi, "10.") { // EBSCO
		citation.Identify(r, doi)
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
