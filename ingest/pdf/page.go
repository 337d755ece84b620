package pdf

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

type page struct {
	number int // from 1
	lines  []line
}

// dropLineNumbers removes the numbers that a copy for review has in its margins. The first two
// pages show their size, since there they cannot be the labels of a list.
func dropLineNumbers(pages []page) {
	const fewest = 6
	rising := map[float64]int{} // by size
	for _, p := range pages[:min(len(pages), 2)] {
		last := 0
		for _, l := range p.lines {
			if list.MayStartList(l.text) {
				break
			}
			number, err := strconv.Atoi(l.text)
			if err != nil || withinText(p, l) {
				continue
			}
			if number == last+1 || number == last+5 { // every line is numbered, or every fifth
				rising[l.size]++
			}
			last = number
		}
	}
	for i, p := range pages {
		pages[i].lines = slices.DeleteFunc(p.lines, func(l line) bool { return isDigits(l.text) && rising[l.size] >= fewest })
	}
}

// withinText reports whether a number has much text straight above or below it.
func withinText(p page, number line) bool {
	crossing := 0
	for _, l := range p.lines {
		if !isDigits(l.text) && l.left < number.right && l.right > number.left {
			crossing++
		}
	}
	return 8*crossing > len(p.lines) // an eighth of the page
}

func isDigits(text string) bool { return strings.Trim(text, "0123456789") == "" }

// dropRunningHeads removes what stands apart at the top or the foot of each page, if it holds a
// page number, or comes again at the same height on another page.
func dropRunningHeads(pages []page) {
	const blocksAtEachEdge, tolerance = 2, 3
	letters := func(l line) string {
		return strings.TrimFunc(l.text, func(c rune) bool { return !unicode.IsLetter(c) })
	}
	for range blocksAtEachEdge {
		var blocks [][]line // two for each page
		for _, p := range pages {
			blocks = append(blocks, edgeBlock(p, 1), edgeBlock(p, -1))
		}
		all := slices.Concat(blocks...)
		isRunningHead := func(l line) bool {
			times := 0
			for _, other := range all {
				if math.Abs(other.baseline-l.baseline) < tolerance && letters(other) == letters(l) {
					times++
				}
			}
			return isDigits(l.text) || times > 1
		}
		for i, block := range blocks {
			p := &pages[i/2]
			if slices.ContainsFunc(block, isRunningHead) {
				p.lines = slices.DeleteFunc(p.lines, func(l line) bool { return slices.Contains(block, l) })
			}
		}
	}
}

// edgeBlock returns the one or two rows at the top of a page, or with up = -1 at its foot, if an
// empty line parts them from the rest.
func edgeBlock(p page, up float64) []line {
	const twoRows, emptyLine = 1.6, 1.9 // in ems
	lines := slices.SortedFunc(slices.Values(p.lines), func(a, b line) int { return cmp.Compare(up*b.baseline, up*a.baseline) })
	for i := 1; i < len(lines); i++ {
		em := lines[i-1].size
		if math.Abs(lines[i-1].baseline-lines[0].baseline) > twoRows*em {
			break
		}
		if math.Abs(lines[i].baseline-lines[i-1].baseline) > emptyLine*em {
			return lines[:i]
		}
	}
	return nil
}

// appendixNumber matches the start of a heading such as "A Proofs" or "B.2. Data".
var appendixNumber = lazy.Pattern(`^[A-H](?:\.\d)?\.? \p{Lu}`)

// allLines returns the lines of the pages, and the same with their layout in the terms of package list.
func allLines(pages []page) (all []line, out []list.Line) {
	const (
		larger   = 1.15 // the least size of a heading, relative to the text
		indented = 0.4  // the least indent, in ems
		spaced   = 1.12 // the least gap above a line, relative to the usual distance
	)
	var sizes []float64
	for _, p := range pages {
		for _, l := range p.lines {
			sizes = append(sizes, l.size)
		}
	}
	textSize := quantile(sizes, 0.75)
	for _, p := range pages {
		lines := withLabels(p.lines)
		for i, l := range lines {
			next := list.Line{Number: p.number, Text: l.text, Size: l.size}
			if l.left-marginOf(lines, i) > indented*l.size {
				next.Indent = 1
			}
			if i > 0 {
				next.Gap = lines[i-1].baseline-l.baseline > spaced*lineSpacing(lines, i)
			}
			isLarge := l.size > larger*textSize
			next.Heading = isLarge && l.bold || (isLarge || l.bold) && appendixNumber().MatchString(l.text)
			if l.text != "" {
				l.page, l.index = p.number, len(all)
				all = append(all, l)
				out = append(out, next)
			}
		}
	}
	return all, out
}

// listed returns lines for package list to join.
func listed(lines []line) []list.Line {
	out := make([]list.Line, len(lines))
	for i, l := range lines {
		out[i] = list.Line{Number: l.page, Text: plain(l.marked)}
	}
	return out
}

// withLabels joins the lines that are on one baseline and follow each other closely: a label and
// its text, or the words of a stretched line.
func withLabels(lines []line) []line {
	const widest = 8 // ems
	var joined []line
	for _, l := range lines {
		if len(joined) > 0 {
			last := &joined[len(joined)-1]
			if math.Abs(l.baseline-last.baseline) < l.size/2 && l.left > last.left && l.left-last.right < widest*l.size {
				if len(l.text) > len(last.text) {
					last.size, last.name, last.baseline = l.size, l.name, l.baseline
				}
				space := " "
				if l.left-last.right > wideSpace*l.size {
					space = "\t"
				}
				if last.bold {
					last.lead = strings.TrimSpace(last.lead + " " + l.lead)
				}
				last.text += " " + l.text
				last.marked += space + l.marked
				last.right = l.right
				last.bold = last.bold && l.bold
				continue
			}
		}
		joined = append(joined, l)
	}
	return joined
}

// neighbours returns the lines around lines[i] that have its size and are in its column.
func neighbours(lines []line, i int) (near []line) {
	const reach, deepestIndent = 12, 5 // lines, and ems
	l := lines[i]
	for _, other := range lines[max(0, i-reach):min(len(lines), i+reach)] {
		if math.Abs(other.size-l.size) < 0.05*l.size && math.Abs(other.left-l.left) < deepestIndent*l.size {
			near = append(near, other)
		}
	}
	return near
}

func marginOf(lines []line, i int) float64 {
	margin := lines[i].left
	for _, l := range neighbours(lines, i) {
		margin = min(margin, l.left)
	}
	return margin
}

// lineSpacing returns the distance between the lines of a paragraph near lines[i].
func lineSpacing(lines []line, i int) float64 {
	near := neighbours(lines, i)
	least := math.Inf(1)
	for n := 1; n < len(near); n++ {
		if distance := near[n-1].baseline - near[n].baseline; distance > 0.9*near[n].size {
			least = min(least, distance)
		}
	}
	return least
}
