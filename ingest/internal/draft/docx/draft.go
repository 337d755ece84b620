package docx

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
)

// describe returns the document's own title and abstract. prose is not empty.
func describe(prose []paragraph, statedTitle string) *record.Record {
	const longestTitle = 300
	var styled, first string
	if i := slices.IndexFunc(prose, isTitle); i >= 0 {
		styled = prose[i].text
	}
	if text := prose[0].text; len(text) <= longestTitle && !abstractLabel.MatchString(text) {
		first = text
	}
	return &record.Record{Title: cmp.Or(styled, statedTitle, first), Abstract: abstractOf(prose)}
}

// titleStyle matches Word's style for a title, and those of publishers' templates.
var titleStyle = regexp.MustCompile(`^(?:(?:paper|article|manuscript|mdpi_[\d.]+)[ _]?)?title(?:_document)?$`)

func isTitle(p paragraph) bool { return titleStyle.MatchString(p.style.name) }

var (
	abstractLabel = regexp.MustCompile(`(?i)^(?:abstract|summary|résumé|resumen|resumo|zusammenfassung|摘\s*要)\s*(?:[.:：—–\n-]\s*|$)`)
	afterAbstract = regexp.MustCompile(`(?i)^(?:key ?words|index terms|关键词|[\dI. ]*introduction\W*$)`)
)

// abstractOf returns the text from the label or the style of an abstract to the next heading.
func abstractOf(prose []paragraph) string {
	const mostParagraphs = 8 // of a structured abstract; the next heading may be unmarked
	hasStyle := func(p paragraph) bool { return strings.Contains(p.style.name, "abstract") }
	start := slices.IndexFunc(prose, func(p paragraph) bool { return hasStyle(p) || abstractLabel.MatchString(p.text) })
	if start < 0 {
		return ""
	}
	var parts []string
	if text := abstractLabel.ReplaceAllLiteralString(prose[start].text, ""); text != "" {
		parts = append(parts, text)
	}
	for i := start + 1; i < len(prose) && len(parts) < mostParagraphs; i++ {
		p := prose[i]
		leavesStyle := len(parts) > 0 && hasStyle(prose[i-1]) && !hasStyle(p)
		if p.isHeading() || leavesStyle || afterAbstract.MatchString(p.text) {
			break
		}
		parts = append(parts, p.text)
	}
	return strings.Join(parts, " ")
}
