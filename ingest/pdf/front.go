package pdf

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/draft/prose"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

var (
	abstractEnd  = regexp.MustCompile(`(?i)^(?:(?:1|I)\.? +)?(?:i ?ntroduction$|contents$|key ?words|index terms|pacs |ccs concepts|jel |©)`)
	firstSection = regexp.MustCompile(`(?i)^(?:(?:1|I)\.? +\pL+|i ?ntroduction|contents)$`)
	// arXivStamp matches what arXiv prints in the margin of a first page.
	arXivStamp = regexp.MustCompile(`arXiv:(\S+v\d+) +(?:\[\S+\] +)?\d+ \w{3} \d{4}`)
)

// A front is what a paper says before its first section.
type front struct {
	own      *record.Record
	abstract []list.Paragraph
	lines    int // how many it takes
}

// frontOf returns the front of a paper, which is within its first two pages. laidOut are the same lines.
func frontOf(lines []line, laidOut []list.Line) front {
	end := slices.IndexFunc(laidOut, func(l list.Line) bool { return l.Number > laidOut[0].Number+1 || list.MayStartList(l.Text) })
	if end >= 0 {
		laidOut = laidOut[:end]
	}
	titleFrom, titleTo := titleIn(laidOut)
	from, to, isNamed := abstractIn(laidOut, titleTo)
	f := front{own: new(record.Record), lines: titleTo}
	f.own.Title = strings.TrimRight(list.Join(laidOut[titleFrom:titleTo], laidOut), "*∗†‡⋆ ")
	if from == to {
		f.own.Authors = authorsIn(lines[titleTo:len(laidOut)])
		return f
	}
	f.own.Authors = authorsIn(lines[min(titleTo, from):from])
	abstract := listed(lines[from:to])
	abstract[0].Text = list.AbstractLead.ReplaceAllString(abstract[0].Text, "")
	f.own.Abstract = list.Join(abstract, laidOut)
	// A first paragraph that comes under another heading stands in for an abstract, but is none.
	heading := slices.IndexFunc(lines[titleTo:max(titleTo, from)], func(l line) bool { return firstSection.MatchString(l.text) })
	if heading >= 0 && !isNamed {
		f.lines = titleTo + heading
		return f
	}
	f.abstract = []list.Paragraph{{Section: "Abstract", Lines: abstract, From: from}}
	f.lines = to
	return f
}

// addStated adds what the plain text of a paper's first page shows, and the title in its properties.
func addStated(own *record.Record, firstPage, title string) {
	// The properties often name the file or the program, so they count only if the page agrees.
	if folded := words.Fold(title); strings.Count(folded, " ") > 1 && strings.Contains(words.Fold(firstPage), folded) {
		own.Title = title
	}
	if stamp := arXivStamp.FindStringSubmatch(firstPage); stamp != nil {
		own.ArXiv = record.ArXiv(stamp[1])
	}
}

// authorsIn returns the names in the lines between a title and an abstract. They are set in one
// type, that of the first line which holds any, and affiliations are set in another.
func authorsIn(lines []line) (names []string) {
	const mostLines = 60
	var first line
	for _, l := range lines[:min(len(lines), mostLines)] {
		if list.AbstractLead.MatchString(l.text) || abstractEnd.MatchString(l.text) || first.text != "" && l.page != first.page {
			break
		}
		inOtherType := first.text != "" && (!isSameSize(l.size, first.size) || l.name != first.name)
		isAffiliation := strings.HasPrefix(l.marked, raisedStart)
		if inOtherType || isAffiliation {
			continue
		}
		found := prose.Byline(raisedText.ReplaceAllString(l.marked, ","))
		if first.text == "" && len(found) > 0 {
			first = l
		}
		names = append(names, found...)
	}
	return names
}

// titleIn returns the span of the first lines that are set in the largest type near the top.
func titleIn(lines []list.Line) (from, to int) {
	const (
		top       = 15 // lines that are looked at
		mostLines = 4  // of a title
		shortest  = 8  // bytes in its first line
	)
	lines = lines[:min(len(lines), top)]
	first := -1
	for i, l := range lines {
		if list.AbstractLead.MatchString(l.Text) {
			break
		}
		if len(l.Text) >= shortest && (first < 0 || l.Size > 1.02*lines[first].Size) {
			first = i
		}
	}
	if first < 0 {
		return 0, 0
	}
	end := first + 1
	for end < min(len(lines), first+mostLines) && isSameType(lines[end], lines[first]) && !list.AbstractLead.MatchString(lines[end].Text) {
		end++
	}
	return first, end
}

func isSameType(a, b list.Line) bool {
	return math.Abs(a.Size-b.Size) < 0.02*a.Size && a.Heading == b.Heading
}

// abstractIn returns the span of the text after the word "Abstract", or else of the first
// paragraph of prose after the title.
func abstractIn(lines []list.Line, titleEnd int) (from, to int, isNamed bool) {
	const fewestLines, mostLines = 3, 40
	lines = slices.Clone(lines)
	first := slices.IndexFunc(lines, func(l list.Line) bool { return list.AbstractLead.MatchString(l.Text) })
	start := titleEnd
	if first >= 0 {
		start = first
		lines[first].Text = list.AbstractLead.ReplaceAllString(lines[first].Text, "")
	}
	for from := start; from < len(lines); from++ {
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
			return from, end, first >= 0
		}
	}
	return 0, 0, false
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
