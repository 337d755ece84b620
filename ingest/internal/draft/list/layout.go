package list

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

// A list without labels is cut by its layout. Each line shows a few features: how it begins,
// how the line before ends, its indent, the space above it. A first cut weighs them by what is
// usual in any list. Then each feature is weighed again by how often it came at the start of an
// item in this list, and the list is cut again. So the list itself tells whether it hangs its
// indents, puts the year after the names, or ends its items with full stops. The shapes of the
// words around a line break have no usual weight, and let it tell of habits that no rule knows.

// A feature is one thing that a line shows. prior is its log odds for the start of an item, in
// lists at large.
type feature struct {
	kind, value int
	shape       string // in place of value, for the kinds that are shapes
	prior       float64
}

// The kinds of feature. Every line has one of each.
const (
	beginning = iota
	previousEnding
	previousLength
	indent
	spaceAbove
	firstShape
	previousShape
	alphabet
	featureKinds
)

// undatedCost is the log odds against an item that has neither a year nor an identifier.
const undatedCost = 5

// layoutStarts says which lines start an item.
func layoutStarts(list []Line) []bool {
	const rounds = 2
	features := readFeatures(list)
	usualOdds := weigh(features, nil)
	dated := datedLines(list, usualOdds)
	starts := bestCut(usualOdds, dated)
	for range rounds {
		markAlphabet(list, features, starts)
		starts = bestCut(weigh(features, starts), dated)
	}
	return starts
}

// pageRange matches pages that might be taken for years.
var pageRange = lazy.Pattern(`\b\d{4}[–-]\d{2,4}\b(?:[^-]|$)`)

// datedLines says which lines date an item. If the list has a date for under a third of its
// likely starts, its style prints none, and any number will do.
func datedLines(list []Line, odds []float64) []bool {
	dated := make([]bool, len(list))
	likelyStarts := 0
	for i, line := range list {
		if odds[i] > 0 {
			likelyStarts++
		}
		dated[i] = isDated(line.Text) && isDated(pageRange().ReplaceAllString(line.Text, " "))
	}
	if 3*count(dated) >= likelyStarts {
		return dated
	}
	for i, line := range list {
		dated[i] = strings.ContainsFunc(line.Text, unicode.IsDigit)
	}
	return dated
}

var undatedWork = lazy.Pattern(`(?i)\b(?:in press|to appear|forthcoming|submitted|in prep|n\. ?d\.|unpublished)`)

func isDated(text string) bool {
	return citation.Year(text) != 0 || citation.Identify(new(record.Record), text) || undatedWork().MatchString(text)
}

func readFeatures(list []Line) [][featureKinds]feature {
	width := usualWidth(list)
	hasIndents := slices.ContainsFunc(list, func(l Line) bool { return l.Indent != list[0].Indent })
	datesFollowNames := citation.Opens(openingText(list)).Dated
	features := make([][featureKinds]feature, len(list))
	for i := 1; i < len(list); i++ {
		line, previous := list[i], list[i-1]
		ending, stopsShort := endingOf(previous.Text), isShort(previous, width)
		if datesFollowNames && isNamesAndDate(previous.Text) {
			ending, stopsShort = dangling, false // the title is still to come
		}
		features[i] = [featureKinds]feature{
			beginningOf(list[i:]),
			{kind: previousEnding, value: ending, prior: endingOdds[ending]},
			binaryFeature(previousLength, stopsShort, shortOdds[ending], 0),
			binaryFeature(indent, line.Indent == list[0].Indent, 1.5, -3),
			binaryFeature(spaceAbove, line.Gap, 1.5, 0),
			{kind: firstShape, shape: openingShape(line.Text)},
			{kind: previousShape, shape: shapeOf(lastWord(previous.Text))},
		}
		if !hasIndents {
			features[i][indent].prior = 0
		}
	}
	return features
}

// markAlphabet sets the feature that a line sorts between the starts before and after it. Most
// lists without labels are in the order of the alphabet.
func markAlphabet(list []Line, features [][featureKinds]feature, starts []bool) {
	keys := make([]string, len(list))
	for i, line := range list {
		first, _, _ := strings.Cut(line.Text, " ")
		keys[i] = words.Fold(first)
	}
	followsLast := make([]bool, len(list))
	last := 0
	for i := range list {
		followsLast[i] = keys[i] >= keys[last]
		if starts[i] {
			last = i
		}
	}
	next := -1
	for i := len(list) - 1; i > 0; i-- {
		isInOrder := followsLast[i] && (next < 0 || keys[i] <= keys[next])
		features[i][alphabet] = binaryFeature(alphabet, isInOrder, 0, 0)
		if starts[i] {
			next = i
		}
	}
}

// binaryFeature returns a feature that a line shows or not, with the prior for that case.
func binaryFeature(kind int, shown bool, ifShown, ifNot float64) feature {
	if shown {
		return feature{kind: kind, value: 1, prior: ifShown}
	}
	return feature{kind: kind, prior: ifNot}
}

// shapeOf returns a word with each run of capitals as A, of other letters as a, and of digits
// as 9. "Smith," gives "Aa," and "33–48." gives "9–9.".
func shapeOf(word string) string {
	var shape []rune
	for _, c := range word {
		switch {
		case unicode.IsUpper(c):
			c = 'A'
		case unicode.IsLetter(c):
			c = 'a'
		case unicode.IsDigit(c):
			c = '9'
		}
		shape = append(shape, c)
	}
	return string(slices.Compact(shape))
}

// openingShape returns the shapes of a line's first two words.
func openingShape(text string) string {
	first, rest, _ := strings.Cut(text, " ")
	second, _, _ := strings.Cut(rest, " ")
	return shapeOf(first + " " + strings.TrimRight(second, ".,;:"))
}

