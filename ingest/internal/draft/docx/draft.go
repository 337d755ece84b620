package docx

import (
	"cmp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/prose"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
)

// frontMatter is what a document says of itself, and where. Its numbers are indexes of paragraphs.
type frontMatter struct {
	own                      record.Record
	length                   int // of the title page
	abstractFrom, abstractTo int
}

// describe reads the front matter from the paragraphs before the list.
func (d *document) describe(text []paragraph) frontMatter {
	const longestTitlePage = 40 // paragraphs
	var f frontMatter
	f.own.Abstract, f.abstractFrom, f.abstractTo = abstractOf(text)
	f.own.Title = d.statedTitle
	title := slices.IndexFunc(text, isTitle)
	if title >= 0 {
		f.own.Title = text[title].text
	} else if len(text) > 0 && mayBeTitle(text[0]) {
		title = 0
		f.own.Title = cmp.Or(d.statedTitle, text[0].text)
	}
	if title >= 0 && title < longestTitlePage {
		var lines int
		f.own.Authors, lines = bylineOf(text[title+1 : min(len(text), longestTitlePage)])
		f.length = title + 1 + lines
	}
	if f.own.Authors == nil && !strings.HasSuffix(d.creator, " User") { // "Microsoft Office User"
		f.own.Authors = creators(d.creator)
	}
	if f.own.Abstract != "" && f.abstractFrom < longestTitlePage && !slices.ContainsFunc(text[:f.abstractFrom], isSentence) {
		f.length = f.abstractFrom
	}
	return f
}

func mayBeTitle(p paragraph) bool {
	const longest = 300
	isHeading := abstractLabel().MatchString(p.text) || typedHeading().MatchString(headingNumber().ReplaceAllLiteralString(p.text, ""))
	hasField := slices.ContainsFunc(p.runs, func(r run) bool { return r.field != 0 })
	return len(p.text) <= longest && !isHeading && !hasField && !strings.HasSuffix(p.text, ".")
}

// isSentence tells running text from the lines of a title page, which may thank or give an address.
func isSentence(p paragraph) bool {
	const shortest = 300
	return len(p.text) > shortest && isProse(p.text)
}

// bylineOf returns the names in the paragraphs under the title, and how many paragraphs reach to the last of them.
func bylineOf(text []paragraph) (names []string, length int) {
	for i, p := range text {
		if authorStyle().MatchString(p.style.name) {
			names, length = append(names, namesIn(p)...), i+1
		}
	}
	first := slices.IndexFunc(text, func(p paragraph) bool { return p.style.name != "subtitle" })
	if length > 0 || first < 0 || text[first].style.level > 0 {
		return names, length
	}
	names = namesIn(text[first])
	if names == nil {
		return nil, 0
	}
	return names, first + 1
}

var authorStyle = lazy.Pattern(`author(?:s|[ _]?names?)?$`)

func namesIn(p paragraph) []string {
	runs := slices.Clone(p.runs)
	for i := range runs {
		if runs[i].kind == raised { // the mark of an affiliation
			runs[i].text = ";"
		}
	}
	return prose.Byline(strings.Split(textOf(runs), "\n")...)
}

// creators returns the names in the file's property, where each may be written "Lee, Ann".
func creators(property string) (names []string) {
	for name := range strings.SplitSeq(property, ";") {
		found := prose.Byline(name)
		if found == nil {
			family, given, _ := strings.Cut(name, ",")
			found = prose.Byline(given + " " + family)
		}
		names = append(names, found...)
	}
	return names
}

// titleStyle matches Word's style for a title, and those of publishers' templates.
var titleStyle = lazy.Pattern(`^(?:(?:paper|article|manuscript|mdpi_[\d.]+)[ _]?)?title(?:_document)?$`)

func isTitle(p paragraph) bool { return titleStyle().MatchString(p.style.name) }

var (
	abstractLabel = lazy.Pattern(`(?i)^(?:abstract|summary|résumé|resumen|resumo|zusammenfassung|摘\s*要)\s*(?:[.:：—–\n-]\s*|$)`)
	keywords      = lazy.Pattern(`(?i)^(?:key ?words|index terms|关键词)`)
	introduction  = lazy.Pattern(`(?i)^[\dI. ]*introduction\W*$`)
)

// abstractOf returns the text from the label or the style of an abstract to the next heading, and
// the paragraphs that it spans.
func abstractOf(text []paragraph) (abstract string, from, to int) {
	const mostParagraphs = 8 // of a structured abstract; the next heading may be unmarked
	hasStyle := func(p paragraph) bool { return strings.Contains(p.style.name, "abstract") }
	start := slices.IndexFunc(text, func(p paragraph) bool { return hasStyle(p) || abstractLabel().MatchString(p.text) })
	if start < 0 {
		return "", 0, 0
	}
	var parts []string
	if first := abstractLabel().ReplaceAllLiteralString(text[start].text, ""); first != "" {
		parts = append(parts, first)
	}
	i := start + 1
	for ; i < len(text) && len(parts) < mostParagraphs; i++ {
		p := text[i]
		leavesStyle := len(parts) > 0 && hasStyle(text[i-1]) && !hasStyle(p)
		if p.isHeading() || leavesStyle || keywords().MatchString(p.text) || introduction().MatchString(p.text) {
			break
		}
		parts = append(parts, p.text)
	}
	return strings.Join(parts, " "), start, i
}
