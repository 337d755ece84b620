package ingest

import (
	"cmp"

	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/record"
)

// guessFields fills in what r and its references give only as formatted text.
func guessFields(r *record.Record) {
	if r.Title == "" && r.Text != "" {
		guess := citation.Parse(r.Text)
		new(tidier).record(&guess)
		r.Title = guess.Title
		if len(r.Authors) == 0 {
			r.Authors = guess.Authors
		}
		r.Year = cmp.Or(r.Year, guess.Year)
		r.Venue = cmp.Or(r.Venue, guess.Venue)
		r.Volume = cmp.Or(r.Volume, guess.Volume)
		r.Issue = cmp.Or(r.Issue, guess.Issue)
		r.Pages = cmp.Or(r.Pages, guess.Pages)
		r.Type = cmp.Or(r.Type, guess.Type)
		r.ArXiv = cmp.Or(r.ArXiv, guess.ArXiv)
		r.URL = cmp.Or(r.URL, guess.URL)
		r.DOIs = append(r.DOIs, guess.DOIs...)
		r.SameAs = append(r.SameAs, guess.SameAs...)
	}
	for i := range r.References {
		if ref := &r.References[i]; ref.Title == "" && ref.Text != "" {
			guessReference(ref)
		}
	}
}

func guessReference(ref *record.Reference) {
	guess := citation.Parse(ref.Text)
	ref.Title = guess.Title
	if len(ref.Authors) == 0 {
		ref.Authors = guess.Authors
	}
	ref.Year = cmp.Or(ref.Year, guess.Year)
	ref.Venue = cmp.Or(ref.Venue, guess.Venue)
	ref.Volume = cmp.Or(ref.Volume, guess.Volume)
	ref.Pages = cmp.Or(ref.Pages, guess.Pages)
	switch {
	case ref.ID != "" && ref.ID != ref.Text: // a short text is also offered as a key
	case len(guess.DOIs) > 0:
		ref.ID = "doi:" + guess.DOIs[0]
	case guess.ArXiv != "":
		ref.ID = "arxiv:" + guess.ArXiv
	case len(guess.SameAs) > 0:
		ref.ID = guess.SameAs[0]
	}
}
