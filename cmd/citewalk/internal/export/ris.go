package export

import (
	"bufio"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/engine"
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
	record.Dataset:     {"DATA", "T2"},
}

// writeRIS ends lines in CR LF, as the format asks.
func writeRIS(out *bufio.Writer, items []engine.Result) error {
	tag := func(name, value string) {
		value = oneLine(value)
		if value != "" {
			fmt.Fprintf(out, "%s  - %s\r\n", name, value)
		}
	}
	used := keys{}
	for _, item := range items {
		p := &item.Paper
		kind := risTypes[workType(p)]
		tag("TY", kind.entry)
		tag("ID", used.next(p))
		for _, author := range p.Authors {
			// Readers take a semicolon for the start of another name.
			n := parseName(strings.ReplaceAll(author, ";", " "))
			tag("AU", joinWithCommas(n.family, n.given, n.suffix))
		}
		tag("TI", p.Title)
		tag(kind.venue, p.Venue)
		tag("PY", year(p))
		tag("DA", risDate(citedDate(p)))
		tag("VL", p.Volume)
		tag("IS", p.Issue)
		first, last := pageRange(p.Pages)
		tag("SP", first)
		tag("EP", last)
		tag("DO", p.DOI)
		tag("UR", p.URL)
		tag("L1", p.OpenCopy)
		tag("AB", p.Abstract)
		if p.ArXiv != "" {
			tag("N1", "arXiv:"+p.ArXiv)
		}
		if p.Retracted {
			tag("N1", retractedNote)
		}
		fmt.Fprint(out, "ER  - \r\n\r\n")
	}
	return nil
}

// risDate returns "2012/09/26/" or "2012/09//": the format keeps its three slashes.
func risDate(date string) string {
	if date == "" {
		return ""
	}
	var parts [4]string
	copy(parts[:], strings.Split(date, "-"))
	return strings.Join(parts[:], "/")
}
