package pdf

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/draft/marker"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// The body is found block by block. A block is a run of lines in one size, each close under the
// last. It is running text if it has the usual size and reads as prose. The lines of figures,
// tables and formulas do not, and a paragraph goes on past them as if they were not there.

var (
	bullet = lazy.Pattern(`^(?:[•◦▪‣∙·∗*–-]|\d{1,2}[.)]) `)
	// notes matches what a first page says beside its text.
	notes = lazy.Pattern(`(?i)^(?:(?:additional )?key ?words|index terms|pacs |ccs concepts|jel |acm reference format|©|permission to make)`)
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
	isText := !isHeading && !list.Caption().MatchString(lines[0].text)
	for i := 1; i < len(lines); i++ {
		l, above := lines[i], lines[i-1]
		switch {
		case !m.isUnder(l, above):
			return i
		case isHeading && (l.name != above.name || list.HeadingNumber().MatchString(l.text) && m.isHeading(l)):
			return i
		case !m.isFull(above) && (list.Caption().MatchString(l.text) || notes().MatchString(l.text)):
			return i
		case isText && endsSentence(above) && l.bold && m.isHeading(l):
			return i
		}
	}
	return len(lines)
}

// read takes in a block, which may be a note, a caption, a heading, footnotes or running text.
func (r *bodyReader) read(block []line) {
	const longestHeading = 3 // lines
	first := block[0]
	isHeading := r.isHeading(first) && len(block) <= longestHeading && !r.breaksOff(first)
	isRestOfNote := r.note == noteFollows || r.note == noteEnded && list.StartsInLowerCase(first.text)
	r.note = noNote
	if notes().MatchString(first.text) || isRestOfNote && !isHeading {
		r.note = noteEnded
		if isHeading && len(block) == 1 {
			r.note = noteFollows
		}
		return
	}
	if list.Caption().MatchString(first.text) && !r.breaksOff(first) {
		r.dropDoubtfulHeading()
		return
	}
	if isHeading {
		isLabel := first.size < r.size && !list.HeadingNumber().MatchString(first.text) // perhaps a figure's
		if !isLabel || !list.HeadingNumber().MatchString(r.heading) {
			r.heading = list.Join(listed(block), nil)
		}
		return
	}
	text := r.runningText(block)
	isFootnote := first.size < r.size && !isSameSize(first.size, r.size) && footnoteMark().MatchString(first.marked)
	opensSection := r.heading != "" && len(text) > 1 && r.isFull(text[0])
	switch {
	case len(text) == 0:
		r.dropDoubtfulHeading()
	case isFootnote:
		r.addFootnotes(block)
	case isSameSize(first.size, r.size), isSameSize(first.size, r.sectionSize), opensSection:
		for _, l := range text {
			r.add(l)
		}
	}
}

