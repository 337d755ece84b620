// Package csvscan streams the rows of a table as spreadsheets and databases
// export it. It finds the separator and the header by itself.
//
// encoding/csv cannot serve: after a stray quote it has consumed the lines that
// follow, perhaps the whole file, and cannot give them back.
package csvscan

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// MaxPreamble is how many lines of titles and notes may stand above the header.
const MaxPreamble = 30

// ErrNoHeader means that no line near the top is accepted as the header.
var ErrNoHeader = errors.New("no header row")

// A Table is a file whose header has been read.
type Table struct {
	// Columns holds the header's cells as Name returns them.
	Columns []string
	// Headings holds them as they are written.
	Headings []string
	// Plausible, if set, reports whether cells look like a row of data. It tells a
	// stray quote from one that opens a cell of several lines.
	Plausible func(cells []string) bool
	// Realign, if set, puts the cells of a row under their columns, for an exporter that
	// is known to write more or fewer than its header has.
	Realign func(cells []string) []string

	lines     lines
	separator byte
}

// Name reduces a header cell to lower-case letters and digits, so that
// "Publication Year" equals "publication_year". Initials stay as they are: "T.I." is not the column TI.
func Name(cell string) string {
	if initials().MatchString(cell) {
		return cell
	}
	return strings.Map(func(c rune) rune {
		if unicode.IsSpace(c) || strings.ContainsRune("_-./()#*'\uFEFF", c) {
			return -1
		}
		return unicode.ToLower(c)
	}, cell)
}

var initials = lazy.Pattern(`^\s*\p{Lu}\.[ -]?\p{Lu}\.?\s*$`)

// Names returns the Name of each cell of a header.
func Names(headings []string) []string {
	columns := make([]string, len(headings))
	for i, heading := range headings {
		columns[i] = Name(heading)
	}
	return columns
}

// Open reads up to the header: the first line whose columns isHeader accepts,
// under any of the usual separators. top says that no text stands above it.
func Open(in io.Reader, isHeader func(columns []string, top bool) bool) (*Table, error) {
	t := &Table{lines: newLines(in)}
	separators := ",\t;|"
	top := true
	for seen := 0; seen < MaxPreamble; {
		line, ok := t.lines.peek(0)
		if !ok {
			break
		}
		t.lines.consume(1)
		text := strings.TrimSpace(strings.Trim(line.text, `"`))
		if strings.Trim(text, ",\t;|\" ") == "" {
			continue
		}
		seen++
		if len(line.text) > len("sep=") && strings.HasPrefix(strings.ToLower(text), "sep=") { // Excel's hint
			separators = strings.TrimLeft(line.text, `" `)[len("sep="):]
			separators = (separators + ",")[:1]
			continue
		}
		for _, separator := range []byte(separators) {
			headings, _ := splitLine(line.text, separator, strict)
			columns := Names(headings)
			if len(columns) > len(t.Columns) && isHeader(columns, top) {
				t.Columns, t.Headings, t.separator = columns, headings, separator
			}
		}
		if t.Columns != nil {
			return t, nil
		}
		top = false
	}
	if t.lines.err != nil {
		return nil, t.lines.err
	}
	return nil, ErrNoHeader
}

