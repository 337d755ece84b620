package list

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// withoutRunningHeads returns the lines without page numbers and running heads, and their places.
func withoutRunningHeads(all []Line) (kept []Line, places []int) {
	heads := runningHeads(all)
	for i, line := range all {
		// The last page of a reference may stand alone on a line too.
		endsReference := i > 0 && !line.Gap && awaitsNumber().MatchString(all[i-1].Text)
		if !heads[i] && (!pageNumber().MatchString(line.Text) || endsReference) {
			kept = append(kept, line)
			places = append(places, i)
		}
	}
	return kept, places
}

var awaitsNumber = lazy.Pattern(`\d[),:–]$`)

var pageNumber = lazy.Pattern(`^(?:[–-] ?)?\d{1,5}(?: ?[–-])?$|^(?:Page )?\d+ (?:of|/) \d+$`)

// runningHeads marks the lines that come again a page later, and that hold a page number,
// stand near one, or are set off by blank lines.
func runningHeads(all []Line) []bool {
	const shortestPage, near = 20, 3
	places := map[string][]int{}
	for i, line := range all {
		key := strings.TrimFunc(line.Text, func(c rune) bool { return unicode.IsDigit(c) || c == ' ' })
		endsItem := endingOf(key) == fullStop && !strings.HasSuffix(key, "et al.")
		if key != "" && !IsHeading(key) && !endsItem {
			places[key] = append(places[key], i)
		}
	}
	heads := make([]bool, len(all))
	for _, at := range places {
		paged := 0 // repeats that look like the head of a new page
		for n := 1; n < len(at); n++ {
			around := all[max(0, at[n]-near):min(len(all), at[n]+near+1)]
			nearNumber := slices.ContainsFunc(around, func(l Line) bool { return pageNumber().MatchString(l.Text) })
			holdsNumber := all[at[n]].Text != all[at[n-1]].Text
			if holdsNumber && isIdentified(all[at[n]:at[n]+1]) {
				continue // the number is that of a work, as in "PMID: 42"
			}
			isSetOff := all[at[n]].Gap && at[n]+1 < len(all) && all[at[n]+1].Gap
			if at[n]-at[n-1] >= shortestPage && (nearNumber || isSetOff || holdsNumber && len(at) > 3) {
				paged++
			}
		}
		for _, i := range at {
			heads[i] = paged > 0 && 4*paged >= 3*(len(at)-1) // three quarters of the repeats
		}
	}
	return heads
}

// numberedLine matches a line with a number at its start, in group 1, or at its end, in group 4.
var numberedLine = lazy.Pattern(`^(\d{1,4})(?: +(.+))?$|^(.+) (\d{1,3})$`)

// withoutLineNumbers removes the numbers from a copy for review, in which many lines count on
// from the last.
func withoutLineNumbers(all []Line) []Line {
	const fewestLines, longestSkip = 10, 3
	numbers := make([]int, len(all))
	texts := make([]string, len(all))
	for i, line := range all {
		if m := numberedLine().FindStringSubmatch(line.Text); m != nil {
			numbers[i], _ = strconv.Atoi(m[1] + m[4])
			texts[i] = m[2] + m[3]
		}
	}
	var bare []Line
	counting := 0
	for i, line := range all {
		near := numbers[max(0, i-longestSkip):min(len(all), i+longestSkip+1)]
		if numbers[i] > 0 && (slices.Contains(near, numbers[i]+1) || numbers[i] > 1 && slices.Contains(near, numbers[i]-1)) {
			line.Text = texts[i]
			counting++
		}
		if line.Text != "" {
			bare = append(bare, line)
		}
	}
	if counting < fewestLines || 2*counting < len(bare) {
		return all
	}
	return bare
}
