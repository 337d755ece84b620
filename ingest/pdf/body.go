package pdf

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/draft/marker"
)

// The body is found block by block. A block is a run of lines in one size, each close under the
// last. It is running text if it has the usual size and reads as prose. The lines of figures,
// tables and formulas do not, and a paragraph goes on past them as if they were not there.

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
	m.width, m.leading = quantile(widths, 0.5), quantile(leadings, 0.4)
	return m
}

func isSameSize(a, b float64) bool { return math.Abs(a-b) <= 0.04*a }

// isFull reports whether a line has about the width of the text, as the last of a paragraph seldom has.
func (m measure) isFull(l line) bool { return l.right-l.left > 0.75*m.width }

// isUnder reports whether a line is set close under another, in the same type.
func (m measure) isUnder(l, above line) bool {
	const loosest, deepestIndent = 1.3, 4 // of the usual leading, and in ems
	drop := above.baseline - l.baseline
	isClose := l.page == above.page && drop > -l.size/2 && drop < loosest*m.leading*l.size/m.size
	return isClose && isSameSize(l.size, above.size) && l.left < above.right+deepestIndent*l.size && l.right > above.left-deepestIndent*l.size
}

var (
	bullet = regexp.MustCompile(`^(?:[•◦▪‣∙·∗*–-]|\d{1,2}[.)]) `)
	// notes matches what a first page says beside its text.
	notes = regexp.MustCompile(`(?i)^(?:(?:additional )?key ?words|index terms|pacs |ccs concepts|jel |acm reference format|©|permission to make)`)
	// sentenceStop matches the end of a sentence, with any bracket or superscript after it.
	sentenceStop = regexp.MustCompile(`[.?!:。][)\]”’"]*(?: ?⸢[^⸣]*⸣)?$`)
)

// A bodyReader collects the paragraphs of a paper.
type bodyReader struct {
	measure
	paragraphs, footnotes []list.Paragraph

	section     string
	sectionSize float64 // of the first prose in the section, which an appendix may have smaller
	heading     string  // it starts a section if prose comes next
	last        line    // of the paragraph that is open
	note        int     // how the block before stands to keywords and other such notes
}

const (
	noNote      = iota
	noteFollows // the block was only their heading
	noteEnded   // they may yet go on in the next column
)

// bodyOf returns the running text in the lines that are not left out. The abstract is not among them.
func bodyOf(lines []line, isLeftOut []bool) []list.Paragraph {
	var kept []line
	for i, l := range lines {
		if !isLeftOut[i] {
			kept = append(kept, l)
		}
	}
	r := bodyReader{measure: measureOf(kept)}
	if r.size == 0 {
		return nil
	}
	for from := 0; from < len(kept); {
		end := from + r.blockLength(kept[from:])
		r.read(kept[from:end])
		from = end
	}
	r.endParagraph()
	return r.paragraphs
}

// blockLength returns how many of the lines make the first block. A heading is a block of its own.
func (m measure) blockLength(lines []line) int {
	isHeading := m.isHeading(lines[0])
	for i := 1; i < len(lines); i++ {
		l, above := lines[i], lines[i-1]
		switch {
		case !m.isUnder(l, above):
			return i
		case isHeading && (l.name != above.name || list.HeadingNumber.MatchString(l.text) && m.isHeading(l)):
			return i
		case !m.isFull(above) && (list.Caption.MatchString(l.text) || notes.MatchString(l.text)):
			return i
		case sentenceStop.MatchString(above.marked) && !isHeading && l.bold && m.isHeading(l) && !list.Caption.MatchString(lines[0].text):
			return i
		}
	}
	return len(lines)
}

// isHeading reports whether a line is set as a heading is. So are many in tables and figures.
func (m measure) isHeading(l line) bool {
	const larger, smallest, mostWords = 1.08, 0.75, 16
	title := list.HeadingNumber.ReplaceAllString(l.text, "")
	isNumbered := title != l.text
	isFormula := !isWords(title) || strings.Contains(title, "=") || mathsFont.MatchString(l.name)
	if isFormula || isRow(l) || l.size < smallest*m.size || startsInLowerCase(title) && !(isNumbered && l.bold) || strings.Count(title, " ") >= mostWords {
		return false
	}
	if l.size > larger*m.size || l.bold && !m.bold {
		return true
	}
	isRunIn := strings.Contains(l.lead, " ") && m.isFull(l)
	inCapitals := strings.ToUpper(title) == title && strings.ToLower(title) != title
	return !isRunIn && !strings.HasSuffix(title, ".") && !strings.HasSuffix(title, ",") && (inCapitals || isNumbered && l.name != m.name)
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
	return strings.Count(afterFirstWord, "\t") > len(stopAndTab.FindAllString(afterFirstWord, 1))
}