// dropDoubtfulHeading forgets a heading without a number that has no prose under it. It is a table's or a figure's.
func (r *bodyReader) dropDoubtfulHeading() {
	if !list.HeadingNumber().MatchString(r.heading) {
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
	if r.isTable(block) {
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

// isTable reports whether a third of a block's lines are rows, or all are as narrow as a cell's.
func (m measure) isTable(block []line) bool {
	rows, narrow := 0, 0
	for _, l := range block {
		if isRow(l) {
			rows++
		}
		if l.right-l.left <= m.width/2 && !bullet().MatchString(l.text) {
			narrow++
		}
	}
	return rows > 1 && 3*rows >= len(block) || narrow > 1 && narrow == len(block)
}

// goesOn reports whether a line belongs with the running text just above it. A formula is indented further.
func (r *bodyReader) goesOn(l, above line) bool {
	const deepestIndent = 3 // ems
	if l.left > above.left+deepestIndent*l.size || isRow(l) && !isProse(l.text) {
		return false
	}
	return r.runsOn(above) || l.name == r.name && !isRow(l) && (r.isFull(above) || isWords(l.text))
}

// goesOnInNextColumn reports whether a line that is not under the open paragraph may be the rest of it.
func (r *bodyReader) goesOnInNextColumn(l line) bool {
	isHigher := l.baseline > r.last.baseline
	return r.runsOn(r.last) && isHigher && !isRow(l) && (r.isFull(l) || endsSentence(l))
}

// opensText reports whether a line is running text by itself. A short one must end a sentence,
// or start at the margin, as "where" does after a formula.
func (r *bodyReader) opensText(l line) bool {
	if isRow(l) || isCode(l) && l.name != r.name {
		return false
	}
	isWhole := endsSentence(l) && !strings.HasSuffix(l.text, "..") || bullet().MatchString(l.text)
	isText := isProse(l.text) || isWords(l.text) && !mathsFont().MatchString(l.name)
	if isText && r.isFull(l) || isProse(l.text) && isWhole {
		return true
	}
	if l.name != r.name {
		return false
	}
	isAtMargin := math.Abs(l.left-r.last.left) < 2*l.size
	isUnder := l.page == r.last.page && l.baseline < r.last.baseline
	if !isWords(l.text) {
		return isAtMargin && endsSentence(l)
	}
	return isAtMargin && (isWhole || isUnder && (isProse(l.text) || list.StartsInLowerCase(l.text)))
}

// add puts a line of running text into its paragraph.
func (r *bodyReader) add(l line) {
	hasEnded := r.last.text == "" || endsSentence(r.last) && !strings.HasSuffix(r.last.text, "al.")
	isNew := r.startsParagraph(l, hasEnded)
	text := plain(l.marked)
	if rest, found := withoutLead(text, l.lead); found && (isNew || hasEnded) {
		text, isNew = rest, true
		if subsectionNumber().MatchString(l.lead) {
			r.heading = l.lead
		}
	}
	// What stands in the middle of a sentence is no heading, unless it has a number.
	interrupts := !hasEnded && list.StartsInLowerCase(l.text) && !list.HeadingNumber().MatchString(r.heading)
	if r.heading != "" && !interrupts {
		r.section = strings.TrimRight(list.HeadingNumber().ReplaceAllString(r.heading, ""), ".:*∗")
		r.sectionSize = l.size
		isNew = true
	}
	r.heading = ""
	if isNew {
		r.endParagraph()
		r.paragraphs = append(r.paragraphs, list.Paragraph{Section: r.section, From: l.index})
		text = bullet().ReplaceAllString(text, "")
	}
	open := &r.paragraphs[len(r.paragraphs)-1]
	open.Lines = append(open.Lines, list.Line{Number: l.page, Text: text})
	r.last = l
}

// startsParagraph reports whether a line does, given whether the sentence before it has ended.
func (r *bodyReader) startsParagraph(l line, hasEnded bool) bool {
	first, _ := utf8.DecodeRuneInString(l.text)
	switch {
	case r.last.text == "":
		return true
	case bullet().MatchString(l.text):
		return hasEnded || !r.isFull(r.last)
	case unicode.IsUpper(first):
		return !r.isFull(r.last) || hasEnded && !r.isUnder(l, r.last)
	}
	return false
}

var subsectionNumber = lazy.Pattern(`^(?:\d+|[A-H])(?:\.\d+)+\.? `)

// withoutLead returns a line's text without its bold lead, if that is a heading which is run in.
// The name of a theorem stays if a bracket follows, which may cite.
func withoutLead(text, lead string) (rest string, found bool) {
	rest, found = strings.CutPrefix(text, lead+" ")
	return rest, found && !list.StartsInLowerCase(rest) && !strings.ContainsAny(lead+rest[:1], "([")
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

var footnoteMark = lazy.Pattern(`^(?:⸢\d{1,3}⸣|\d{1,3}\.?[ \t])\s*`)

func (r *bodyReader) addFootnotes(block []line) {
	if r.section == "" { // they are the authors' addresses
		return
	}
	for i, l := range block {
		if i == 0 || strings.HasPrefix(l.marked, raisedStart) {
			r.footnotes = append(r.footnotes, list.Paragraph{Section: r.section})
			l.marked = footnoteMark().ReplaceAllString(l.marked, "")
		}
		note := &r.footnotes[len(r.footnotes)-1]
		note.Lines = append(note.Lines, list.Line{Number: l.page, Text: plain(l.marked)})
	}
}

// plain returns a line's marked text as a reader would type it.
func plain(marked string) string {
	text := raisedText().ReplaceAllStringFunc(marked, func(raised string) string {
		return marker.Raise(strings.Trim(raised, " "+raisedStart+raisedEnd))
	})
	return strings.Join(strings.Fields(text), " ")
}
