package list

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/record"
)

// A list without labels is cut by its layout. Each line shows a few features: how it begins,
// how the line before ends, its indent, the space above it. A first cut weighs them by what is
// usual in any list. Then each feature is weighed again by how often it came at the start of an
// item in this list, and the list is cut again. So the list itself tells whether it hangs its
// indents, puts the year after the names, or ends its items with full stops.

// A feature is one thing that a line shows. prior is its log odds for the start of an item, in
// lists at large.
type feature struct {
	kind, value int
	prior       float64
}

// The kinds of feature. Every line has one of each.
const (
	beginning = iota
	previousEnding
	previousLength
	indent
	spaceAbove
	featureKinds
)

// undatedCost is the log odds against an item that has neither a year nor an identifier.
const undatedCost = 5

// layoutStarts says which lines start an item.
func layoutStarts(list []Line) []bool {
	const rounds = 2
	features := readFeatures(list)
	dated := make([]bool, len(list))
	for i, line := range list {
		dated[i] = isDated(line.Text)
	}
	starts := bestCut(weigh(features, nil), dated)
	for range rounds {
		starts = bestCut(weigh(features, starts), dated)
	}
	return starts
}

var undatedWork = regexp.MustCompile(`(?i)\b(?:in press|to appear|forthcoming|submitted|in prep|n\. ?d\.|unpublished)`)

func isDated(text string) bool {
	return citation.Year(text) != 0 || citation.Identify(new(record.Record), text) || undatedWork.MatchString(text)
}

func readFeatures(list []Line) [][featureKinds]feature {
	width := usualWidth(list)
	hasIndents := slices.ContainsFunc(list, func(l Line) bool { return l.Indent != list[0].Indent })
	features := make([][featureKinds]feature, len(list))
	for i := 1; i < len(list); i++ {
		line, previous := list[i], list[i-1]
		ending := endingOf(previous.Text)
		features[i] = [featureKinds]feature{
			beginningOf(list[i:]),
			{previousEnding, ending, endingOdds[ending]},
			binaryFeature(previousLength, isShort(previous, width), 1, 0),
			binaryFeature(indent, line.Indent == list[0].Indent, 1.5, -3),
			binaryFeature(spaceAbove, line.Gap, 1.5, 0),
		}
		if !hasIndents {
			features[i][indent].prior = 0
		}
	}
	return features
}

// binaryFeature returns a feature that a line shows or not, with the prior for that case.
func binaryFeature(kind int, shown bool, ifShown, ifNot float64) feature {
	if shown {
		return feature{kind, 1, ifShown}
	}
	return feature{kind, 0, ifNot}
}

// beginningOf returns the feature of how the first of the lines begins.
func beginningOf(list []Line) feature {
	const lookAhead = 8 // lines, since the names may fill several
	const ruleForNames, lowerCase, other = -1, -2, -3
	text := list[0].Text
	opening := citation.Opens(plainJoin(list[:min(len(list), lookAhead)]))
	first, _ := utf8.DecodeRuneInString(text)
	switch {
	case sameAuthors.MatchString(text):
		return feature{beginning, ruleForNames, 2}
	case opening.Dated:
		return feature{beginning, 2*opening.Style + 1, 3.5}
	case opening.Style != 0:
		return feature{beginning, 2 * opening.Style, 0.5}
	case !unicode.IsLetter(first) || unicode.IsLower(first):
		return feature{beginning, lowerCase, -5}
	}
	return feature{beginning, other, -2.5}
}

// The ways in which a line ends.
const (
	fullStop = iota
	figure   // a digit, a bracket or a link, with which some styles end an item
	letter
	dangling // a comma, a hyphen, an initial or "and"
)

var endingOdds = [...]float64{fullStop: 0.5, figure: 0, letter: -2, dangling: -3}

func endingOf(text string) int {
	word := text[strings.LastIndexByte(text, ' ')+1:]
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
