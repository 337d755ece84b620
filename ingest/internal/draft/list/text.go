package list

import (
	"strings"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/internal/draft/prose"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
)

var (
	// frontField matches a line of front matter, with its name in group 1 and its value in group 2.
	frontField = lazy.Pattern(`^(?i:(title|authors?|by|date|keywords|tags|output|format|lang)): *["'\[]?(.*?)["'\]]?$`)
	yamlKey    = lazy.Pattern(`^[a-z][\w-]*:(?: |$)`)
	// AbstractLead matches the word that opens an abstract, with the mark after it.
	AbstractLead = lazy.Pattern(`^(?:A ?(?:bstract|BSTRACT)|Summary|SUMMARY)(?:\s*[.:—–]\s*|\s+|$)`)
	// HeadingNumber matches "3", "3.1.", "A.2", "IV." and "Chapter 2" in front of a heading.
	HeadingNumber = lazy.Pattern(`^(?:(?:Chapter |Appendix )?(?:\d{1,2}|[A-H])(?:\.\d{1,2})*[.:]?|[IVX]{1,5}\.)(?: |$)`)
	// Caption matches the start of one. A sentence about a figure goes on in lower case.
	Caption = lazy.Pattern(`^(?i:(?:supplementary |extended data )?(?:fig(?:ure|ura)?|tab(?:le|elle|la|leau)?|abb(?:ildung)?|algorithm|listing|scheme)\.?) ?` +
		`(?:[A-Z]?\.?\d+(?:\.\d+)*|[IVX]+)(?: ?[:|—–]|\.? \p{Lu}|\.?$)`)

	// noSentence matches a line of Markdown that is a table's row, a picture, a formula, a link's target or HTML.
	noSentence = lazy.Pattern(`^(?:\||!\[|\$\$|\[[^\]^]+\]: |<)`)
	// itemMark matches what starts an item, a quotation or a footnote.
	itemMark = lazy.Pattern(`^(?:[-*+•] |\d{1,2}[.)] |\[\^[^\]]+\]: )`)
	// inlineMarkup matches a link, with its text in group 1, and the marks of emphasis and code.
	inlineMarkup = lazy.Pattern("\\[([^\\[\\]]*)\\]\\([^()\\s]*\\)|\\*\\*|`|^> ?|\\B\\*\\b|\\b\\*\\B")
)

const abstractSection = "Abstract"

// A textReader collects the title, the authors and the paragraphs of a typed text.
type textReader struct {
	own        record.Record
	paragraphs []Paragraph
	section    string
	width      int  // of a full line
	isOpen     bool // the last paragraph may go on
	inFence    bool // within code or a displayed formula
	inCaption  bool
	inField    bool // within the abstract of a front matter
}

// textDraft returns the draft that some of the lines are the text of. Its Own is nil if they say nothing.
func textDraft(all []Line, isText []bool, lists []List) Draft {
	r := textReader{width: usualWidth(all)}
	for i, line := range all {
		if !isText[i] {
			r.isOpen = r.isOpen && !line.Heading && pageNumber().MatchString(line.Text)
			if line.Heading {
				r.heading(line)
			}
			continue
		}
		next := Line{Gap: true}
		if i+1 < len(all) {
			next = all[i+1]
		}
		r.read(line, next, i)
	}
	draft := Draft{Lists: lists, Body: r.paragraphs}
	r.own.Abstract = abstractOf(r.paragraphs)
	if r.own.Title != "" || len(r.paragraphs) > 0 {
		draft.Own = &r.own
	}
	return draft
}

func (r *textReader) read(line, next Line, index int) {
	isFence := strings.HasPrefix(line.Text, "```") || line.Text == "$$"
	r.inFence = r.inFence != isFence
	if isFence || r.inFence || noSentence().MatchString(line.Text) {
		return
	}
	line.Text = strings.TrimSpace(inlineMarkup().ReplaceAllString(line.Text, "$1"))
	if r.inField && (line.Gap || yamlKey().MatchString(line.Text)) {
		r.section, r.isOpen, r.inField = "", false, false
	}
	if value, found := strings.CutPrefix(line.Text, "abstract:"); found && r.section == "" {
		r.section, r.inField = abstractSection, true
		line.Text = strings.Trim(value, ` |>-"`)
	}
	if r.inField {
		r.add(line, index, !r.isOpen)
		return
	}
	isFront := r.section == "" && (len(r.paragraphs) == 0 || !r.isOpen && !line.Gap)
	last := r.lastLine()
	goesOn := !line.Gap || breaksOff(last, line.Text) && StartsInLowerCase(line.Text) // as after the end of a page
	startsAfresh := !r.isOpen || !goesOn || endsSentence(last)
	r.inCaption = r.inCaption && !line.Gap || startsAfresh && Caption().MatchString(line.Text)
	switch {
	case r.inCaption:
		r.inCaption = !endsSentence(line.Text)
	case isFront && !line.Heading && r.readFront(line, next):
	case line.Heading, startsAfresh && r.isHeading(line, next, isFront):
		r.heading(line)
	default:
		r.add(line, index, !r.isOpen || line.Gap && startsAfresh)
	}
}

