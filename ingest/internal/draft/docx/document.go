package docx

import (
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/office"
)

// A document is the text of a Word file as it would be with all tracked changes accepted.
type document struct {
	body, notes []paragraph // those that have text
	fields      []field     // of the body, then of the footnotes and the endnotes
	statedTitle string      // in the file's properties
}

// A paragraph is its text, and what may mark it as a heading.
type paragraph struct {
	number  int // from 1, through the body and the notes
	text    string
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
		if e.Name == "title" {
			doc.statedTitle = strings.TrimSpace(e.Text())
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
	text       strings.Builder // of the current paragraph
	boldRun    bool
	tableDepth int
	openFields []field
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
		r.boldRun = false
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
		r.text.WriteByte('-')
	case "tab":
		r.text.WriteByte(' ')
	case "br", "cr":
		r.text.WriteByte('\n')
	case "tag":
		r.controlTag = e.Attr("val")
	case "sdt":
		r.controlTag = ""
	case "fldSimple":
		r.addField(field{instruction: []byte(e.Attr("instr"))})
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
	r.text.WriteString(text)
	// Deleting a control under tracked changes removes its text, but not its tag.
	if r.controlTag != "" {
		r.addField(field{instruction: []byte(r.controlTag)})
		r.controlTag = ""
	}
}

func (r *textReader) endParagraph() {
	p := r.current
	p.number = r.number
	p.text = strings.TrimSpace(r.text.String())
	p.inTable = r.tableDepth > 0
	if p.text != "" {
		r.paragraphs = append(r.paragraphs, p)
	}
	r.current = paragraph{bold: true}
	r.text.Reset()
}

// fieldMark takes the start or the end of a field. Fields nest, and may span paragraphs.
func (r *textReader) fieldMark(kind string) error {
	last := len(r.openFields) - 1
	switch {
	case kind == "begin" && last >= format.MaxDepth:
		return format.ErrTooDeep
	case kind == "begin":
		r.openFields = append(r.openFields, field{})
	case kind == "end" && last >= 0:
		r.addField(r.openFields[last])
		r.openFields = r.openFields[:last]
	}
	return nil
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

func (r *textReader) addField(f field) {
	f.paragraph = max(r.number, 1)
	r.fields = append(r.fields, f)
}
