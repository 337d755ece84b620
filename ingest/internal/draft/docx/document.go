package docx

import (
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/office"
)

// A document is the text of a Word file as it would be with all tracked changes accepted.
type document struct {
	body, notes          []paragraph // those that have text
	fields               []field     // of the body, then of the footnotes and the endnotes
	statedTitle, creator string      // in the file's properties
}

// A paragraph is its text, and what may mark it as a heading.
type paragraph struct {
	number  int // from 1, through the body and the notes
	text    string
	runs    []run
	note    string // the name of the note that it is in
	style   style
	inTable bool
	bold    bool // all of it, apart from its style
}

type style struct {
	name  string // in lower case; Word stores the built-in ones in English
	level int    // in the outline, from 1; zero if it is not a heading
}

// A field is an instruction to Word or to an add-in, or the tag of a content control.
type field struct {
	paragraph   int
	outermost   int // the number of the outermost field around it, or else its own
	instruction []byte
	data        string // in base64; EndNote keeps here what is too long for the instruction
}

func readDocument(file *office.File) (*document, error) {
	styles, err := readStyles(file)
	if err != nil {
		return nil, err
	}
	r := textReader{styles: styles}
	visitor := office.Visitor{Enter: r.enter, Leave: r.leave}
	if err := file.Walk("word/document.xml", visitor); err != nil {
		return nil, err
	}
	bodyLength := len(r.paragraphs)
	for _, part := range [...]string{"word/footnotes.xml", "word/endnotes.xml"} {
		if err := file.Walk(part, visitor); err != nil {
			return nil, err
		}
	}
	doc := &document{body: r.paragraphs[:bodyLength], notes: r.paragraphs[bodyLength:], fields: r.fields}
	err = file.Walk("docProps/core.xml", office.Visitor{Leave: func(e *office.Element) error {
		switch e.Name {
		case "title":
			doc.statedTitle = strings.TrimSpace(e.Text())
		case "creator":
			doc.creator = e.Text()
		}
		return nil
	}})
	return doc, err
}

// readStyles returns the styles by their ids.
func readStyles(file *office.File) (map[string]style, error) {
	styles := map[string]style{}
	var current style
	err := file.Walk("word/styles.xml", office.Visitor{Leave: func(e *office.Element) error {
		switch e.Name {
		case "name":
			current = namedStyle(e.Attr("val"))
		case "basedOn":
			current.level = max(current.level, styles[e.Attr("val")].level)
		case "outlineLvl":
			current.level = outlineLevel(e)
		case "style":
			styles[e.Attr("styleId")] = current
			current = style{}
		}
		return nil
	}})
	return styles, err
}

func namedStyle(name string) style {
	s := style{name: strings.ToLower(name)}
	if number, ok := strings.CutPrefix(s.name, "heading"); ok {
		s.level, _ = strconv.Atoi(strings.TrimSpace(number))
	}
	return s
}

func outlineLevel(e *office.Element) int {
	const bodyText = 9 // the levels of headings are 0 to 8
	level, err := strconv.Atoi(e.Attr("val"))
	if err != nil || level >= bodyText {
		return 0
	}
	return level + 1
}

// A textReader collects paragraphs and fields from the elements of a part.
type textReader struct {
	styles     map[string]style
	paragraphs []paragraph
	fields     []field

	number     int // of the current paragraph
	current    paragraph
	runs       runWriter // of the current paragraph
	kind       runKind   // of the current run
	inFormula  bool
	note       string
	boldRun    bool
	tableDepth int
	openFields []field
	outermost  int    // counts the fields that lie in no other
	inControl  bool   // the last of openFields is a content control
	controlTag string // of a content control that has shown no text so far
}

