package pdf

import (
	"math"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// A measure is how a paper's running text is set.
type measure struct {
	font
	width   float64 // of a full line
	leading float64 // from one baseline to the next
}

// measureOf returns the measure that most lines of prose have.
func measureOf(lines []line) measure {
	var m measure
	letters := map[font]int{}
	for _, l := range lines {
		if !isProse(l.text) {
			continue
		}
		f := font{size: math.Round(10*l.size) / 10, name: l.name, bold: l.bold}
		letters[f] += len(l.text)
		if letters[f] > letters[m.font] {
			m.font = f
		}
	}
	var widths, leadings []float64
	for i, l := range lines {
		if !isProse(l.text) || !isSameSize(l.size, m.size) {
			continue
		}
		widths = append(widths, l.right-l.left)
		if i > 0 && lines[i-1].baseline > l.baseline+l.size/2 {
			leadings = append(leadings, lines[i-1].baseline-l.baseline)
		}
	}
	m.width, m.leading = columnWidth(widths), quantile(leadings, 0.4)
	return m
}

// columnWidth returns the least width that an eighth of the lines share, or else their median. A
// paper in two columns may have a longer appendix in one.
func columnWidth(widths []float64) float64 {
	const fewest, tolerance = 3, 1.03
	median := quantile(widths, 0.5) // which sorts them
	many := max(fewest, len(widths)/8)
	for i := many; i < len(widths); i++ {
		if widths[i] < tolerance*widths[i-many] {
			return widths[i]
		}
	}
	return median
}

func isSameSize(a, b float64) bool { return math.Abs(a-b) <= 0.04*a }

// isFull reports whether a line has about the width of the text, as the last of a paragraph seldom has.
func (m measure) isFull(l line) bool { return l.right-l.left > 0.75*m.width }

// isUnder reports whether a line is set close under another, in the same type.
func (m measure) isUnder(l, above line) bool {
	const loosest, deepestIndent = 1.3, 4 // of the usual leading, and in ems
	drop := above.baseline - l.baseline
	isClose := l.page == above.page && drop > -l.size/2 && drop < loosest*m.leading*l.size/m.size
	isInColumn := l.left < above.right+deepestIndent*l.size && l.right > above.left-deepestIndent*l.size
	return isClose && isInColumn && isSameSize(l.size, above.size)
}

// runsOn reports whether a line fills its column and stops in mid-sentence.
func (m measure) runsOn(l line) bool { return m.isFull(l) && !endsSentence(l) }

// sentenceStop matches the end of a sentence, with any bracket or superscript after it.
var sentenceStop = lazy.Pattern(`[.?!:。][)\]”’"]*(?: ?⸢[^⸣]*⸣)?$`)

func endsSentence(l line) bool { return sentenceStop().MatchString(l.marked) }

// isHeading reports whether a line is set as a heading is. So are many in tables and figures.
func (m measure) isHeading(l line) bool {
	const larger, smallest, mostWords = 1.08, 0.75, 16
	title := list.HeadingNumber().ReplaceAllString(l.text, "")
	isNumbered := title != l.text
	isFormula := !isWords(title) || strings.Contains(title, "=") || mathsFont().MatchString(l.name)
	if isFormula || isRow(l) || l.size < smallest*m.size || strings.Count(title, " ") >= mostWords {
		return false
	}
	if list.StartsInLowerCase(title) {
		return isNumbered && l.bold
	}
	if l.size > larger*m.size || l.bold && !m.bold {
		return true
	}
	isRunIn := strings.Contains(l.lead, " ") && m.isFull(l)
	inCapitals := strings.ToUpper(title) == title && strings.ToLower(title) != title
	isPunctuated := strings.TrimRight(title, ".,") != title
	return !isRunIn && !isPunctuated && (inCapitals || isNumbered && l.name != m.name)
}

// isWords reports whether text is mostly letters, and has a word.
func isWords(text string) bool {
	const shortestWord = 3
	letters, others, run, longest := 0, 0, 0, 0
	for _, c := range text {
		run++
		switch {
		case unicode.IsLetter(c) && !unicode.Is(unicode.Greek, c):
			letters++
		case c == ' ':
			run = 0
		default:
			others++
			run = 0
		}
		longest = max(longest, run)
	}
	return letters > 2*others && longest >= shortestWord
}

// isRow reports whether a line has wide spaces, as a row of a table or a numbered formula has.
// One after the first word or after a full stop only sets off a label or a heading.
func isRow(l line) bool {
	afterFirstWord := l.marked[strings.IndexAny(l.marked, " \t")+1:]
	return strings.Count(afterFirstWord, "\t") > len(stopAndTab().FindAllString(afterFirstWord, 1))
}

var stopAndTab = lazy.Pattern(`\pL\pL[.:]\t\p{Lu}`)

// mathsFont matches the names of the fonts that formulas are set in.
var mathsFont = lazy.Pattern(`Math|MI\d|CMSY|CMEX|Symbol`)

// typewriter matches the names of the fonts that code is set in.
var typewriter = lazy.Pattern(`(?i)mono|courier|consol|[a-z]TT\d|NimbusMon|txtt|t1xtt|typewriter|menlo|zi4`)

func isCode(l line) bool { return typewriter().MatchString(l.name) }

func isContents(text string) bool {
	return strings.Contains(text, ". . . . .") || strings.HasSuffix(text, ". . . .") || strings.Contains(text, ".....")
}
