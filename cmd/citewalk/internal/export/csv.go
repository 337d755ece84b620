package export

import (
	"bufio"
	"encoding/csv"
	"strconv"
	"strings"
)

// writeCSV uses the column names of the plain format.
func writeCSV(out *bufio.Writer, items []Item) error {
	rows := [][]string{{"id", "title", "authors", "year", "venue", "volume", "issue", "pages", "type", "doi", "arxiv", "url", "retracted", "score"}}
	for _, item := range items {
		r, score := item.Record, ""
		if item.Score != 0 {
			score = strconv.FormatFloat(item.Score, 'g', -1, 64)
		}
		row := []string{
			r.ID(), r.Title, strings.Join(r.Authors, "; "), year(r), r.Venue, r.Volume, r.Issue, r.Pages,
			r.Type.String(), doi(r), r.ArXiv, Link(r), strconv.FormatBool(r.Retracted), score,
		}
		for i, cell := range row {
			row[i] = guard(oneLine(cell))
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(out).WriteAll(rows)
}

// guard keeps a spreadsheet from running a cell as a formula.
func guard(cell string) string {
	if strings.IndexAny(cell, "=+-@") == 0 {
		return "'" + cell
	}
	return cell
}
