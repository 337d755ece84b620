package server

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/engine"
)

// checkNames fails if a request names too many papers, or any name is too long.
func (l *Limits) checkNames(lists ...[]string) error {
	total := 0
	for _, list := range lists {
		total += len(list)
		for _, text := range list {
			if len(text) > l.TextBytes {
				return l.tooLong(text)
			}
		}
	}
	return l.checkCount(total)
}

func (l *Limits) tooLong(text string) error {
	return invalid("%.40q… is longer than the limit of %d bytes", text, l.TextBytes)
}

// checkEntry fails if a string is too long for the name of a paper. One that is a whole entry, in
// BibTeX or JSON, may have an abstract or a thousand authors, as one in a file may.
func (l *Limits) checkEntry(text string) error {
	trimmed := strings.TrimSpace(text)
	isBibTeX := strings.HasPrefix(trimmed, "@") && strings.HasSuffix(trimmed, "}")
	isObject := strings.HasPrefix(trimmed, "{") && json.Valid([]byte(trimmed))
	if len(text) > l.TextBytes && !isBibTeX && !isObject {
		return l.tooLong(text)
	}
	return nil
}

func (l *Limits) checkCount(papers int) error {
	if papers > l.Seeds {
		return invalid("%d papers are more than the limit of %d for one request", papers, l.Seeds)
	}
	return nil
}

// batch is how many papers are read before their size is looked at.
const batch = 200

// find is Engine.Resolve within Limits.PaperBytes. Their number alone does not bound
// the papers' memory, since one can have thousands of authors.
func (c *call) find(ctx context.Context, list []engine.Entry) ([]engine.Seed, error) {
	seeds := []engine.Seed{}
	total := 0
	for chunk := range slices.Chunk(list, batch) {
		found, err := c.Resolve(ctx, chunk)
		if err != nil {
			return nil, err
		}
		for _, s := range found {
			if s.Paper != nil {
				total += paperBytes(s.Paper)
			}
			for i := range s.Candidates {
				total += paperBytes(&s.Candidates[i])
			}
		}
		if total > c.limits.PaperBytes {
			return nil, refuse(http.StatusRequestEntityTooLarge, "the titles and authors of these papers are larger than the limit for one request; name fewer")
		}
		seeds = append(seeds, found...)
	}
	return seeds, nil
}

// checkSize applies the limit of find to a list that a query will resolve itself. One batch
// is let through unchecked, to spare the usual query a second lookup.
func (c *call) checkSize(ctx context.Context, list []engine.Entry) (err error) {
	if len(list) > batch {
		_, err = c.find(ctx, list)
	}
	return err
}

func paperBytes(p *engine.Paper) int {
	const stringHeader = 16
	n := len(p.Title)
	for _, name := range p.Authors {
		n += stringHeader + len(name)
	}
	return n
}
