package export

import (
	"bufio"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/record"
)

var cslTypes = map[record.Type]string{
	record.Unknown:     "document",
	record.Article:     "article-journal",
	record.Conference:  "paper-conference",
	record.Preprint:    "article",
	record.Book:        "book",
	record.Chapter:     "chapter",
	record.Proceedings: "book",
	record.Thesis:      "thesis",
	record.Report:      "report",
	record.Dataset:     "dataset",
}

// A cslItem is a paper in CSL-JSON.
type cslItem struct {
	ID        string    `json:"id"`
	Type      string    `json:"type"`
	Title     string    `json:"title,omitempty"`
	Author    []cslName `json:"author,omitempty"`
	Issued    cslDate   `json:"issued,omitzero"`
	Container string    `json:"container-title,omitempty"`
	Publisher string    `json:"publisher,omitempty"`
	Volume    string    `json:"volume,omitempty"`
	Issue     string    `json:"issue,omitempty"`
	Page      string    `json:"page,omitempty"`
	DOI       string    `json:"DOI,omitempty"`
	URL       string    `json:"URL,omitempty"`
	Abstract  string    `json:"abstract,omitempty"`
	Note      string    `json:"note,omitempty"`
	Custom    cslCustom `json:"custom,omitzero"`
}

// cslCustom holds what CSL has no variable for.
type cslCustom struct {
	OpenCopy string `json:"open_copy"`
}

type cslName struct {
	Family  string `json:"family,omitempty"`
	Given   string `json:"given,omitempty"`
	Suffix  string `json:"suffix,omitempty"`
	Literal string `json:"literal,omitempty"`
}

type cslDate struct {
	Parts [][]int `json:"date-parts"`
}

func newCSLDate(p *engine.Paper) cslDate {
	if p.Year == 0 {
		return cslDate{}
	}
	parts := []int{p.Year}
	for _, digits := range strings.Split(citedDate(p), "-")[1:] {
		if n, err := strconv.Atoi(digits); err == nil {
			parts = append(parts, n)
		}
	}
	return cslDate{[][]int{parts}}
}

func writeCSL(out *bufio.Writer, items []engine.Result) error {
	list := make([]cslItem, len(items))
	used := keys{}
	for i, item := range items {
		list[i] = newCSLItem(used.next(&item.Paper), &item.Paper)
	}
	return WriteJSON(out, list)
}

func newCSLItem(key string, p *engine.Paper) cslItem {
	item := cslItem{
		ID: key, Type: cslTypes[workType(p)], Title: oneLine(p.Title), Issued: newCSLDate(p),
		Volume: p.Volume, Issue: p.Issue, Page: p.Pages, DOI: p.DOI, URL: p.URL, Abstract: oneLine(p.Abstract),
		Custom: cslCustom{p.OpenCopy},
	}
	switch item.Type {
	case "book", "thesis", "report":
		item.Publisher = oneLine(p.Venue)
	default:
		item.Container = oneLine(p.Venue)
	}
	for _, author := range p.Authors {
		if n := parseName(author); n.given == "" {
			item.Author = append(item.Author, cslName{Literal: n.family})
		} else {
			item.Author = append(item.Author, cslName{Family: n.family, Given: n.given, Suffix: n.suffix})
		}
	}
	var notes []string
	if p.ArXiv != "" {
		notes = append(notes, "arXiv:"+p.ArXiv)
	}
	if p.Retracted {
		notes = append(notes, retractedNote)
	}
	item.Note = strings.Join(notes, "\n")
	return item
}
