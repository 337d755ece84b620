// Package xlsx reads a table of publications from an Excel workbook.
//
// It does not use excelize, whose tables take 3.5 ms and 1.3 MB to set up at the start of
// every program that links it. Only the text of cells is needed here.
package xlsx

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/source/plain"
	"github.com/citewalk/citewalk/ingest/internal/syntax/csvscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/office"
)

// A header is the row of a sheet that names its columns.
type header struct {
	row      int
	headings []string
	score    int // how many fields it names; zero if the sheet has no header
}

// Read reads the visible sheet whose header names the most fields, as a CSV file would
// be. If none has a header, a first sheet of one column is read as a list.
func Read(ctx context.Context, content []byte, out format.Sink) error {
	file, err := office.Open(ctx, content)
	if err != nil {
		return err
	}
	book, err := openWorkbook(file)
	if err != nil {
		return err
	}
	chosen, best := book.sheets[0], header{}
	for _, s := range book.sheets {
		h, err := book.findHeader(s)
		if err != nil {
			return err
		}
		if h.score > best.score {
			chosen, best = s, h
		}
	}
	for range len(book.sheets) - 1 + book.hiddenSheets {
		out.Ignore("other sheet")
	}
	if best.score == 0 {
		return book.readList(chosen, out)
	}
	return book.readTable(chosen, best, out)
}

var errEnough = errors.New("no more rows are needed")

func (b *workbook) findHeader(s sheet) (header, error) {
	var found header
	seen := 0
	err := b.rows(s, func(row int, cells []string) error {
		found = header{row, cells, plain.HeaderScore(cells, seen == 0)}
		seen++
		if found.score > 0 || seen == csvscan.MaxPreamble {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		return found, nil
	}
	return found, err
}

func (b *workbook) readTable(s sheet, h header, out format.Sink) error {
	table, err := plain.NewTable(h.headings, out)
	if err != nil {
		return fmt.Errorf("sheet %.40q: %w", s.name, err)
	}
	fitted := make([]string, len(h.headings))
	return b.rows(s, func(row int, cells []string) error {
		if row <= h.row || slices.Equal(cells, h.headings) {
			return nil
		}
		if len(cells) > len(fitted) {
			out.Ignore("cell beside the table")
		}
		if err := b.file.Spend(uint64(len(fitted))); err != nil {
			return err
		}
		clear(fitted)
		copy(fitted, cells)
		return table.Row(row, fitted)
	})
}

func (b *workbook) readList(s sheet, out format.Sink) error {
	var items []list.Item
	err := b.rows(s, func(row int, cells []string) error {
		last := len(cells) - 1
		if slices.ContainsFunc(cells[:last], func(cell string) bool { return cell != "" }) {
			return fmt.Errorf("the workbook has %w", plain.ErrNoHeader)
		}
		if !list.IsHeading(cells[last]) {
			items = append(items, list.Item{Line: row, Text: cells[last]})
		}
		return nil
	})
	if err != nil {
		return err
	}
	if len(items) == 0 {
		return fmt.Errorf("sheet %.40q is empty, and no other has a header", s.name)
	}
	return list.Items(items, out)
}
