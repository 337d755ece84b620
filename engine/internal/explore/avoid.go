package explore

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// markDown lowers the chances of the candidates that are near a paper to avoid.
func markDown(ctx context.Context, q *Query, p *Profiler, topics []Topic) error {
	if len(q.Avoid) == 0 {
		return nil
	}
	// A profile costs a walk, so only those that have a prospect of being shown get one.
	const compared = 120
	avoided, _ := split(q.Avoid, maxClustered)
	unwanted, err := p.Profiles(ctx, avoided)
	if err != nil {
		return err
	}
	for t := range topics {
		candidates := topics[t].candidates
		slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.chance, a.chance) })
		var leaders []uint32
		for _, c := range candidates[:min(len(candidates), compared)] {
			leaders = append(leaders, c.vertex)
		}
		profiles, err := p.Profiles(ctx, leaders)
		if err != nil {
			return err
		}
		Compare(profiles, unwanted, func(i int, evidence []Evidence) {
			for j := range evidence {
				candidates[i].chance *= math.Pow(float64(1-q.Weights.Affinity(&evidence[j])), 0.3)
			}
		})
	}
	return nil
}
