package engine

import (
	"context"

	"github.com/citewalk/citewalk/engine/internal/venue"
)

// Venues returns the q.K venues whose papers score most: where to submit. Preprint
// servers are left out. q.Diversify is not used.
func (e *Engine) Venues(ctx context.Context, q Query) (*Groups, error) {
	return e.groups(ctx, q, "venues", func(_ []Seed, papers []Result) namer {
		written := make([]string, len(papers))
		for i := range papers {
			written[i] = papers[i].Venue
		}
		venues := venue.Identify(written)
		return func(p *Paper) []groupName {
			if v, ok := venues[p.Venue]; ok {
				return []groupName{{v.Key, v.Name}}
			}
			return nil
		}
	})
}
