package export

import (
	"bufio"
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
}

func writeBibTeX(out *bufio.Writer, items []engine.Result) error {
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
		p := &item.Paper
		kind := bibTypes[form(p)]
		fmt.Fprintf(out, "@%s{%s,\n", kind.entry, used.next(p))
		field("author", bibNames(p.Authors))
		if p.Title != "" {
			// Names and acronyms cannot be told from other words, so no style may change the case.
			field("title", "{"+tex(p.Title)+"}")
		}
		field(kind.venue, tex(p.Venue))
		field("year", year(p))
		field("date", tex(citedDate(p)))
		field("volume", tex(p.Volume))
		field("number", tex(p.Issue))
		if first, last := pageRange(p.Pages); last != "" {
			field("pages", tex(first)+"--"+tex(last))
		} else {
			field("pages", tex(first))
		}
		field("doi", verbatim(p.DOI))
		if p.ArXiv != "" {
			field("eprint", verbatim(p.ArXiv))
			field("archiveprefix", "arXiv")
		}
		field("url", verbatim(p.URL))
		field("abstract", tex(p.Abstract))
		if p.Retracted {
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