var stopAndTab = regexp.MustCompile(`\pL\pL[.:]\t\p{Lu}`)

func (r *bodyReader) read(block []line) {
	const longestHeading = 3 // lines
	first := block[0]
	isHeading := r.isHeading(first) && len(block) <= longestHeading && !r.breaksOff(first)
	isNote := notes.MatchString(first.text) || !isHeading && (r.note == noteFollows || r.note == noteEnded && startsInLowerCase(first.text))
	r.note = noNote
	if isNote {
		r.note = noteEnded
		if isHeading && len(block) == 1 {
			r.note = noteFollows
		}
		return
	}
	if list.Caption.MatchString(first.text) && !r.breaksOff(first) {
		r.dropDoubtfulHeading()
		return
	}
	if isHeading {
		if !list.HeadingNumber.MatchString(r.heading) || list.HeadingNumber.MatchString(first.text) || first.size >= r.size {
			r.heading = list.Join(listed(block), nil)
		}
		return
	}
	text := r.runningText(block)
	isFootnote := first.size < r.size && !isSameSize(first.size, r.size) && footnoteMark.MatchString(first.marked)
	switch {
	case len(text) == 0:
		r.dropDoubtfulHeading()
	case isFootnote:
		r.addFootnotes(block)
	case isSameSize(first.size, r.size), isSameSize(first.size, r.sectionSize), r.heading != "" && len(text) > 1 && r.isFull(text[0]):
		for _, l := range text {
			r.add(l)
		}
	}
}

// dropDoubtfulHeading forgets a heading without a number that has no prose under it. It is a table's or a figure's.
func (r *bodyReader) dropDoubtfulHeading() {
	if !list.HeadingNumber.MatchString(r.heading) {
		r.heading = ""
	}
}

// breaksOff reports whether the open paragraph ends in mid-sentence, at the foot of a column,
// and this line has its font. "Table 2. We" is then the rest of that sentence.
func (r *bodyReader) breaksOff(l line) bool {
	words := strings.Fields(r.last.text)
	endsInPreposition := len(words) > 0 && slices.Contains([]string{"in", "see", "(see", "of", "and", "from", "to"}, words[len(words)-1])
	return endsInPreposition && l.name == r.last.name && isSameSize(l.size, r.last.size) && !strings.Contains(l.text, ":")
}

// runningText returns the lines of a block that are prose, or go on with it.
func (r *bodyReader) runningText(block []line) (text []line) {
	isCell := len(block) > 1 && !slices.ContainsFunc(block, func(l line) bool { return l.right-l.left > r.width/2 || bullet.MatchString(l.text) })
	if isCell {
		return nil
	}
	for i, l := range block {
		var isKept bool
		switch {
		case isContents(l.text):
		case len(text) > 0 && text[len(text)-1] == block[i-1]:
			isKept = r.goesOn(l, block[i-1]) || r.opensText(l)
		default:
			isKept = r.opensText(l) || i == 0 && r.goesOnInNextColumn(l)
		}
		if isKept {
			text = append(text, l)
		}
	}
	return text
}

// goesOn reports whether a line belongs with the running text just above it. A formula is indented further.
func (r *bodyReader) goesOn(l, above line) bool {
	const deepestIndent = 3 // ems
	if l.left > above.left+deepestIndent*l.size || isRow(l) && !isProse(l.text) {
		return false
	}
	isOpen := r.isFull(above) && !sentenceStop.MatchString(above.marked)
	return isOpen || l.name == r.name && !isRow(l) && (r.isFull(above) || isWords(l.text))
}

// goesOnInNextColumn reports whether a line that is not under the open paragraph may be the rest of it.
func (r *bodyReader) goesOnInNextColumn(l line) bool {
	isOpen := r.isFull(r.last) && !sentenceStop.MatchString(r.last.marked)
	return isOpen && r.last.baseline < l.baseline && !isRow(l) && (r.isFull(l) || sentenceStop.MatchString(l.marked))
}

