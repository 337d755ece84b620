// Package opencitations reads the CSV dumps of OpenCitations: Meta, which describes works,
// and the Index, which lists the citations among them. Both name a work by its OMID,
// such as "omid:br/0612".
package opencitations

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/csvscan"
	"github.com/citewalk/citewalk/ingest/record"
)

const source = "opencitations"

// A table is one of the two kinds of file.
type table struct {
	// required are the columns that its header must have, in any order. The first names a row.
	required []string
	convert  func(row row, out format.Sink) (*record.Record, error)
}

type row struct {
	columns, cells []string
}

// cell returns the text in a column, or "" if the row has no such column.
func (r row) cell(column string) string {
	i := slices.Index(r.columns, column)
	if i < 0 || i >= len(r.cells) {
		return ""
	}
	return r.cells[i]
}

func (t table) isHeader(columns []string, _ bool) bool {
	for _, name := range t.required {
		if !slices.Contains(columns, name) {
			return false
		}
	}
	return true
}

// detect wants an OMID too, since anyone's table may have such columns.
func (t table) detect(head []byte) bool {
	hasOMID := bytes.Contains(head, []byte("omid:br/")) || bytes.Contains(head, []byte("meta:br/"))
	return hasOMID && csvscan.Detect(head, t.isHeader)
}

func (t table) read(in io.Reader, out format.Sink) error {
	file, err := csvscan.Open(in, t.isHeader)
	if errors.Is(err, csvscan.ErrNoHeader) {
		return fmt.Errorf("%w with the columns %q", err, t.required)
	}
	if err != nil {
		return err
	}
	skip := func(line int, cells []string, cause error) error {
		return out.Skip(line, omidIn(row{file.Columns, cells}.cell(t.required[0])), cause)
	}
	return file.Rows(func(line int, cells []string) error {
		r, err := t.convert(row{file.Columns, cells}, out)
		if err != nil {
			return skip(line, cells, err)
		}
		return out.Record(line, r)
	}, skip)
}
