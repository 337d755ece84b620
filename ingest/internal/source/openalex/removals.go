package openalex

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/csvscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/record"
)

// Removals is a list of merged ids, or the list of deleted ids that replaced those in 2026.
var Removals = format.Format{
	Name:   "openalex-removals",
	Detect: func(head []byte) bool { return csvscan.Detect(head, isRemovalsHeader) },
	Read:   readRemovals,
}

// removalColumns holds indexes, or -1 for a column that the file lacks.
type removalColumns struct{ id, date, target int }

func findColumns(columns []string) removalColumns {
	find := func(names ...string) int {
		return slices.IndexFunc(columns, func(column string) bool { return slices.Contains(names, column) })
	}
	return removalColumns{find("id", "workid"), find("mergedate", "deleteddate"), find("mergeintoid")}
}

func isRemovalsHeader(columns []string, _ bool) bool {
	c := findColumns(columns)
	return c.id >= 0 && (c.target >= 0 || c.date >= 0) && !slices.Contains(columns, "title") && !slices.Contains(columns, "doi")
}

func readRemovals(in io.Reader, out format.Sink) error {
	table, err := csvscan.Open(in, isRemovalsHeader)
	if errors.Is(err, csvscan.ErrNoHeader) {
		return fmt.Errorf("%w with id and merge_into_id, or with work_id and deleted_date", err)
	}
	if err != nil {
		return err
	}
	c := findColumns(table.Columns)
	// A skip names no key, because that would vouch for a record that is to go.
	skip := func(line int, _ []string, cause error) error { return out.Skip(line, "", cause) }
	return table.Rows(func(line int, cells []string) error {
		if entity := entityOf(cells[c.id]); entity != "" {
			out.Ignore("removed OpenAlex " + entity)
			return nil
		}
		r, err := c.deletion(cells)
		if err != nil {
			return skip(line, cells, err)
		}
		return out.Record(line, r)
	}, skip)
}

func (c removalColumns) deletion(cells []string) (*record.Record, error) {
	r := &record.Record{Source: source, Key: workKey(cells[c.id]), Kind: record.Deletion}
	if r.Key == "" {
		return nil, fmt.Errorf("%.80q is not the id of an OpenAlex work", cells[c.id])
	}
	if c.target >= 0 && !scalar.Missing(cells[c.target]) {
		target := workKey(cells[c.target])
		if target == "" {
			return nil, fmt.Errorf("the merge target %.80q is not the id of an OpenAlex work", cells[c.target])
		}
		r.SameAs = []string{source + ":" + target}
	}
	if c.date < 0 {
		return r, nil
	}
	var err error
	r.Updated, err = scalar.Time(cells[c.date])
	if r.Updated > 0 && r.Updated%scalar.Day == 0 {
		r.Updated += scalar.Day - 1 // it must outrank a change made earlier that day
	}
	return r, err
}
