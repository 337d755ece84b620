package docx

import (
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/draft/marker"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/record"
)

// typedList returns the references that the document shows, and the paragraphs before them.
func (d *document) typedList() (before []paragraph, items []list.Item) {
	for i, p := range slices.Backward(d.body) {
		if !list.IsHeading(p.text) {
			continue
		}
		// The column of a table may have the same heading, over cells such as "[12]".
		items = itemsOf(section(p, d.body[i+1:]))
		if len(items) > 0 && (!p.inTable || isList(items)) {
			return d.body[:i], items
		}
	}
	text := slices.DeleteFunc(slices.Clone(d.body), func(p paragraph) bool { return p.isHeading() || p.style.name == "title" })
	items = itemsOf(text)
	if 2*countReferences(items) > max(len(items), len(text)) {
		return nil, items
	}
	return d.body, slices.DeleteFunc(itemsOf(d.notes), func(item list.Item) bool { return !isReference(item.Text) })
}

// backMatter matches the start of what follows the references in a manuscript.
var backMatter = lazy.Pattern(`(?i)^(?:(?:table|fig(?:ure|\.))\s*[A-Z]?\d|` +
	`(?:appendix|appendices|annexe?s?|anhang|anexos?|apéndices?|supplement\w*|supporting information)\b[^,]*$|` +
	`(?:acknowledge?ments?|tables|figures|(?:figure|table) (?:legends|captions)|author biograph\w+)\W*$)`)

// section returns the paragraphs of the list under a heading, without its subheadings.
func section(heading paragraph, rest []paragraph) []paragraph {
	var entries []paragraph
	for _, p := range rest {
		isSubheading := heading.style.level > 0 && p.style.level > heading.style.level
		startsTable := p.inTable && len(entries) > 0 && !entries[0].inTable
		switch {
		case backMatter().MatchString(p.text), startsTable, p.isHeading() && !isSubheading:
			return entries
		case !isSubheading:
			entries = append(entries, p)
		}
	}
	return entries
}

// isHeading also takes a short line in bold for one, as many authors use no styles.
func (p paragraph) isHeading() bool {
	const longest = 80
	isShortAndBold := p.bold && len(p.text) <= longest
	return p.style.level > 0 || isShortAndBold && citation.Year(p.text) == 0 && hasLetter(p.text)
}

func hasLetter(text string) bool { return strings.ContainsFunc(text, unicode.IsLetter) }

// itemsOf makes an item of each paragraph, or of each of its lines if all are references. Prose is left out.
func itemsOf(paragraphs []paragraph) []list.Item {
	var items []list.Item
	for _, p := range paragraphs {
		lines := strings.FieldsFunc(p.text, func(c rune) bool { return c == '\n' })
		if len(lines) > 1 && slices.ContainsFunc(lines, func(line string) bool { return citation.Year(line) == 0 }) {
			lines = []string{strings.Join(lines, " ")}
		}
		for _, line := range lines {
			isNumber := !hasLetter(line) && !strings.Contains(line, "/") // in a cell of its own
			if !isNumber && !isProse(line) {
				items = append(items, list.Item{Line: p.number, Text: strings.TrimSpace(line)})
			}
		}
	}
	return items
}

// isList reports whether most of the items are references.
func isList(items []list.Item) bool { return 2*countReferences(items) > len(items) }

func countReferences(items []list.Item) (references int) {
	for _, item := range items {
		if isReference(item.Text) {
			references++
		}
	}
	return references
}

// isReference tells a formatted reference or an identifier from a paragraph of prose.
func isReference(text string) bool {
	const longest = 1000
	if len(text) > longest {
		return false
	}
	r := citation.Parse(text)
	return len(r.DOIs) > 0 || r.ArXiv != "" || len(r.Authors) > 0 && r.Year != 0
}

var (
	// clauseWord matches words that sentences have often, and references seldom.
	clauseWord = lazy.Pattern(`(?i)\b(?:is|are|was|were|be|been|has|have|had|we|our|they|it|this|these|that|which|who|but|not)\b`)
	// narrative matches the start of "Lee et al. (2001) found".
	narrative = lazy.Pattern(`^[^.(]{0,80}(?:al\. )?\(\d{4}[^()]*\),? \p{Ll}+ `)
	// datedStart matches the start of a reference by a body: "Kelp Trust. (2001). ".
	datedStart = lazy.Pattern(`^[^.]{0,100}(?:\. \(?\d{4}|\. \(n\.d|\(\d{4}[^()]*\)[.:])`)
)

// isProse reports whether text is the author's own sentences. Those must never become an entry,
// since entries may be looked up at another service.
func isProse(text string) bool {
	const longestTitle = 10 // in words, of a bare title that reads as a sentence
	text, isLabelled := citation.CutLabel(text)
	if narrative().MatchString(text) && !isLabelled {
		return true
	}
	if citation.Opens(text).Style != 0 || datedStart().MatchString(text) {
		return false
	}
	clauses := len(clauseWord().FindAllStringIndex(text, 2))
	endsInStop := strings.HasSuffix(text, ".") || strings.HasSuffix(text, ":")
	if citation.Year(text) != 0 || isLabelled {
		return endsInStop && clauses > 1
	}
	return endsInStop && (clauses > 0 || strings.Count(text, " ") >= longestTitle)
}

// sendTyped gives out the works of a typed list. It returns the list's entries, and the works of each paragraph.
func sendTyped(items []list.Item, out format.Sink) (entries []marker.Entry, byParagraph map[int][]*record.Record, err error) {
	works, err := list.Works(items, out)
	byParagraph = map[int][]*record.Record{}
	for i, item := range items {
		rest, _ := citation.CutLabel(item.Text)
		entries = append(entries, marker.Entry{Label: strings.TrimSuffix(item.Text, rest), Works: works[i]})
		byParagraph[item.Line] = append(byParagraph[item.Line], works[i]...)
	}
	return entries, byParagraph, err
}
