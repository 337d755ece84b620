package pdf

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/draft/prose"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

var (
	abstractEnd  = lazy.Pattern(`(?i)^(?:(?:1|I)\.? +)?(?:i ?ntroduction$|contents$|key ?words|index terms|pacs |ccs concepts|jel |©|author note$)`)
	firstSection = lazy.Pattern(`(?i)^(?:(?:1|I)\.? +\pL+|i ?ntroduction|contents)$`)
	// lastRaised matches the mark of a footnote at the end of a line.
	lastRaised = lazy.Pattern(`⸢[^⸢⸣]*⸣$`)
	// arXivStamp matches what arXiv prints in the margin of a first page.
	arXivStamp = lazy.Pattern(`arXiv:(\S+v\d+) +(?:\[\S+\] +)?\d+ \w{3} \d{4}`)
)

// A front is what a paper says before its first section.
type front struct {
	own      *record.Record
	abstract []list.Paragraph
	lines    int // how many it takes
}

// frontOf returns the front of a paper, which is within its first two pages. laidOut are the same
// lines, up to any list.
func frontOf(lines []line, laidOut []list.Line) front {
	end := slices.IndexFunc(laidOut, func(l list.Line) bool { return l.Number > laidOut[0].Number+1 })
	if end >= 0 {
		laidOut = laidOut[:end]
	}
	titleFrom, titleTo := titleIn(laidOut)
	// A manuscript has one size throughout, but its title is bold.
	if regular := slices.IndexFunc(lines[titleFrom:titleTo], func(l line) bool { return !boldName().MatchString(l.name) }); regular > 0 {
		titleTo = titleFrom + regular
	}
	from, to, isNamed := abstractIn(laidOut, titleTo)
	f := front{own: new(record.Record), lines: titleTo}
	title := slices.Clone(laidOut[titleFrom:titleTo])
	if last := len(title) - 1; last >= 0 {
		title[last].Text = strings.TrimSuffix(title[last].Text, strings.Trim(lastRaised().FindString(lines[titleTo-1].marked), raisedStart+raisedEnd))
	}
	f.own.Title = strings.TrimRight(list.Join(title, laidOut), "*∗†‡⋆, ")
	if from == to {
		f.own.Authors = authorsIn(lines[titleTo:len(laidOut)])
		return f
	}
	f.own.Authors = authorsIn(lines[min(titleTo, from):from])
	// A first paragraph that comes under another heading is no abstract.
	heading := slices.IndexFunc(lines[titleTo:max(titleTo, from)], func(l line) bool { return firstSection().MatchString(l.text) })
	if heading >= 0 && !isNamed {
		f.lines = titleTo + heading
		return f
	}
	abstract := listed(lines[from:to])
	abstract[0].Text = list.AbstractLead().ReplaceAllString(abstract[0].Text, "")
	f.own.Abstract = list.Join(abstract, laidOut)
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
	if stamp := arXivStamp().FindStringSubmatch(firstPage); stamp != nil {
		own.ArXiv = record.ArXiv(stamp[1])
	}
}

// authorsIn returns the names in the lines between a title and an abstract. They are set in one
// type, that of the first lines which hold any. Affiliations are in another, or else under them.
func authorsIn(lines []line) (names []string) {
	const mostLines = 60
	lines = lines[:min(len(lines), mostLines)]
	if end := slices.IndexFunc(lines, func(l line) bool { return list.AbstractLead().MatchString(l.text) || abstractEnd().MatchString(l.text) }); end >= 0 {
		lines = lines[:end]
	}
	var first line
	for from, to := 0, 0; from < len(lines); from = to {
		for to++; to < len(lines) && isStackedUnder(lines[to], lines[to-1]); {
			to++
		}
		l := lines[from]
		if names != nil && (l.page != first.page || l.name != first.name || !isSameSize(l.size, first.size)) {
			continue
		}
		if names == nil {
			first = l
		}
		names = append(names, namesIn(lines[from:to])...)
	}
	// Where names are in capitals, what follows them on their lines is not.
	isInCapitals := func(name string) bool { return name == strings.ToUpper(name) }
	if len(names) > 0 && isInCapitals(names[0]) {
		names = slices.DeleteFunc(names, func(name string) bool { return !isInCapitals(name) })
	}
	return slices.Compact(names)
}

func isStackedUnder(l, above line) bool {
	const loosest = 1.6 // ems
	drop := above.baseline - l.baseline
	return l.name == above.name && isSameSize(l.size, above.size) && drop > 0 && drop < loosest*l.size
}

// namesIn returns the names in some lines of one type, one under the other.
func namesIn(stack []line) []string {
	var texts, each []string
	areAllNames := true
	for _, l := range stack {
		if strings.HasPrefix(l.marked, raisedStart) { // the mark of an affiliation
			break
		}
		text := raisedText().ReplaceAllString(l.marked, ",")
		found := prose.Byline(text)
		texts, each = append(texts, text), append(each, found...)
		areAllNames = areAllNames && found != nil
	}
	if areAllNames {
		return each
	}
	return prose.Byline(texts...)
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
		if list.AbstractLead().MatchString(l.Text) {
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
	for end < min(len(lines), first+mostLines) && isSameType(lines[end], lines[first]) && !list.AbstractLead().MatchString(lines[end].Text) {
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
	first := slices.IndexFunc(lines, func(l list.Line) bool { return list.AbstractLead().MatchString(l.Text) })
	start := titleEnd
	if first >= 0 {
		start = first
		lines[first].Text = list.AbstractLead().ReplaceAllString(lines[first].Text, "")
	}
	for from := start; from < len(lines); from++ {
		if !isProse(lines[from].Text) {
			continue
		}
		end := from + 1
		for end < min(len(lines), from+mostLines) && isSameType(lines[end], lines[from]) && !abstractEnd().MatchString(lines[end].Text) {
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
