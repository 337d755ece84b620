package engine

import (
	"cmp"
	"context"

	"github.com/citewalk/citewalk/engine/internal/venue"
)

// Venues returns the q.K venues whose papers score most: where to submit. Preprint
// servers are left out. q.Diversify is not used.
func (e *Engine) Venues(ctx context.Context, q Query) (*Groups, error) {
	return e.groups(ctx, q, "venues", func(_ []Seed, papers []contributor) namer {
		venues := venue.Identify(venueMentions(papers))
		return func(p *Paper) []groupName {
			if v, ok := venues[p.Venue]; ok {
				return []groupName{{v.Key, v.Name}}
			}
			return nil
		}
	})
}

// venueMentions returns what each paper and its members say of its venue.
func venueMentions(papers []contributor) (mentions []venue.Mention) {
	for i := range papers {
		if papers[i].Venue == "" {
			continue
		}
		m := venue.Mention{Text: papers[i].Venue}
		for _, member := range papers[i].members {
			m.FromKey = cmp.Or(m.FromKey, venue.FromKey(&member.Record))
		}
		mentions = append(mentions, m)
	}
	return mentions
}
