package export

import (
	"bufio"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
)

var risTypes = map[record.Type]struct{ entry, venue string }{
	record.Unknown:     {"GEN", "T2"},
	record.Article:     {"JOUR", "T2"},
	record.Conference:  {"CPAPER", "T2"},
	record.Preprint:    {"UNPB", "T2"},
	record.Book:        {"BOOK", "PB"},
	record.Chapter:     {"CHAP", "T2"},
	record.Proceedings: {"CONF", "T2"},
	record.Thesis:      {"THES", "PB"},
	record.Report:      {"RPRT", "PB"},
}

// writeRIS ends lines in CR LF, as the format asks.
func writeRIS(out *bufio.Writer, items []Item) error {
	tag := func(name, value string) {
		if value = oneLine(value); value != "" {
			fmt.Fprintf(out, "%s  - %s\r\n", name, value)
		}
	}
	used := keys{}
	for _, item := range items {
		r := item.Record
		kind := risTypes[form(r)]
		tag("TY", kind.entry)
		tag("ID", used.next(r))
		for _, author := range r.Authors {
			// Readers take a semicolon for the start of another name.
			n := parseName(strings.ReplaceAll(author, ";", " "))
			tag("AU", join(n.family, n.given, n.suffix))
		}
		tag("TI", r.Title)
		tag(kind.venue, r.Venue)
		tag("PY", year(r))
		tag("VL", r.Volume)
		tag("IS", r.Issue)
		first, last := pageRange(r.Pages)
		tag("SP", first)
		tag("EP", last)
		tag("DO", doi(r))
		tag("UR", Link(r))
		if r.ArXiv != "" {
			tag("N1", "arXiv:"+r.ArXiv)
		}
		if r.Retracted {
			tag("N1", retractedNote)
		}
		fmt.Fprint(out, "ER  - \r\n\r\n")
	}
	return nil
}
