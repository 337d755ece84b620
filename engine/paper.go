package engine

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/citewalk/citewalk/ingest/markup"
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
	// Plain is set if the title or an author holds TeX, and has them without it.
	Plain *Plain `json:"plain,omitempty"`

	// ReferenceCount and CitationCount are its links within the graph.
	ReferenceCount int `json:"reference_count"`
	CitationCount  int `json:"citation_count"`
}

// Plain is a paper's text as a person would read it.
type Plain struct {
	Title   string   `json:"title"`
	Authors []string `json:"authors"`
}

// Readable returns the title and authors to show to a person.
func (p *Paper) Readable() Plain {
	if p.Plain != nil {
		return *p.Plain
	}
	return Plain{p.Title, p.Authors}
}

// withoutTeX returns nil if there is none.
func withoutTeX(title string, authors []string) *Plain {
	changed := false
	resolve := func(s string) string {
		if !strings.ContainsAny(s, `\$`) {
			return s
		}
		plain := markup.Plain(s)
		changed = changed || plain != s
		return plain
	}
	p := &Plain{resolve(title), make([]string, len(authors))}
	for i, name := range authors {
		p.Authors[i] = resolve(name)
	}
	if !changed {
		return nil
	}
	return p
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
	d.Plain = withoutTeX(d.Title, d.Authors)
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
