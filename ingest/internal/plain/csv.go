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
		// In Web of Science's tables, ID holds keywords.
		if m, ok := meanings[name]; ok && (name != "id" || !slices.Contains(columns, "ti")) {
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

// namesWorks reports whether the rows can say which work they are about.
func (l *layout) namesWorks() bool {
	return l[title] != nil || l[doi] != nil || l[arxiv] != nil || l[pmid] != nil || l.isLinks() ||
		l[id] != nil && (l[references] != nil || l[deleted] != nil)
}

// isHeader wants two known columns below other text, or the word "Title" in any
// list would do. It takes three for a header even if they name no work, so that
// the refusal can say what is lacking.
func isHeader(columns []string, top bool) bool {
	l := layoutOf(columns)
	known := 0
	for _, indexes := range l {
		known += min(1, len(indexes))
	}
	return known > 2 || l.namesWorks() && (known > 1 || top)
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
	if !l.namesWorks() && l[link] == nil {
		return fmt.Errorf("the header names no title, doi or arxiv column: it has %.200q", strings.Join(table.Columns, ", "))
	}
	table.Plausible = func(cells []string) bool {
		_, err := scalar.Year(strings.Trim(l.value(year, cells), `"`))
		return err == nil
	}
	skip := func(line int, cells []string, cause error) error {
		return out.Skip(line, bestID(wholeNumber(l.value(id, cells))), cause)
	}
	return table.Rows(func(line int, cells []string) error {
		r, err := l.record(cells, out)
		if err != nil {
			return skip(line, cells, err)
		}
		return out.Record(line, r)
	}, skip)
}

func (l *layout) record(cells []string, out format.Sink) (*record.Record, error) {
	var e entry
	for f := range fieldCount {
		e.text[f] = l.value(f, cells)
	}
	for _, f := range [...]field{id, citing, cited, volume, issue, pages, firstPage, lastPage} {
		e.text[f] = wholeNumber(e.text[f])
	}
	if l.isLinks() {
		return e.link()
	}
	if e.text[title] == "" && e.text[authors] == "" && isFooter(e.text[id], cells) {
		return nil, errors.New("the row is a note or a total, not a publication")
	}
	if strings.Contains(e.text[venue], "omid:") {
		e.text[venue] = annotation.ReplaceAllString(e.text[venue], "")
	}
	if strings.Contains(e.text[link], "//link.springer.com/") {
		e.text[authors] = unglue(e.text[authors])
	}
	e.authors = splitAuthors(e.text[authors])
	e.dois = []string{e.text[doi]}
	e.members = splitIDs(e.text[members])
	e.references = splitReferences(e.text[references])
	return e.record(out)
}

// isFooter recognises the text under a table, which lands in the id column.
func isFooter(key string, cells []string) bool {
	return slices.Contains([]string{"total", "totals", "sum", "grand total"}, strings.ToLower(strings.TrimSuffix(key, ":"))) ||
		len(cells) > 2 && strings.Contains(key, " ") && idList(key) == nil && strings.Join(cells[1:], "") == ""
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
	if len(cell) > 1 && cell[0] == '\'' && strings.ContainsAny(cell[1:2], "=+-@\t") {
		return cell[1:]
	}
	if len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.Count(cell, `"`) == 2 && strings.HasSuffix(cell, `"`) {
		return cell[2 : len(cell)-1]
	}
	return cell
}