// Detect reports whether Open would find a header in head, and head is no other
// kind of text that merely holds such a line.
func Detect(head []byte, isHeader func(columns []string, top bool) bool) bool {
	head = bytes.TrimSpace(head)
	if len(head) == 0 || bytes.ContainsAny(head[:1], `{[<@\`) {
		return false
	}
	_, err := Open(bytes.NewReader(head), isHeader)
	return err == nil
}

// Rows calls row with the trimmed cells of each row of data, one for each column;
// they last for the call. A row that cannot be read goes to damaged, with the
// cells before the fault. Empty rows, repeats of the header and a Markdown
// fence are passed over.
func (t *Table) Rows(row func(line int, cells []string) error, damaged func(line int, cells []string, cause error) error) error {
	width := len(t.Columns)
	for width > 1 && t.Columns[width-1] == "" {
		width--
	}
	sawFull, sawShort := false, false
	for {
		if _, ok := t.lines.peek(0); !ok {
			return t.lines.err
		}
		line := t.lines.number
		cells, ended, err := t.nextRow()
		switch {
		case t.lines.err != nil && !ended:
			return t.lines.err
		case errors.Is(err, errCutShort):
			return fmt.Errorf("line %d: %w", line, err)
		case err != nil:
			err = damaged(line, cells, err)
		case filled(cells) == 0, t.isHeader(cells), filled(cells) == 1 && cells[0] == "```":
		case filled(cells) > len(t.Columns):
			err = damaged(line, cells, fmt.Errorf("the row has %d cells and the header %d: a cell that holds %q must be in quotes",
				filled(cells), len(t.Columns), t.separator))
		case len(cells) < width && !ended && sawFull && !sawShort:
			return fmt.Errorf("line %d: the file is cut short: its last row has %d of %d cells and no line end", line, len(cells), width)
		default:
			sawFull = sawFull || len(cells) >= width
			sawShort = sawShort || len(cells) < width
			for len(cells) < len(t.Columns) {
				cells = append(cells, "")
			}
			err = row(line, cells[:len(t.Columns)])
		}
		if err != nil {
			return err
		}
	}
}

// filled returns the number of cells without the empty ones at the end.
func filled(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}

func (t *Table) isHeader(cells []string) bool {
	return slices.EqualFunc(cells[:filled(cells)], t.Columns[:filled(t.Columns)], func(cell, column string) bool {
		return Name(cell) == column
	})
}

// maxRowLines bounds how far a stray quote is followed.
const maxRowLines = 20_000

var (
	errStrayQuote = errors.New("a quote is not closed, or one inside a quoted cell is not doubled")
	errCutShort   = errors.New("the file is cut short: it ends inside a quoted cell")
)

// nextRow consumes one row, or with an error one line. ended says that a line end follows it.
func (t *Table) nextRow() (cells []string, ended bool, err error) {
	first, _ := t.lines.peek(0)
	if first.tooLong {
		t.lines.consume(1)
		return nil, first.ended, format.ErrTooLarge
	}
	s := splitter{separator: t.separator, cells: make([]string, 0, len(t.Columns))}
	last := first
	n := 1 // lines in the row
	size := len(first.text)
	state := s.feed(first.text)
	before := s.cells
	for state == open && n < maxRowLines && size < format.MaxRecordBytes && len(s.cells) < len(t.Columns) {
		next, ok := t.lines.peek(n)
		if !ok && !last.ended && (n == 1 || !t.isRow(1)) {
			return nil, false, errCutShort
		}
		if !ok || next.tooLong {
			break
		}
		last = next
		n++
		size += len(next.text)
		state = s.feed(next.text)
	}
	if state == closed && t.Realign != nil {
		s.cells = t.Realign(s.cells)
	}
	if state == closed && (n == 1 || filled(s.cells) <= len(t.Columns) && !t.swallowsRows(n)) {
		t.lines.consume(n)
		return s.cells, last.ended, nil
	}

	t.lines.consume(1)
	if cells, ok := splitLine(first.text, t.separator, undoubled); ok && t.fits(cells) {
		return cells, first.ended, nil
	}
	// Tab-separated files often have no quoting at all.
	if cells, _ := splitLine(first.text, '\t', literal); t.separator == '\t' && t.fits(cells) {
		return cells, first.ended, nil
	}
	return before, first.ended, errStrayQuote
}

// fits reports whether cells are one for each column, but for empty ones at the end.
func (t *Table) fits(cells []string) bool {
	return filled(cells) <= len(t.Columns) && len(t.Columns) <= len(cells)
}

// swallowsRows reports whether the next n lines are rows of their own, which two
// stray quotes happen to join.
func (t *Table) swallowsRows(n int) bool {
	for i := range n {
		if !t.isRow(i) {
			return false
		}
	}
	return len(t.Columns) > 1
}

// isRow reports whether the line i ahead is a whole row, at least if its quotes are taken as text.
func (t *Table) isRow(i int) bool {
	line, _ := t.lines.peek(i)
	for _, quotes := range []quoting{strict, literal} {
		cells, ok := splitLine(line.text, t.separator, quotes)
		if ok && t.fits(cells) && (t.Plausible == nil || t.Plausible(cells)) {
			return true
		}
	}
	return false
}
