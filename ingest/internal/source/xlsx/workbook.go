package xlsx

import (
	"errors"
	"fmt"
	"path"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/office"
)

// A workbook holds what is needed to read the cells of its sheets.
type workbook struct {
	file         *office.File
	sheets       []sheet // the visible ones; at least one
	hiddenSheets int
	texts        []string // the shared strings, which cells name by index
	dateLayouts  []string // of each cell style, for package time; empty if it shows no date
	from1904     bool     // whether days are counted from 1904, as on old Macs
}

type sheet struct{ name, part string }

func openWorkbook(file *office.File) (*workbook, error) {
	b := &workbook{file: file}
	for _, read := range [...]func() error{b.readSheets, b.readTexts, b.readStyles} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	if len(b.sheets) == 0 {
		return nil, errors.New("this is an Excel workbook without a visible sheet")
	}
	return b, nil
}

func (b *workbook) readSheets() error {
	parts := map[string]string{} // by the id of their relationship
	err := b.file.Walk("xl/_rels/workbook.xml.rels", office.Visitor{Enter: func(e *office.Element) error {
		target, absolute := strings.CutPrefix(e.Attr("Target"), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		parts[e.Attr("Id")] = target
		return nil
	}})
	if err != nil {
		return err
	}
	return b.file.Walk("xl/workbook.xml", office.Visitor{Enter: func(e *office.Element) error {
		switch {
		case e.Name == "workbookPr" && e.Parent.Name == "workbook":
			b.from1904, _ = strconv.ParseBool(e.Attr("date1904"))
		case e.Name != "sheet":
		case e.Attr("state") == "hidden" || e.Attr("state") == "veryHidden":
			b.hiddenSheets++
		case !b.file.Has(parts[e.Attr("id")]):
			return fmt.Errorf("the workbook is damaged: sheet %.40q is missing", e.Attr("name"))
		default:
			b.sheets = append(b.sheets, sheet{e.Attr("name"), parts[e.Attr("id")]})
		}
		return nil
	}})
}

func (b *workbook) readTexts() error {
	var text strings.Builder
	return b.file.Walk("xl/sharedStrings.xml", office.Visitor{Leave: func(e *office.Element) error {
		switch {
		case isText(e):
			text.WriteString(e.Text())
		case e.Name == "si":
			b.texts = append(b.texts, unescape(text.String()))
			text.Reset()
		}
		return nil
	}})
}

// isText reports whether e is a run of a cell's text, and not a hint of how to say it.
func isText(e *office.Element) bool { return e.Name == "t" && e.Parent.Name != "rPh" }

var escapedCharacter = lazy.Pattern(`_x[0-9A-Fa-f]{4}_`)

// unescape resolves the _x000D_ by which Excel writes what XML cannot hold.
func unescape(text string) string {
	return escapedCharacter().ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(strings.Trim(escape, "_x"), 16, 16)
		return string(rune(code))
	})
}

func (b *workbook) readStyles() error {
	// By the id of the number format. These are built in, and a workbook may add more.
	layouts := map[string]string{"16": dayAndMonth, "17": yearAndMonth}
	for id := range strings.FieldsSeq("14 15 22 27 28 29 30 31 36 50 51 54 57 58") {
		layouts[id] = wholeDate
	}
	return b.file.Walk("xl/styles.xml", office.Visitor{Enter: func(e *office.Element) error {
		switch e.Parent.Name {
		case "numFmts":
			layouts[e.Attr("numFmtId")] = dateLayout(e.Attr("formatCode"))
		case "cellXfs":
			b.dateLayouts = append(b.dateLayouts, layouts[e.Attr("numFmtId")])
		}
		return nil
	}})
}
