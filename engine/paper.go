package engine

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A Paper is a work in the catalogue. Its text comes from other people's files,
// and must be escaped for wherever it is shown.
type Paper struct {
	ID      string   `json:"id"`
	Title   string   `json:"title"`
	Authors []string `json:"authors"` // never nil
	Year    int      `json:"year"`    // zero if unknown
	// Date is the day or the month on which it first appeared, as "2012-09-26" or "2012-09".
	// That of a preprint that was published later may be before Year.
	Date   string      `json:"date,omitempty"`
	Venue  string      `json:"venue"` // with its TeX and HTML resolved
	Volume string      `json:"volume,omitempty"`
	Issue  string      `json:"issue,omitempty"`
	Pages  string      `json:"pages,omitempty"`
	Type   record.Type `json:"type,omitempty"`
	DOI    string      `json:"doi,omitempty"`
	ArXiv  string      `json:"arxiv,omitempty"`
	// URL is the best link known, and is always http or https.
	URL string `json:"url,omitempty"`
	// OpenCopy links to a copy that anyone may read, and is always http or https.
	OpenCopy  string `json:"open_copy,omitempty"`
	Retracted bool   `json:"retracted,omitempty"`
	// Abstract is left empty in seeds, candidates, and lists of references and citers.
	Abstract string `json:"abstract,omitempty"`
	// Plain is set if the title, an author or the abstract holds TeX or HTML, and has them without it.
	Plain *Plain `json:"plain,omitempty"`

	// ReferenceCount and CitationCount are its links within the graph.
	ReferenceCount int `json:"reference_count"`
	CitationCount  int `json:"citation_count"`
}

// Plain is a paper's text as a person would read it.
type Plain struct {
	Title    string   `json:"title"`
	Authors  []string `json:"authors"`
	Abstract string   `json:"abstract,omitempty"`
}

// Readable returns the title, authors and abstract to show to a person.
func (p *Paper) Readable() Plain {
	if p.Plain != nil {
		return *p.Plain
	}
	return Plain{p.Title, p.Authors, p.Abstract}
}

// markupSign matches what only TeX, a tag or an entity has. Text without any is left
// alone, since markup.Plain would also take its braces and dashes for TeX.
var markupSign = regexp.MustCompile(`[\\$]|</|/>|(?i:<br>)|<!\[CDATA|&#?\w+;`)

// readable resolves the TeX and HTML in s.
func readable(s string) string {
	for rest := s; ; rest = rest[1:] {
		at := strings.IndexAny(rest, `\$<&>`)
		if at < 0 {
			return s
		}
		// Running the pattern over a whole abstract is slow, so it is shown only the likely places.
		const longestSign = 40
		start := len(s) - len(rest) + at
		if markupSign.MatchString(s[max(0, start-1):min(len(s), start+longestSign)]) {
			return markup.Plain(s)
		}
		rest = rest[at:]
	}
}

// withoutMarkup returns the texts with their TeX and HTML resolved, or nil if they hold none.
func withoutMarkup(title string, authors []string, abstract string) *Plain {
	p := &Plain{readable(title), make([]string, len(authors)), readable(abstract)}
	for i, name := range authors {
		p.Authors[i] = readable(name)
	}
	if p.Title == title && slices.Equal(p.Authors, authors) && p.Abstract == abstract {
		return nil
	}
	return p
}

// describe returns a paper of the snapshot in its public form, without its abstract.
func (e *Engine) describe(p *snapshot.Paper) Paper {
	d := Paper{
		ID: p.ID(), Title: cmp.Or(p.Title, p.Text), Authors: p.Authors, Year: p.Year, Date: p.Date,
		Venue: readable(p.Venue), Volume: p.Volume, Issue: p.Issue, Pages: p.Pages, Type: p.Type,
		ArXiv: p.ArXiv, URL: link(p), OpenCopy: openCopy(p), Retracted: p.Retracted,
	}
	if d.Authors == nil {
		d.Authors = []string{}
	}
	d.Plain = withoutMarkup(d.Title, d.Authors, "")
	if len(p.DOIs) > 0 {
		d.DOI = p.DOIs[0]
	}
	if v, linked := e.snapshot.Graph().Vertex(p.Number); linked {
		d.ReferenceCount, d.CitationCount = e.graph.FullDegree(v)
	}
	return d
}

// addAbstract completes p, which is the paper with the given number.
func (e *Engine) addAbstract(p *Paper, number int) (err error) {
	if p.Abstract, err = e.snapshot.Abstract(number); err != nil {
		return err
	}
	p.Plain = withoutMarkup(p.Title, p.Authors, p.Abstract)
	return nil
}

func (e *Engine) paper(number int) (Paper, error) {
	p, err := e.snapshot.Paper(number)
	if err != nil {
		return Paper{}, err
	}
	return e.describe(p), nil
}

// paperAt describes the paper at a node.
func (e *Engine) paperAt(node uint32) (Paper, error) { return e.paper(e.graph.Paper(node)) }

func (e *Engine) papers(numbers []int) (papers []Paper, err error) {
	papers = make([]Paper, len(numbers))
	for i, number := range numbers {
		if papers[i], err = e.paper(number); err != nil {
			return nil, err
		}
	}
	return papers, nil
}
