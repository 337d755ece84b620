package pdf

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

var (
	abstractLead = regexp.MustCompile(`^(?:A ?(?:bstract|BSTRACT)|Summary|SUMMARY)(?:\s*[.:—–]\s*|\s+|$)`)
	abstractEnd  = regexp.MustCompile(`(?i)^(?:(?:1|I)\.? +)?(?:i ?ntroduction$|contents$|key ?words|index terms|pacs |ccs concepts|jel |©)`)
	// arXivStamp matches what arXiv prints in the margin of a first page.
	arXivStamp = regexp.MustCompile(`arXiv:(\S+v\d+) +(?:\[\S+\] +)?\d+ \w{3} \d{4}`)
)

// frontMatter returns what a paper's first two pages say of it. firstPage is the text of the
// first, and stated the title in the document's properties.
func frontMatter(pages []page, firstPage, stated string) *record.Record {
	lines := listLines(pages[:min(len(pages), 2)])
	if start := slices.IndexFunc(lines, func(l list.Line) bool { return list.MayStartList(l.Text) }); start >= 0 {
		lines = lines[:start]
	}
	own := &record.Record{Title: titleIn(lines), Abstract: abstractIn(lines)}
	// The properties often name the file or the program, so they count only if the page agrees.
	if folded := words.Fold(stated); strings.Count(folded, " ") > 1 && strings.Contains(words.Fold(firstPage), folded) {
		own.Title = stated
	}
	if stamp := arXivStamp.FindStringSubmatch(firstPage); stamp != nil {
		own.ArXiv = record.ArXiv(stamp[1])
	}
	return own
}

// titleIn returns the first lines that are set in the largest type near the top.
func titleIn(lines []list.Line) string {
	const (
		top       = 15 // lines that are looked at
		mostLines = 4  // of a title
		shortest  = 8  // bytes in its first line
	)
	lines = lines[:min(len(lines), top)]
	first := -1
	for i, l := range lines {
		if abstractLead.MatchString(l.Text) {
			break
		}
		if len(l.Text) >= shortest && (first < 0 || l.Size > 1.02*lines[first].Size) {
			first = i
		}
	}
	if first < 0 {
		return ""
	}
	end := first + 1
	for end < min(len(lines), first+mostLines) && isSameType(lines[end], lines[first]) && !abstractLead.MatchString(lines[end].Text) {
		end++
	}
	return strings.TrimRight(list.Join(lines[first:end], lines), "*∗†‡⋆ ")
}

func isSameType(a, b list.Line) bool {
	return math.Abs(a.Size-b.Size) < 0.02*a.Size && a.Heading == b.Heading
}

// abstractIn returns the text after the word "Abstract", or else the first paragraph of prose.
func abstractIn(lines []list.Line) string {
	const fewestLines, mostLines = 3, 40
	lines = slices.Clone(lines)
	first := slices.IndexFunc(lines, func(l list.Line) bool { return abstractLead.MatchString(l.Text) })
	if first >= 0 {
		lines[first].Text = abstractLead.ReplaceAllString(lines[first].Text, "")
	}
	for from := max(first, 0); from < len(lines); from++ {
		if !isProse(lines[from].Text) {
			continue
		}
		end := from + 1
		for end < min(len(lines), from+mostLines) && isSameType(lines[end], lines[from]) && !abstractEnd.MatchString(lines[end].Text) {
			if lines[end].Gap && !isProse(lines[end].Text) {
				break
			}
			end++
		}
		if end-from >= fewestLines || first >= 0 {
			return list.Join(lines[from:end], lines)
		}
	}
	return ""
}

// isProse reports whether a line has several words, of which most are in lower case.
func isProse(text string) bool {
	const fewestWords = 4
	all := strings.Fields(text)
	lower := 0
	for _, word := range all {
		if unicode.IsLower([]rune(word)[0]) && !strings.Contains(word, "@") {
			lower++
		}
	}
	isContents := strings.Contains(text, ". . .")
	return !isContents && len(all) >= fewestWords && 2*lower >= len(all)
}
