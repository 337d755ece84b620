package plain

import (
	"slices"
	"strings"
)

// scopusID starts the EID of every work in Scopus.
const scopusID = "2-s2.0-"

// realignScopus returns the csvscan.Table's Realign for a table with these columns, or nil
// if it is not Scopus's. Scopus gives each funding text of a paper a cell, however many
// columns the header has for them. The EID at the end of the row shows by how much it is off.
func realignScopus(columns []string) func(cells []string) []string {
	isFunding := func(column string) bool { return strings.HasPrefix(column, "funding") }
	eidColumn := slices.Index(columns, "eid")
	start := slices.IndexFunc(columns, isFunding)
	if start < 0 || eidColumn < start {
		return nil
	}
	end := start
	for isFunding(columns[end]) {
		end++
	}
	return func(cells []string) []string {
		eidCell := slices.IndexFunc(cells, func(cell string) bool { return strings.HasPrefix(cell, scopusID) })
		rowEnd := end + eidCell - eidColumn // of the funding cells in this row
		if eidCell == eidColumn || rowEnd < start {
			return cells
		}
		funding := make([]string, end-start)
		copy(funding, cells[start:rowEnd])
		return slices.Concat(cells[:start], funding, cells[rowEnd:])
	}
}