func lastWord(text string) string { return text[strings.LastIndexByte(text, ' ')+1:] }

// openingText returns enough of the first lines to hold an item's names, which may fill several.
func openingText(list []Line) string {
	const lookAhead = 8
	return plainJoin(list[:min(len(list), lookAhead)])
}

func isNamesAndDate(text string) bool {
	last := lastWord(text)
	return citation.Year(last) != 0 && citation.IsNames(strings.TrimSuffix(text, last))
}

// beginningOf returns the feature of how the first of the lines begins.
func beginningOf(list []Line) feature {
	const ruleForNames, lowerCase, other = -1, -2, -3
	text := list[0].Text
	opening := citation.Opens(openingText(list))
	first, _ := utf8.DecodeRuneInString(text)
	switch {
	case sameAuthors().MatchString(text):
		return feature{kind: beginning, value: ruleForNames, prior: 2}
	case opening.Dated:
		return feature{kind: beginning, value: 2*opening.Style + 1, prior: 3.5}
	case opening.Style != 0:
		return feature{kind: beginning, value: 2 * opening.Style, prior: 0.5}
	case !unicode.IsLetter(first) || unicode.IsLower(first):
		return feature{kind: beginning, value: lowerCase, prior: -5}
	}
	return feature{kind: beginning, value: other, prior: -2.5}
}

// The ways in which a line ends.
const (
	fullStop = iota
	figure   // a digit, a bracket or a link, with which some styles end an item
	letter
	dangling // a comma, a hyphen, an initial or "and"
)

var endingOdds = [...]float64{fullStop: 0.5, figure: 0, letter: -2, dangling: -3}

// shortOdds are added to endingOdds if the line stops short of the margin.
var shortOdds = [...]float64{fullStop: 4, figure: 4, letter: 1, dangling: 1}

func endingOf(text string) int {
	word := lastWord(text)
	last, _ := utf8.DecodeLastRuneInString(word)
	first, size := utf8.DecodeRuneInString(word)
	isInitial := unicode.IsUpper(first) && word[size:] == "."
	switch {
	case isInitial || word == "and" || strings.ContainsRune(",;:&–-，", last):
		return dangling
	case strings.ContainsRune(".。．", last) || strings.HasSuffix(word, ".”") || strings.HasSuffix(word, `."`):
		return fullStop
	case unicode.IsLetter(last) && !strings.Contains(word, "/"):
		return letter
	}
	return figure
}

// breaksOff reports whether a line stops in the middle of a sentence that next goes on with.
func breaksOff(line, next string) bool {
	first, _ := utf8.DecodeRuneInString(next)
	ending := endingOf(line)
	return ending == dangling || ending == letter && unicode.IsLower(first)
}

// usualWidth returns the length of a full line: that which two thirds of the lines do not exceed.
func usualWidth(list []Line) int {
	if len(list) == 0 {
		return 0
	}
	lengths := make([]int, len(list))
	for i, line := range list {
		lengths[i] = len(line.Text)
	}
	slices.Sort(lengths)
	return lengths[len(lengths)*2/3]
}

// isShort reports whether a line fills less than four fifths of the width.
func isShort(line Line, width int) bool { return 5*len(line.Text) < 4*width }

// weigh returns each line's log odds of starting an item. With the starts of an earlier cut, the
// odds move from the usual ones towards those of this list, the further the more items it has.
func weigh(features [][featureKinds]feature, starts []bool) []float64 {
	const itemsForHalfTrust, smoothing = 8, 0.3
	type tally struct{ atStart, within float64 }
	tallies := map[feature]tally{}
	var all tally
	for i := 1; i < len(starts); i++ {
		one := tally{within: 1}
		if starts[i] {
			one = tally{atStart: 1}
		}
		all = tally{all.atStart + one.atStart, all.within + one.within}
		for _, s := range features[i] {
			tallies[s] = tally{tallies[s].atStart + one.atStart, tallies[s].within + one.within}
		}
	}
	trust := all.atStart / (all.atStart + itemsForHalfTrust)
	base := math.Log((all.atStart + smoothing) / (all.within + smoothing))
	odds := make([]float64, len(features))
	for i := 1; i < len(features); i++ {
		prior := 0.0
		learned := base
		for _, s := range features[i] {
			prior += s.prior
			learned += math.Log((tallies[s].atStart+smoothing)/(tallies[s].within+smoothing)) - base
		}
		odds[i] = trust*learned + (1-trust)*prior
	}
	return odds
}

// bestCut returns the starts with the highest sum of odds, less undatedCost for each undated
// item. It is Viterbi's algorithm, with one state for an item that is dated so far and one for
// an item that is not.
func bestCut(odds []float64, dated []bool) []bool {
	type step struct {
		score  float64
		from   int // the state at the line before
		starts bool
	}
	never := step{score: math.Inf(-1)}
	steps := make([][2]step, len(odds)+1)
	steps[0] = [2]step{{}, never}
	for i := range odds {
		steps[i+1] = [2]step{never, never}
		own := 0
		if dated[i] {
			own = 1
		}
		for state, before := range steps[i] {
			if goesOn := &steps[i+1][max(state, own)]; before.score > goesOn.score {
				*goesOn = step{before.score, state, false}
			}
			score := before.score + odds[i] - float64(1-state)*undatedCost
			if anew := &steps[i+1][own]; score > anew.score {
				*anew = step{score, state, true}
			}
		}
	}
	state := 1
	if last := steps[len(odds)]; last[0].score-undatedCost > last[1].score {
		state = 0
	}
	starts := make([]bool, len(odds))
	for i := len(odds); i > 0; i-- {
		starts[i-1] = steps[i][state].starts
		state = steps[i][state].from
	}
	return starts
}
