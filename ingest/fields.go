package ingest

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/citewalk/citewalk/ingest/internal/citation"
	"github.com/citewalk/citewalk/ingest/record"
)

// contentKey names a record that has no key by what the file says of it, so
// that it keeps its id when the file is reordered or read again. Stored ids
// depend on this hash.
func contentKey(r *record.Record) string {
	hash := xxhash.New()
	add := func(fields ...string) {
		for _, field := range fields {
			_, _ = hash.WriteString(field)
			_, _ = hash.WriteString("\t")
		}
		_, _ = hash.WriteString("\n")
	}
	add(r.Title, r.Text, strconv.Itoa(r.Year), r.Venue, r.Volume, r.Issue, r.Pages, r.ArXiv, r.URL)
	add(r.Authors...)
	add(r.DOIs...)
	add(r.SameAs...)
	// A work that is described stays the same work when its links are revised.
	if r.Title == "" && r.Text == "" && r.ArXiv == "" && len(r.DOIs) == 0 {
		add(r.Citers...)
		for _, ref := range r.References {
			add(ref.ID, ref.Title, ref.Text)
		}
	}
	return fmt.Sprintf("%016x", hash.Sum64())
}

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
	case ref.ID != "":
	case len(guess.DOIs) > 0:
		ref.ID = "doi:" + guess.DOIs[0]
	case guess.ArXiv != "":
		ref.ID = "arxiv:" + guess.ArXiv
	case len(guess.SameAs) > 0:
		ref.ID = guess.SameAs[0]
	}
}

// settleIDs leaves each of r's ids in one place: arXiv's DOIs become its arXiv
// id, and repeats go.
func settleIDs(r *record.Record) {
	r.DOIs = slices.DeleteFunc(r.DOIs, func(doi string) bool {
		if !strings.HasPrefix(doi, "10.48550/") {
			return false
		}
		id := record.ArXiv(doi)
		r.ArXiv = cmp.Or(r.ArXiv, id)
		return id != "" && id == r.ArXiv
	})
	r.SameAs = slices.DeleteFunc(r.SameAs, func(id string) bool {
		source, key, _ := strings.Cut(id, ":")
		return source == r.Source && key == r.Key || source == "arxiv" && key == r.ArXiv ||
			source == "doi" && len(r.DOIs) > 0 && key == r.DOIs[0]
	})
	r.DOIs = withoutRepeats(r.DOIs)
	r.SameAs = withoutRepeats(r.SameAs)
	r.Citers = withoutRepeats(r.Citers)
}

// withoutRepeats keeps the first of each id, in place.
func withoutRepeats(ids []string) []string {
	switch len(ids) {
	case 0:
		return nil
	case 1:
		return ids
	}
	seen := make(map[string]bool, len(ids))
	return slices.DeleteFunc(ids, func(id string) bool {
		repeat := seen[id]
		seen[id] = true
		return repeat
	})
}
