package docx

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
)

// typedList returns the references that the document shows, and the paragraphs before them.
func (d *document) typedList() (prose []paragraph, items []list.Item) {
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
	if isList(items) {
		return nil, items
	}
	return d.body, slices.DeleteFunc(itemsOf(d.notes), func(item list.Item) bool { return !isReference(item.Text) })
}

// backMatter matches the start of what follows the references in a manuscript.
var backMatter = regexp.MustCompile(`(?i)^(?:(?:table|fig(?:ure|\.))\s*[A-Z]?\d|` +
	`(?:appendix|appendices|annexe?s?|anhang|anexos?|apéndices?|supplement\w*|supporting information)\b[^,]*$|` +
	`(?:acknowledge?ments?|tables|figures|(?:figure|table) (?:legends|captions)|author biograph\w+)\W*$)`)

// section returns the paragraphs of the list under a heading, without its subheadings.
func section(heading paragraph, rest []paragraph) []paragraph {
	var entries []paragraph
	for _, p := range rest {
		isSubheading := heading.style.level > 0 && p.style.level > heading.style.level
		startsTable := p.inTable && len(entries) > 0 && !entries[0].inTable
		switch {
		case backMatter.MatchString(p.text), startsTable, p.isHeading() && !isSubheading:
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

// itemsOf makes an item of each paragraph, or of each of its lines if all are references.
func itemsOf(paragraphs []paragraph) []list.Item {
	var items []list.Item
	for _, p := range paragraphs {
		lines := strings.FieldsFunc(p.text, func(c rune) bool { return c == '\n' })
		if len(lines) > 1 && slices.ContainsFunc(lines, func(line string) bool { return citation.Year(line) == 0 }) {
			lines = []string{strings.Join(lines, " ")}
		}
		for _, line := range lines {
			if hasLetter(line) || strings.Contains(line, "/") { // not a number in a cell of its own
				items = append(items, list.Item{Line: p.number, Text: strings.TrimSpace(line)})
			}
		}
	}
	return items
}

// isList reports whether most of the items are references.
func isList(items []list.Item) bool {
	references := 0
	for _, item := range items {
		if isReference(item.Text) {
			references++
		}
	}
	return 2*references > len(items)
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