// opensText reports whether a line is running text by itself. A short one must end a sentence,
// or start at the margin, as "where" does after a formula.
func (r *bodyReader) opensText(l line) bool {
	if isRow(l) || isCode(l) && l.name != r.name {
		return false
	}
	isWhole := sentenceStop.MatchString(l.marked) && !strings.HasSuffix(l.text, "..") || bullet.MatchString(l.text)
	if isProse(l.text) && isWhole || r.isFull(l) && (isProse(l.text) || isWords(l.text) && !mathsFont.MatchString(l.name)) {
		return true
	}
	if l.name != r.name {
		return false
	}
	isAtMargin := math.Abs(l.left-r.last.left) < 2*l.size
	isUnder := l.page == r.last.page && l.baseline < r.last.baseline
	if !isWords(l.text) {
		return isAtMargin && sentenceStop.MatchString(l.marked)
	}
	return isAtMargin && (isWhole || isUnder && (isProse(l.text) || startsInLowerCase(l.text)))
}

// mathsFont matches the names of the fonts that formulas are set in.
var mathsFont = regexp.MustCompile(`Math|MI\d|CMSY|CMEX|Symbol`)

// typewriter matches the names of the fonts that code is set in.
var typewriter = regexp.MustCompile(`(?i)mono|courier|consol|[a-z]TT\d|NimbusMon|txtt|t1xtt|typewriter|menlo|zi4`)

func isCode(l line) bool { return typewriter.MatchString(l.name) }

func isContents(text string) bool {
	return strings.Contains(text, ". . . . .") || strings.HasSuffix(text, ". . . .") || strings.Contains(text, ".....")
}

// add puts a line of running text into its paragraph.
func (r *bodyReader) add(l line) {
	first, _ := utf8.DecodeRuneInString(l.text)
	hasEnded := r.last.text == "" || sentenceStop.MatchString(r.last.marked) && !strings.HasSuffix(r.last.text, "al.")
	isNew := r.last.text == "" || !r.isFull(r.last) && unicode.IsUpper(first) ||
		hasEnded && unicode.IsUpper(first) && !r.isUnder(l, r.last) ||
		bullet.MatchString(l.text) && (hasEnded || !r.isFull(r.last))
	text := plain(l.marked)
	// Bold words that open a paragraph are a heading that is run in, or the name of a theorem.
	rest, hasLead := strings.CutPrefix(text, l.lead+" ")
	if hasLead && (isNew || hasEnded) && !startsInLowerCase(rest) && !strings.ContainsAny(l.lead+rest[:1], "([") {
		text, isNew = rest, true
		if strings.Contains(strings.TrimRight(list.HeadingNumber.FindString(l.lead), ". "), ".") { // "2.1", which no item has
			r.heading = l.lead
		}
	}
	if r.heading != "" && (hasEnded || !unicode.IsLower(first) || list.HeadingNumber.MatchString(r.heading)) {
		r.section = strings.TrimRight(list.HeadingNumber.ReplaceAllString(r.heading, ""), ".:*∗")
		r.sectionSize = l.size
		isNew = true
	}
	r.heading = ""
	if isNew {
		r.endParagraph()
		r.paragraphs = append(r.paragraphs, list.Paragraph{Section: r.section, From: l.index})
		text = bullet.ReplaceAllString(text, "")
	}
	open := &r.paragraphs[len(r.paragraphs)-1]
	open.Lines = append(open.Lines, list.Line{Number: l.page, Text: text})
	r.last = l
}

func startsInLowerCase(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return unicode.IsLower(first)
}

// endParagraph ends the open paragraph, and puts after it the footnotes that it ran past.
func (r *bodyReader) endParagraph() {
	for _, note := range r.footnotes {
		if len(r.paragraphs) > 0 {
			note.From = r.paragraphs[len(r.paragraphs)-1].From
		}
		r.paragraphs = append(r.paragraphs, note)
	}
	r.footnotes = nil
}

var footnoteMark = regexp.MustCompile(`^(?:⸢\d{1,3}⸣|\d{1,3}\.?[ \t])\s*`)

func (r *bodyReader) addFootnotes(block []line) {
	if r.section == "" { // they are the authors' addresses
		return
	}
	for i, l := range block {
		if i == 0 || strings.HasPrefix(l.marked, raisedStart) {
			r.footnotes = append(r.footnotes, list.Paragraph{Section: r.section})
			l.marked = footnoteMark.ReplaceAllString(l.marked, "")
		}
		note := &r.footnotes[len(r.footnotes)-1]
		note.Lines = append(note.Lines, list.Line{Number: l.page, Text: plain(l.marked)})
	}
}

// plain returns a line's marked text as a reader would type it.
func plain(marked string) string {
	text := raisedText.ReplaceAllStringFunc(marked, func(raised string) string {
		return marker.Raise(strings.Trim(raised, " "+raisedStart+raisedEnd))
	})
	return strings.Join(strings.Fields(text), " ")
}
