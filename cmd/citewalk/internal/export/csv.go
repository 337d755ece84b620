package export

import (
	"bufio"
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/engine"
)

// writeCSV uses the column names of the plain format.
func writeCSV(out *bufio.Writer, items []engine.Result) error {
	rows := [][]string{{
		"id", "title", "authors", "year", "venue", "volume", "issue", "pages", "type", "doi", "arxiv", "url", "retracted", "score", "reason",
		"date", "abstract", "open_copy",
	}}
	for _, item := range items {
		p, score := &item.Paper, ""
		if item.Score != 0 {
			score = strconv.FormatFloat(item.Score, 'g', -1, 64)
		}
		row := []string{
			p.ID, p.Title, strings.Join(p.Authors, "; "), year(p), p.Venue, p.Volume, p.Issue, p.Pages,
			p.Type.String(), p.DOI, p.ArXiv, p.URL, strconv.FormatBool(p.Retracted), score, item.Reason.Text,
			p.Date, p.Abstract, p.OpenCopy,
		}
		rows = append(rows, row)
	}
	return WriteRows(out, rows)
}

// WriteRows writes CSV that is safe to open in a spreadsheet. It changes the cells.
func WriteRows(out io.Writer, rows [][]string) error {
	for _, row := range rows {
		for i, cell := range row {
			row[i] = escapeFormula(oneLine(cell))
		}
	}
	return csv.NewWriter(out).WriteAll(rows)
}

// escapeFormula keeps a spreadsheet from running a cell as a formula.
func escapeFormula(cell string) string {
	if strings.IndexAny(cell, "=+-@") == 0 {
		return "'" + cell
	}
	return cell
}
