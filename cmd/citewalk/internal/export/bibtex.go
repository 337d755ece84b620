package export

import (
	"bufio"
	"fmt"
	"strings"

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
}

func writeBibTeX(out *bufio.Writer, items []Item) error {
	field := func(name, value string) {
		if value != "" {
			fmt.Fprintf(out, "  %s = {%s},\n", name, value)
		}
	}
	used := keys{}
	for i, item := range items {
		if i > 0 {
			fmt.Fprintln(out)
		}
		r := item.Record
		kind := bibTypes[form(r)]
		fmt.Fprintf(out, "@%s{%s,\n", kind.entry, used.next(r))
		field("author", bibNames(r.Authors))
		if r.Title != "" {
			// Names and acronyms cannot be told from other words, so no style may change the case.
			field("title", "{"+tex(r.Title)+"}")
		}
		field(kind.venue, tex(r.Venue))
		field("year", year(r))
		field("volume", tex(r.Volume))
		field("number", tex(r.Issue))
		if first, last := pageRange(r.Pages); last != "" {
			field("pages", tex(first)+"--"+tex(last))
		} else {
			field("pages", tex(first))
		}
		field("doi", verbatim(doi(r)))
		if r.ArXiv != "" {
			field("eprint", verbatim(r.ArXiv))
			field("archiveprefix", "arXiv")
		}
		field("url", verbatim(Link(r)))
		if r.Retracted {
			field("note", retractedNote)
		}
		fmt.Fprintln(out, "}")
	}
	return nil
}

func bibNames(authors []string) string {
	names := make([]string, len(authors))
	for i, author := range authors {
		if n := parseName(author); n.given == "" {
			names[i] = "{" + tex(n.family) + "}"
		} else {
			names[i] = join(tex(n.family), tex(n.suffix), tex(n.given))
		}
	}
	return strings.Join(names, " and ")
}

// BibTeX counts even escaped braces, so those are spelt out.
var texEscapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, `{`, `\textbraceleft{}`, `}`, `\textbraceright{}`,
	`&`, `\&`, `%`, `\%`, `$`, `\$`, `#`, `\#`, `_`, `\_`,
	`~`, `\textasciitilde{}`, `^`, `\textasciicircum{}`, "`", "\\`{}",
	`<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`,
)

// tex returns what typesets as s.
func tex(s string) string {
	s = texEscapes.Replace(oneLine(s))
	for strings.Contains(s, "--") {
		s = strings.ReplaceAll(s, "--", "-{}-")
	}
	return s
}

var linkEscapes = strings.NewReplacer(`\`, "%5C", `{`, "%7B", `}`, "%7D", "^", "%5E", " ", "%20")

// verbatim escapes a link or an identifier, where styles do not resolve TeX.
func verbatim(s string) string { return linkEscapes.Replace(oneLine(s)) }
