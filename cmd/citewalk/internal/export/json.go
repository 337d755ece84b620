package export

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/record"
)

// Paper is a work as citewalk's own JSON gives it, which is the plain format.
// The first five keys are always there.
type Paper struct {
	ID        string      `json:"id"`
	Title     string      `json:"title"`
	Authors   []string    `json:"authors"`
	Year      *int        `json:"year"` // null if unknown
	Venue     string      `json:"venue"`
	Volume    string      `json:"volume,omitempty"`
	Issue     string      `json:"issue,omitempty"`
	Pages     string      `json:"pages,omitempty"`
	Type      record.Type `json:"type,omitempty"`
	DOI       string      `json:"doi,omitempty"`
	ArXiv     string      `json:"arxiv,omitempty"`
	URL       string      `json:"url,omitempty"`
	Retracted bool        `json:"retracted,omitempty"`
}

// NewPaper describes r.
func NewPaper(r *record.Record) Paper {
	p := Paper{
		ID: r.ID(), Title: r.Title, Authors: append([]string{}, r.Authors...), Venue: r.Venue,
		Volume: r.Volume, Issue: r.Issue, Pages: r.Pages, Type: r.Type,
		DOI: doi(r), ArXiv: r.ArXiv, URL: Link(r), Retracted: r.Retracted,
	}
	if r.Year != 0 {
		p.Year = new(r.Year)
	}
	return p
}

// WriteJSON writes v as indented JSON.
func WriteJSON(w io.Writer, v any) error {
	enc := NewEncoder(w)
	enc.SetIndent("", "  ")
	return enc.Encode(v)
}

// NewEncoder returns an encoder of JSON Lines that is safe to point at a terminal.
func NewEncoder(w io.Writer) *json.Encoder {
	enc := json.NewEncoder(inert{w})
	enc.SetEscapeHTML(false)
	return enc
}

// inert escapes the control characters that encoding/json lets through. It
// relies on the encoder writing each value whole.
type inert struct{ io.Writer }

func (w inert) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		at := bytes.IndexFunc(rest, func(c rune) bool {
			return c > '~' && (unicode.IsControl(c) || unicode.Is(unicode.Bidi_Control, c))
		})
		if at < 0 {
			_, err := w.Writer.Write(rest)
			return len(p), err
		}
		c, size := utf8.DecodeRune(rest[at:])
		if _, err := fmt.Fprintf(w.Writer, `%s\u%04x`, rest[:at], c); err != nil {
			return 0, err
		}
		rest = rest[at+size:]
	}
	return len(p), nil
}
