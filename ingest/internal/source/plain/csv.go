package plain

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/csvscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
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

// edgeColumns are the names that graph tools give to the citing and the cited id.
var edgeColumns = [...][2]string{
	{"source", "target"}, {"sourceid", "targetid"}, {"from", "to"}, {"fromid", "toid"},
	{"fromnodeid", "tonodeid"}, {"src", "dst"}, {"src", "dest"},
}

func layoutOf(columns []string) (l layout) {
	for f, names := range synonyms {
		for name := range strings.FieldsSeq(names) {
			for i, column := range columns {
				// In Web of Science's tables, ID holds keywords.
				if column == name && (name != "id" || !slices.Contains(columns, "ti")) {
					l[f] = append(l[f], i)
				}
			}
		}
	}
	// Source is most often a database. It is the venue where a volume or pages would else have none.
	isOpenAlex := slices.Contains(columns, "workid")
	lacksVenue := l[venue] == nil && (l[volume] != nil || l[pages] != nil || l[firstPage] != nil)
	if i := slices.Index(columns, "source"); i >= 0 && (isOpenAlex || lacksVenue) {
		l[venue] = append(l[venue], i)
	}
	// Other tables have a count under Cites.
	if i := slices.Index(columns, "cites"); i >= 0 && isOpenAlex {
		l[references] = append(l[references], i)
	}
	l[externalIDs] = nil // only JSON can hold them
	if l[title] != nil || !l.isLinks() {
		l[citing], l[cited] = nil, nil // beside a title these are counts
	}
	for _, pair := range edgeColumns {
		from, to := slices.Index(columns, pair[0]), slices.Index(columns, pair[1])
		if from >= 0 && to >= 0 && l[title] == nil && !l.isLinks() {
			l[citing], l[cited] = []int{from}, []int{to}
		}
	}
	// A table of nodes has its titles under Label. In any other table that is a class.
	if label := slices.Index(columns, "label"); label >= 0 && l[id] != nil && !l.namesWorks() {
		l[title] = []int{label}
	}
	return l
}

// unusedColumns returns the indexes of the columns that give no field.
func (l *layout) unusedColumns(width int) []int {
	used := slices.Concat(l[:]...)
	if l.isLinks() {
		used = slices.Concat(l[citing], l[cited])
	}
	var unused []int
	for i := range width {
		if !slices.Contains(used, i) {
			unused = append(unused, i)
		}
	}
	return unused
}

func (l *layout) isLinks() bool { return l[citing] != nil && l[cited] != nil }

// namesWorks reports whether the rows can say which work they are about.
func (l *layout) namesWorks() bool {
	return l[title] != nil || l[doi] != nil || l[arxiv] != nil || l[pmid] != nil || l.isLinks() ||
		l[id] != nil && (l[references] != nil || l[deleted] != nil)
}

func isHeader(columns []string, top bool) bool { return headerScore(columns, top) > 0 }

// headerScore returns how many fields the columns name, or zero if they are no header.
//
// It wants two known columns below other text, or the word "Title" in any
// list would do. It takes three for a header even if they name no work, so that
// the refusal can say what is lacking.
func headerScore(columns []string, top bool) int {
	l := layoutOf(columns)
	known := 0
	for f, indexes := range l {
		if indexes != nil && field(f) != date { // a date's column is counted as the year's
			known++
		}
	}
	if l.mayBeInitials(columns) {
		return 0
	}
	if known > 2 || l.namesWorks() && (known > 1 || top) {
		return known
	}
	return 0
}

// mayBeInitials reports whether a row is a reference, cut at its commas: the only columns that
// it names have two letters, as Web of Science's do, and it has a year.
func (l *layout) mayBeInitials(columns []string) bool {
	hasLongName := slices.ContainsFunc(slices.Concat(l[:]...), func(i int) bool { return len(columns[i]) > len("ti") })
	return !hasLongName && slices.ContainsFunc(columns, func(column string) bool { return citation.Year(column) != 0 })
}

func readCSV(in io.Reader, out format.Sink) error {
	file, err := csvscan.Open(in, isHeader)
	if errors.Is(err, csvscan.ErrNoHeader) {
		return ErrNoHeader
	}
	if err != nil {
		return err
	}
	table, err := NewTable(file.Headings, out)
	if err != nil {
		return err
	}
	file.Realign = realignScopus(file.Columns)
	file.Plausible = func(cells []string) bool {
		_, err := scalar.Year(strings.Trim(table.layout.value(year, cells), `"`))
		return err == nil
	}
	return file.Rows(table.Row, table.skip)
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
		if strings.EqualFold(e.text[kind], "undirected") {
			out.Ignore("second direction of an undirected edge")
		}
		return e.link()
	}
	if e.text[title] == "" && e.text[authors] == "" && isFooter(e.text[id], cells) {
		return nil, errors.New("the row is a note or a total, not a publication")
	}
	if strings.Contains(e.text[venue], "omid:") {
		e.text[venue] = annotation().ReplaceAllString(e.text[venue], "")
	}
	if strings.Contains(e.text[link], "//link.springer.com/") {
		e.text[authors] = separateNames(e.text[authors])
	}
	e.authors = splitAuthors(e.text[authors])
	e.dois = []string{e.text[doi]}
	e.members = splitIDs(e.text[members])
	if strings.HasPrefix(e.text[id], scopusID) {
		e.references = citation.CitedReferences(e.text[references], "; ")
	} else {
		e.references = splitReferences(e.text[references])
	}
	return e.record(out)
}

// isFooter recognises the text under a table, which lands in the id column.
func isFooter(key string, cells []string) bool {
	isTotal := slices.Contains([]string{"total", "totals", "sum", "grand total"}, strings.ToLower(strings.TrimSuffix(key, ":")))
	isProse := strings.Contains(key, " ") && idList(key) == nil
	return isTotal || isProse && len(cells) > 2 && strings.Join(cells[1:], "") == ""
}

// value returns the first of f's cells that has one.
func (l *layout) value(f field, cells []string) string {
	for _, i := range l[f] {
		if i < len(cells) && !scalar.Missing(cells[i]) && !placeholder(cells[i]) {
			return unescapeCell(cells[i])
		}
	}
	return ""
}

// placeholder recognises Scopus's "[No author name available]" and the like.
func placeholder(cell string) bool {
	return strings.HasPrefix(cell, "[No ") && strings.HasSuffix(cell, " available]")
}

// unescapeCell removes what keeps a spreadsheet from taking a cell for a formula or a number.
func unescapeCell(cell string) string {
	if len(cell) > 1 && cell[0] == '\'' && strings.ContainsAny(cell[1:2], "=+-@\t") {
		return cell[1:]
	}
	if len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.Count(cell, `"`) == 2 && strings.HasSuffix(cell, `"`) {
		return cell[2 : len(cell)-1]
	}
	return cell
}
