package plain

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/csvscan"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/scalar"
	"github.com/citewalk/citewalk/ingest/record"
)

// CSV is the plain format as a table: of publications, or of citing and cited ids.
var CSV = format.Format{
	Name:   "csv",
	Detect: func(head []byte) bool { return csvscan.Detect(head, isHeader) },
	Read:   readCSV,
}

// A layout lists the columns of each field, the preferred first.
type layout [fieldCount][]int

func layoutOf(columns []string) (l layout) {
	for i, name := range columns {
		if m, ok := meanings[name]; ok {
			l[m.field] = append(l[m.field], i)
		}
	}
	for _, indexes := range l {
		slices.SortStableFunc(indexes, func(a, b int) int { return meanings[columns[a]].rank - meanings[columns[b]].rank })
	}
	if l[title] != nil || !l.isLinks() {
		l[citing], l[cited] = nil, nil // beside a title these are counts
	}
	for _, pair := range [][2]string{{"source", "target"}, {"from", "to"}} {
		from, to := slices.Index(columns, pair[0]), slices.Index(columns, pair[1])
		if from >= 0 && to >= 0 && l[title] == nil && !l.isLinks() {
			l[citing], l[cited] = []int{from}, []int{to}
		}
	}
	return l
}

func (l *layout) isLinks() bool { return l[citing] != nil && l[cited] != nil }

// isHeader wants a column that identifies a work. Below other text it wants a
// second known column too, or the word "Title" in any list would do.
func isHeader(columns []string, top bool) bool {
	l := layoutOf(columns)
	known := 0
	for _, indexes := range l {
		known += min(1, len(indexes))
	}
	names := l[title] != nil || l[doi] != nil || l[arxiv] != nil || l[pmid] != nil
	return l.isLinks() || names && (known > 1 || top) || l[id] != nil && (l[references] != nil || l[deleted] != nil)
}

func readCSV(in io.Reader, out format.Sink) error {
	table, err := csvscan.Open(in, isHeader)
	if errors.Is(err, csvscan.ErrNoHeader) {
		return fmt.Errorf("%w that names a title, doi or arxiv column, or citing and cited", err)
	}
	if err != nil {
		return err
	}
	l := layoutOf(table.Columns)
	table.Plausible = func(cells []string) bool {
		_, err := scalar.Year(strings.Trim(l.value(year, cells), `"`))
		return err == nil
	}
	skip := func(line int, cells []string, cause error) error {
		return out.Skip(line, bestID(l.value(id, cells)), cause)
	}
	return table.Rows(func(line int, cells []string) error {
		r, err := l.record(cells)
		if err != nil {
			return skip(line, cells, err)
		}
		return out.Record(line, r)
	}, skip)
}

func (l *layout) record(cells []string) (*record.Record, error) {
	var e entry
	for f := range fieldCount {
		e.text[f] = l.value(f, cells)
	}
	if l.isLinks() {
		return e.link()
	}
	// A note under the table fills the first cell alone.
	if first := l[id]; len(cells) > 2 && len(first) > 0 && first[0] == 0 && strings.Contains(cells[0], " ") &&
		idList(cells[0]) == nil && strings.Join(cells[1:], "") == "" {
		return nil, errors.New("the row has text in its first cell only")
	}
	for _, f := range [...]field{volume, issue, firstPage, lastPage} {
		e.text[f] = strings.TrimSuffix(e.text[f], ".0")
	}
	if strings.Contains(e.text[venue], "omid:") {
		e.text[venue] = annotation.ReplaceAllString(e.text[venue], "")
	}
	e.authors = splitAuthors(e.text[authors])
	e.dois = []string{e.text[doi]}
	e.members = splitIDs(e.text[members])
	e.references = splitReferences(e.text[references])
	return e.record()
}

// value returns the first of f's cells that has one.
func (l *layout) value(f field, cells []string) string {
	for _, i := range l[f] {
		if i < len(cells) && !scalar.Missing(cells[i]) && !placeholder(cells[i]) {
			return unguard(cells[i])
		}
	}
	return ""
}

// placeholder recognises Scopus's "[No author name available]" and the like.
func placeholder(cell string) bool {
	return strings.HasPrefix(cell, "[No ") && strings.HasSuffix(cell, " available]")
}

// unguard removes what keeps a spreadsheet from taking a cell for a formula or a number.
func unguard(cell string) string {
	if len(cell) > 1 && cell[0] == '\'' && strings.Contains("=+-@\t", cell[1:2]) {
		return cell[1:]
	}
	if len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.Count(cell, `"`) == 2 && strings.HasSuffix(cell, `"`) {
		return cell[2 : len(cell)-1]
	}
	return cell
}