func (r *textReader) lastLine() string {
	if len(r.paragraphs) == 0 {
		return ""
	}
	lines := r.paragraphs[len(r.paragraphs)-1].Lines
	return lines[len(lines)-1].Text
}

// readFront takes a line before the first section, and reports whether it is a field, a date, a
// byline or the rest of the title.
func (r *textReader) readFront(line, next Line) bool {
	if field := frontField().FindStringSubmatch(line.Text); field != nil {
		switch strings.ToLower(field[1]) {
		case "title":
			r.own.Title = field[2]
		case "author", "authors", "by":
			r.addAuthors(field[2])
		}
		return true
	}
	switch {
	case r.own.Title == "", !isTitleLike(line.Text):
		return false
	case r.own.Authors == nil && r.addAuthors(line.Text):
		return true
	case next.Gap && isTitleCase(line.Text) && isDated(line.Text):
		return true
	case r.own.Authors == nil && r.goesOnWithTitle(line):
		r.own.Title += " " + line.Text
		return true
	}
	return false
}

// goesOnWithTitle reports whether a line is the short rest of a title that filled the line above.
func (r *textReader) goesOnWithTitle(line Line) bool {
	const shortestFull = 45 // bytes
	isRest := len(r.own.Title) >= shortestFull && len(line.Text) < len(r.own.Title) && isTitleCase(line.Text)
	isHeading := AbstractLead().MatchString(line.Text) || HeadingNumber().MatchString(line.Text) || usualHeading().MatchString(line.Text)
	return isRest && !line.Gap && !isHeading
}

// addAuthors takes the names in a line, and reports whether it has any. A heading such as
// "Related Work" would pass for one.
func (r *textReader) addAuthors(text string) bool {
	if usualHeading().MatchString(text) || !isTitleCase(text) {
		return false
	}
	r.own.Authors = prose.Byline(text)
	return r.own.Authors != nil
}

var usualHeading = lazy.Pattern(`(?i)\b(?:work|summary|review|statement|introduction|background|overview|notes?|draft|proposal|questions?)\b`)

// isHeading reports whether a line without markup is a heading or the title: it is no
// sentence, and none goes on from it.
func (r *textReader) isHeading(line, next Line, isFront bool) bool {
	const mostWords, mostInTitle = 10, 25
	words := strings.Count(line.Text, " ") + 1
	if !isTitleLike(line.Text) || words > mostInTitle || !next.Gap && StartsInLowerCase(next.Text) {
		return false
	}
	if isFront && r.own.Title == "" {
		return next.Gap || isTitleCase(line.Text) || isShort(line, r.width) || len(line.Text) < narrowestText
	}
	isNumbered := HeadingNumber().MatchString(line.Text)
	isItem := itemMark().MatchString(line.Text) && (!isNumbered || itemMark().MatchString(next.Text) || !line.Gap && !endsSentence(r.lastLine()))
	return words <= mostWords && !isItem && (next.Gap && line.Gap || isShort(line, r.width))
}

// isTitleLike reports whether a line starts as a title does, and has no mark at its end.
func isTitleLike(text string) bool {
	last, _ := utf8.DecodeLastRuneInString(text)
	return hasWord(text) && !StartsInLowerCase(text) && !strings.ContainsRune(".!:;,。-", last)
}

// heading starts a section. The first is the title, unless it is that of a usual section.
func (r *textReader) heading(line Line) {
	title, _ := headingOf(line)
	title = strings.Trim(title, "*_")
	bare := title
	if !strings.HasPrefix(title, "A ") { // which is more often a word
		bare = HeadingNumber().ReplaceAllString(title, "")
	}
	isSection := bare != title || AbstractLead().FindString(title) == title || IsHeading(title) || strings.EqualFold(title, "introduction")
	if r.own.Title == "" && r.section == "" && len(r.paragraphs) == 0 && !isSection {
		r.own.Title = title
	} else {
		r.section = bare
	}
	r.isOpen = false
}

func (r *textReader) add(line Line, index int, isNew bool) {
	section := r.section
	lead := AbstractLead().FindString(line.Text)
	if isNew && strings.ContainsAny(lead, ".:—–") {
		section, line.Text = abstractSection, line.Text[len(lead):]
	}
	if line.Text == "" {
		r.section = section
		return
	}
	if mark := itemMark().FindString(line.Text); mark != "" && (isNew || !breaksOff(r.lastLine(), line.Text) || endsInColon(r.lastLine())) {
		line.Text, isNew = line.Text[len(mark):], true
	}
	if isNew {
		r.paragraphs = append(r.paragraphs, Paragraph{Section: section, From: index})
	}
	open := &r.paragraphs[len(r.paragraphs)-1]
	open.Lines = append(open.Lines, line)
	r.isOpen = true
}

// abstractOf returns the start of the section "Abstract", if there is one.
func abstractOf(paragraphs []Paragraph) string {
	const mostWords = 250
	var abstract []Line
	for _, p := range paragraphs {
		if strings.EqualFold(p.Section, abstractSection) {
			abstract = append(abstract, p.Lines...)
		}
	}
	words := strings.Fields(Join(abstract, abstract))
	return strings.Join(words[:min(len(words), mostWords)], " ")
}
