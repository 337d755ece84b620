package list

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
)

// A label is the mark at the start of an item.
type label struct {
	shape  int // its place in labelShapes
	number int // zero if it is no number
	rest   string
}

// labelShapes match a label, with any number in group 1 and the rest of the line in group 2.
var labelShapes = [...]func() *regexp.Regexp{
	lazy.Pattern(`^[\[［〔【](\d{1,4})[\]］〕】]\.?\s*(.*)`),
	lazy.Pattern(`^\((\d{1,3})\)(?:\s+|$)(.*)`),
	lazy.Pattern(`^(\d{1,4})[.):．](?:\s+|$|\b)(\D.*|$)`),
	lazy.Pattern(`^()\[[^\]/:]{1,60}\](?:\s+|$)(.*)`),
	lazy.Pattern(`^()(?:[-*–]\s+|[•·▪◦‣]\s*)(.*)`),
	bareNumber: lazy.Pattern(`^(\d{1,3})\s*(?:[_|–-] )?(\p{Lu}.*|(?:van|von|de) .*)`),
}

// The shapes that have rules of their own.
const (
	bracketedNumber = 0
	bareNumber      = 5
)

func readLabel(text string) (label, bool) {
	if text == "" || text[0] >= 'A' && text[0] <= 'Z' || text[0] >= 'a' && text[0] <= 'z' {
		return label{}, false
	}
	rest := strings.TrimLeft(text, "⁰¹²³⁴⁵⁶⁷⁸⁹")
	text = norm.NFKC.String(text[:len(text)-len(rest)]) + rest
	for shape, pattern := range labelShapes {
		m := pattern().FindStringSubmatch(text)
		if m == nil {
			continue
		}
		number, _ := strconv.Atoi(m[1])
		if m[1] != "" && number == 0 && shape != bracketedNumber {
			break // the rest of a number that a line's end has cut: "v3." and "0: A register"
		}
		return label{shape, number, m[2]}, true
	}
	return label{}, false
}

// labelStarts says which lines start an item, if the list has labels. Otherwise it returns nil.
// The labels have the shape of the first one, which must come within a few lines.
func labelStarts(list []Line) []bool {
	const leadingLines = 5
	if starts := yearStarts(list); starts != nil {
		return starts
	}
	var labels []label
	var at []int
	for i, line := range list {
		if i == leadingLines && len(labels) == 0 {
			return nil
		}
		l, found := readLabel(line.Text)
		isYear := len(labels) == 0 && l.number >= earliestYear
		isOtherShape := len(labels) > 0 && l.shape != labels[0].shape
		if !found || isYear || isOtherShape {
			continue
		}
		labels = append(labels, l)
		at = append(at, i)
	}
	if len(labels) == 0 {
		return nil
	}
	counted := inSequence(labels)
	isCounted := 2*count(counted) > len(labels) || count(counted) > leadingLines
	// One line of a reference may well start with a number or a bracket.
	if !isCounted && (labels[0].shape == bareNumber || at[0] > 0 && (labels[0].number > 0 || len(labels) == 1)) {
		return nil
	}
	starts := make([]bool, len(list))
	for i, l := range labels {
		if isCounted {
			starts[at[i]] = counted[i] || l.shape == bracketedNumber && opensWithNames(l.rest)
		} else {
			starts[at[i]] = l.number < earliestYear
		}
	}
	return starts
}

// hasNumber reports whether text starts with what may be the number of an item.
func hasNumber(text string) bool {
	l, _ := readLabel(text)
	return l.number > 0
}

// yearLabel matches a year in brackets, as in "[1998a]".
var yearLabel = lazy.Pattern(`\[(?:1[5-9]|20)\d\d[a-z]?\]`)

func hasYearLabel(text string) bool {
	return strings.HasPrefix(text, "[") && yearLabel().MatchString(text[:min(len(text), len("[1998a]"))])
}

// yearStarts is labelStarts for a list whose labels are years. If the list opens with a line of
// names, such lines stand above each author's works, and start the first of them.
func yearStarts(list []Line) []bool {
	first := slices.IndexFunc(list[:min(len(list), 2)], func(l Line) bool { return hasYearLabel(l.Text) })
	if first < 0 {
		return nil
	}
	starts := make([]bool, len(list))
	for i, line := range list {
		switch {
		case !hasYearLabel(line.Text):
			if first > 0 && yearLabel().MatchString(line.Text) {
				return nil // the years follow the names, and one has come to start a line
			}
		case first > 0 && citation.IsNames(list[i-1].Text):
			starts[i-1] = true
		default:
			starts[i] = true
		}
	}
	return starts
}

// earliestYear parts the years that start a line from the numbers of items.
const earliestYear = 1450

// inSequence says which labels count on from one shortly before, or lead on to one shortly
// after. The others are the pages, volumes and years that happen to start a line.
func inSequence(labels []label) []bool {
	const nearby = 6
	counted := make([]bool, len(labels))
	last := 0
	for i, l := range labels {
		ahead := labels[i+1 : min(len(labels), i+1+nearby)]
		has := func(number int) bool {
			return slices.ContainsFunc(ahead, func(other label) bool { return other.number == number })
		}
		follows := l.number == last+1 && (last > 0 || has(2))
		resumes := l.number > 0 && l.number < earliestYear && has(l.number+1) && (last == 0 || !has(last+1))
		if follows || resumes {
			counted[i] = true
			last = l.number
		}
	}
	return counted
}

func count(flags []bool) (n int) {
	for _, set := range flags {
		if set {
			n++
		}
	}
	return n
}

// withoutOddLabel removes a label that package citation would take for part of the reference.
func withoutOddLabel(text string) string {
	l, found := readLabel(text)
	if _, known := citation.CutLabel(text); known || !found || strings.TrimSpace(l.rest) == "" || !opensWithNames(l.rest) {
		return text
	}
	return l.rest
}