func (r *textReader) enter(e *office.Element) error {
	switch e.Name {
	case "del", "moveFrom", "pPrChange", "rPrChange": // what tracked changes have replaced
		return office.ErrSkip
	case "Fallback": // a second copy of a text box
		return office.ErrSkip
	case "p":
		r.endParagraph() // the one around a text box
		r.number++
	case "tbl":
		r.tableDepth++
	case "r":
		r.boldRun, r.kind = false, plain
	case "footnote", "endnote":
		r.note = e.Name + " " + e.Attr("id")
	case "oMathPara":
		r.write(" … ")
		return office.ErrSkip
	case "oMath":
		r.inFormula = true
	case "fldSimple":
		return r.openField(field{instruction: []byte(e.Attr("instr"))})
	case "fldChar":
		return r.fieldMark(e.Attr("fldCharType"))
	}
	return nil
}

func (r *textReader) leave(e *office.Element) error {
	switch e.Name {
	case "p":
		r.endParagraph()
	case "tbl":
		r.tableDepth--
	case "pStyle":
		r.setStyle(e.Attr("val"))
	case "outlineLvl":
		r.current.style.level = outlineLevel(e)
	case "b":
		r.boldRun = e.Attr("val") != "0" && e.Attr("val") != "false"
	case "t":
		r.write(e.Text())
	case "noBreakHyphen":
		r.addRun("-")
	case "tab":
		r.addRun(" ")
	case "br", "cr":
		r.addRun("\n")
	case "vertAlign":
		if e.Attr("val") == "superscript" {
			r.kind = raised
		}
	case "oMath":
		r.inFormula = false
	case "footnoteReference", "endnoteReference":
		r.runs.write(run{text: strings.TrimSuffix(e.Name, "Reference") + " " + e.Attr("id"), kind: noteMark})
	case "tag":
		if strings.HasPrefix(e.Attr("val"), mendeleyCite) {
			r.controlTag = e.Attr("val")
		}
	case "sdt":
		if r.inControl {
			r.closeField()
		}
		r.controlTag, r.inControl = "", false
	case "fldSimple":
		r.closeField()
	case "instrText", "fldData":
		r.extendField(e)
	}
	return nil
}

func (r *textReader) setStyle(id string) {
	s, defined := r.styles[id]
	if !defined {
		s = namedStyle(id)
	}
	r.current.style = s
}

func (r *textReader) write(text string) {
	if strings.TrimSpace(text) != "" && !r.boldRun {
		r.current.bold = false
	}
	// Deleting a control under tracked changes removes its text, but not its tag.
	if r.controlTag != "" {
		r.inControl = r.openField(field{instruction: []byte(r.controlTag)}) == nil
		r.controlTag = ""
	}
	r.addRun(text)
}

func (r *textReader) addRun(text string) {
	next := run{text: text, kind: r.kind}
	if r.inFormula {
		next.kind = formula
	}
	if len(r.openFields) > 0 {
		next.field = r.outermost
	}
	r.runs.write(next)
}

func (r *textReader) endParagraph() {
	p := r.current
	p.number = r.number
	p.runs = r.runs.runs
	p.text = textOf(p.runs)
	p.note = r.note
	p.inTable = r.tableDepth > 0
	if p.text != "" {
		r.paragraphs = append(r.paragraphs, p)
	}
	r.current = paragraph{bold: true}
	r.runs = runWriter{}
}

// fieldMark takes the start or the end of a field. Fields nest, and may span paragraphs.
func (r *textReader) fieldMark(kind string) error {
	switch kind {
	case "begin":
		return r.openField(field{})
	case "end":
		r.closeField()
	}
	return nil
}

func (r *textReader) openField(f field) error {
	if len(r.openFields) > format.MaxDepth {
		return format.ErrTooDeep
	}
	if len(r.openFields) == 0 {
		r.outermost++
	}
	f.outermost = r.outermost
	r.openFields = append(r.openFields, f)
	return nil
}

func (r *textReader) closeField() {
	if last := len(r.openFields) - 1; last >= 0 {
		r.openFields[last].paragraph = max(r.number, 1)
		r.fields = append(r.fields, r.openFields[last])
		r.openFields = r.openFields[:last]
	}
}

func (r *textReader) extendField(e *office.Element) {
	if len(r.openFields) == 0 {
		return
	}
	f := &r.openFields[len(r.openFields)-1]
	if e.Name == "fldData" {
		f.data = e.Text()
		return
	}
	f.instruction = append(f.instruction, e.Text()...)
}
