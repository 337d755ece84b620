package plain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/csvscan"
)

// ErrNoHeader means that no row near the top of a table is a header.
var ErrNoHeader = fmt.Errorf("%w that names a title, doi or arxiv column, or citing and cited", csvscan.ErrNoHeader)

// A Table turns the rows of a CSV file or of a spreadsheet into records.
type Table struct {
	out        format.Sink
	headings   []string
	layout     layout
	unused     *unusedNames
	unreported []int // the unused columns that have held no value so far
}

// HeaderScore returns how many fields a row names, or zero if it is no header. top says
// that no text stands above it.
func HeaderScore(row []string, top bool) int { return headerScore(csvscan.Names(row), top) }

// NewTable returns the Table for the rows under a header.
func NewTable(headings []string, out format.Sink) (*Table, error) {
	columns := csvscan.Names(headings)
	l := layoutOf(columns)
	if !l.namesWorks() && l[link] == nil {
		return nil, fmt.Errorf("the header names no title, doi or arxiv column: it has %.200q", strings.Join(columns, ", "))
	}
	return &Table{
		out: out, headings: headings, layout: l,
		unused: newUnusedNames(out, "column"), unreported: l.unusedColumns(len(columns)),
	}, nil
}

// Row reads a row of data, which has a trimmed cell for each heading.
func (t *Table) Row(line int, cells []string) error {
	t.unreported = slices.DeleteFunc(t.unreported, func(i int) bool {
		if cells[i] != "" {
			t.unused.note(t.headings[i])
		}
		return cells[i] != ""
	})
	r, err := t.layout.record(cells, t.out)
	if err != nil {
		return t.skip(line, cells, err)
	}
	return t.out.Record(line, r)
}

func (t *Table) skip(line int, cells []string, cause error) error {
	return t.out.Skip(line, bestID(wholeNumber(t.layout.value(id, cells))), cause)
}
