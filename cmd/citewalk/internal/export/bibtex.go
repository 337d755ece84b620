package export

import (
	"bufio"
	"cmp"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/record"
)

var bibTypes = map[record.Type]struct{ entry, venue string }{
	record.Unknown:     {"misc", "howpublished"},
	record.Article:     {"article", "journal"},
	record.Conference:  {"inproceedings", "booktitle"},
	record.Preprint:    {"misc", "howpublished"},
	record.Book:        {"book", "publisher"},
	record.Chapter:     {"incollection", "booktitle"},
	record.Proceedings: {"proceedings", "publisher"},
	record.Thesis:      {"phdthesis", "school"},
	record.Report:      {"techreport", "institution"},
	record.Dataset:     {"misc", "howpublished"},
}

func writeBibTeX(out *bufio.Writer, items []engine.Result) error {
	// rawField is for links, ids and abstracts. Styles do not typeset those, so their
	// characters need nothing in the preamble.
	rawField := func(name, value string) {
		if value != "" {
			fmt.Fprintf(out, "  %s = {%s},\n", name, value)
		}
	}
	unprintable := characterSet{}
	field := func(name, value string) {
		unprintable.note(value)
		rawField(name, value)
	}
	used := keys{}
	for i, item := range items {
		if i > 0 {
			fmt.Fprintln(out)
		}
		p := &item.Paper
		kind := bibTypes[workType(p)]
		fmt.Fprintf(out, "@%s{%s,\n", kind.entry, used.next(p))
		field("author", bibNames(p.Authors))
		if title := bibTitle(p); title != "" {
			// Names and acronyms cannot be told from other words, so no style may change the case.
			field("title", protect(title))
		}
		field(kind.venue, tex(p.Venue))
		field("year", year(p))
		field("date", tex(citedDate(p)))
		field("volume", tex(p.Volume))
		field("number", tex(p.Issue))
		field("pages", bibPages(p.Pages))
		rawField("doi", verbatim(p.DOI))
		if p.ArXiv != "" {
			rawField("eprint", verbatim(p.ArXiv))
			field("archiveprefix", "arXiv")
		}
		rawField("url", verbatim(p.URL))
		rawField("pdf", verbatim(p.OpenCopy))
		rawField("abstract", escapeTeX(p.Abstract))
		if p.Retracted {
			field("note", retractedNote)
		}
		fmt.Fprintln(out, "}")
	}
	fmt.Fprint(out, unprintable.preamble())
	return nil
}

func bibNames(authors []string) string {
	names := make([]string, len(authors))
	for i, author := range authors {
		if n := parseName(author); n.given == "" {
			names[i] = protect(tex(n.family))
		} else {
			names[i] = joinWithCommas(tex(n.family), tex(n.suffix), givenNames(n.given))
		}
	}
	return strings.Join(names, " and ")
}

func bibPages(pages string) string {
	first, last := pageRange(pages)
	if last == "" {
		return tex(first)
	}
	return tex(first) + "--" + tex(last)
}

// bibTitle keeps the formulas of a title that has markup, or is from arXiv, where all are in TeX.
func bibTitle(p *engine.Paper) string {
	if p.Title != p.Readable().Title || p.ArXiv != "" {
		return texTitle(p.Title)
	}
	return tex(p.Title)
}

// protect returns text in braces, within which no style changes the case or looks for
// the parts of a name. BibTeX would take a group that starts with a command for one letter.
func protect(text string) string {
	if strings.HasPrefix(text, `\`) {
		return "{{}" + text + "}"
	}
	return "{" + text + "}"
}

// givenNames writes an accented initial as a command. BibTeX abbreviates a name to its
// first byte, which in UTF-8 is half of such a letter.
func givenNames(given string) string {
	var out strings.Builder
	previous := ' '
	for _, c := range tex(given) {
		letter := string(c)
		if previous == ' ' || previous == '-' {
			letter = cmp.Or(accentedLetter(c), strokedLetters[c], letter)
		}
		out.WriteString(letter)
		previous = c
	}
	return out.String()
}

var strokedLetters = map[rune]string{'Ł': `{\L}`, 'Ø': `{\O}`}

var linkEscapes = strings.NewReplacer(`\`, "%5C", `{`, "%7B", `}`, "%7D", "^", "%5E", " ", "%20")

// verbatim escapes a link or an identifier, where styles do not resolve TeX.
func verbatim(s string) string { return linkEscapes.Replace(oneLine(s)) }
