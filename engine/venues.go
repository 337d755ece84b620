package engine

import (
	"cmp"
	"context"

	"github.com/citewalk/citewalk/engine/internal/venue"
)

// Venues returns the q.K venues whose papers score most: where to submit. Preprint
// servers are left out. q.Diversify is not used.
func (e *Engine) Venues(ctx context.Context, q Query) (*Groups, error) {
	var readErr error
	groups, err := e.groups(ctx, q, "venues", func(_ []Seed, papers []Result) namer {
		var mentions []venue.Mention
		mentions, readErr = e.venueMentions(papers)
		venues := venue.Identify(mentions)
		return func(p *Paper) []groupName {
			if v, ok := venues[p.Venue]; ok {
				return []groupName{{v.Key, v.Name}}
			}
			return nil
		}
	})
	if readErr != nil {
		return nil, readErr
	}
	return groups, err
}

// venueMentions returns what each paper and its members say of its venue.
func (e *Engine) venueMentions(papers []Result) ([]venue.Mention, error) {
	var mentions []venue.Mention
	for i := range papers {
		if papers[i].Venue == "" {
			continue
		}
		found, err := e.snapshot.Find(papers[i].ID)
		if err != nil {
			return nil, err
		}
		m := venue.Mention{Text: papers[i].Venue}
		for _, p := range found {
			for _, member := range p.Members {
				m.FromKey = cmp.Or(m.FromKey, venue.FromKey(&member.Record))
			}
		}
		mentions = append(mentions, m)
	}
	return mentions, nil
}
