package xlsx

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/office"
)

// maxColumns is the width of Excel's grid.
const maxColumns = 1 << 14

// rows calls yield with the number and the trimmed cells of each row that is not empty,
// up to the last cell that is not.
func (b *workbook) rows(s sheet, yield func(row int, cells []string) error) error {
	var (
		row, column int // of the latest that ended, from 1
		cells       []string
		value       strings.Builder
	)
	return b.file.Walk(s.part, office.Visitor{Leave: func(e *office.Element) error {
		switch {
		case e.Name == "v" || isText(e):
			value.WriteString(e.Text())
		case e.Name == "c":
			column = max(column+1, columnNumber(e.Attr("r")))
			text := strings.TrimSpace(b.cellText(e, value.String()))
			value.Reset()
			if text == "" {
				return nil
			}
			if column > maxColumns {
				return fmt.Errorf("sheet %.40q: row %d has more than %d columns", s.name, row+1, maxColumns)
			}
			gap := make([]string, column-1-len(cells))
			cells = append(append(cells, gap...), text)
			return b.file.Spend(uint64(len(gap) + len(text)))
		case e.Name == "row":
			stated, _ := strconv.ParseInt(e.Attr("r"), 10, 32)
			row = max(row+1, int(stated))
			complete := cells
			cells = nil
			column = 0
			if complete != nil {
				return yield(row, complete)
			}
		}
		return nil
	}})
}

// columnNumber returns 28 for the cell "AB7", and 0 if the reference is left out.
func columnNumber(reference string) int {
	number := 0
	for _, c := range reference {
		if c < 'A' || c > 'Z' || number > maxColumns {
			break
		}
		number = number*26 + int(c-'A') + 1
	}
	return number
}

// cellText returns what a cell with that stored value shows.
func (b *workbook) cellText(cell *office.Element, value string) string {
	switch cell.Attr("t") {
	case "s":
		return lookUp(b.texts, value)
	case "b":
		return strconv.FormatBool(value == "1")
	case "e": // such as #N/A
		return ""
	case "", "n":
		return b.numberText(value, lookUp(b.dateLayouts, cell.Attr("s")))
	}
	return unescape(value)
}

func lookUp(table []string, index string) string {
	i, err := strconv.Atoi(index)
	if err != nil || i < 0 || i >= len(table) {
		return ""
	}
	return table[i]
}

// numberText writes a number in full, or as a date if it has a layout.
func (b *workbook) numberText(value, layout string) string {
	const (
		shownDigits = 15      // Excel stores 1209.5809 as 1209.5808999999999
		lastDay     = 2958465 // 9999-12-31
	)
	number, err := strconv.ParseFloat(value, 64)
	if err != nil {
		return value
	}
	if layout != "" && number >= 0 && number <= lastDay {
		epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
		if b.from1904 {
			epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
		}
		return epoch.AddDate(0, 0, int(number)).Format(layout)
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'g', shownDigits, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// A date is written with the parts that its cell shows, in an order that is not ambiguous.
const (
	wholeDate    = time.DateOnly
	yearAndMonth = "2006-01"
	yearAlone    = "2006"
	dayAndMonth  = "2 Jan"
)

// formatLiteral matches the text, colours and locales in a number format.
var formatLiteral = lazy.Pattern(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

// dateLayout returns the layout for a number format such as "mmm-yy", or "" if it shows no date.
func dateLayout(code string) string {
	code = strings.ToLower(formatLiteral().ReplaceAllLiteralString(code, ""))
	year, month, day := strings.Contains(code, "y"), strings.Contains(code, "m"), strings.Contains(code, "d")
	switch {
	case year && day:
		return wholeDate
	case year && month:
		return yearAndMonth
	case year:
		return yearAlone
	case day:
		return dayAndMonth
	}
	return ""
}
