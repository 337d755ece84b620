package engine

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A Paper is a work in the catalogue. Its text comes from other people's files,
// and must be escaped for wherever it is shown.
type Paper struct {
	ID      string      `json:"id"`
	Title   string      `json:"title"`
	Authors []string    `json:"authors"` // never nil
	Year    int         `json:"year"`    // zero if unknown
	Venue   string      `json:"venue"`
	Volume  string      `json:"volume,omitempty"`
	Issue   string      `json:"issue,omitempty"`
	Pages   string      `json:"pages,omitempty"`
	Type    record.Type `json:"type,omitempty"`
	DOI     string      `json:"doi,omitempty"`
	ArXiv   string      `json:"arxiv,omitempty"`
	// URL is the best link known, and is always http or https.
	URL       string `json:"url,omitempty"`
	Retracted bool   `json:"retracted,omitempty"`

	// ReferenceCount and CitationCount are its links within the graph.
	ReferenceCount int `json:"reference_count"`
	CitationCount  int `json:"citation_count"`
}

func (e *Engine) describe(p *snapshot.Paper) Paper {
	d := Paper{
		ID: p.ID(), Title: cmp.Or(p.Title, p.Text), Authors: p.Authors, Year: p.Year,
		Venue: p.Venue, Volume: p.Volume, Issue: p.Issue, Pages: p.Pages, Type: p.Type,
		ArXiv: p.ArXiv, URL: link(&p.Record), Retracted: p.Retracted,
	}
	if d.Authors == nil {
		d.Authors = []string{}
	}
	if len(p.DOIs) > 0 {
		d.DOI = p.DOIs[0]
	}
	if v, linked := e.snapshot.Graph().Vertex(p.Number); linked {
		d.ReferenceCount, d.CitationCount = e.graph.FullDegree(v)
	}
	return d
}

func (e *Engine) paper(number int) (Paper, error) {
	p, err := e.snapshot.Paper(number)
	if err != nil {
		return Paper{}, err
	}
	return e.describe(p), nil
}

func (e *Engine) papers(numbers []int) (papers []Paper, err error) {
	papers = make([]Paper, len(numbers))
	for i, number := range numbers {
		if papers[i], err = e.paper(number); err != nil {
			return nil, err
		}
	}
	return papers, nil
}

// link prefers the addresses that last.
func link(r *record.Record) string {
	at := func(host, path string) string { return (&url.URL{Scheme: "https", Host: host, Path: path}).String() }
	switch {
	case len(r.DOIs) > 0:
		return at("doi.org", r.DOIs[0])
	case r.ArXiv != "":
		return at("arxiv.org", "abs/"+r.ArXiv)
	case strings.HasPrefix(r.URL, "https://") || strings.HasPrefix(r.URL, "http://"):
		return r.URL
	case r.Source == "dblp" && strings.Contains(r.Key, "/"):
		return at("dblp.org", "rec/"+r.Key)
	case r.Source == "hal":
		return at("hal.science", r.Key)
	case r.Source == "openalex":
		return at("openalex.org", r.Key)
	}
	return ""
}
