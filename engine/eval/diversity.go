package eval

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/citewalk/citewalk/engine/internal/diversify"
	"github.com/citewalk/citewalk/engine/internal/measure"
	"github.com/citewalk/citewalk/engine/internal/rank"
)

// nested are the costly methods. Their lists for a smaller k start their list for a
// larger one, so they run once.
var nested = []string{"pdivrank", "cdivrank", "grasshopper", "gsparse", "feed"}

// diversity is the experiment of sections 4.3 and 4.4. Each method runs as it would for
// a user, and its time includes the walk's.
func (x *experiment) diversity(ctx context.Context, paper uint32) (observations, error) {
	return x.judge(ctx, paper, func(b *bibliography, _ rank.Ranking) (all []listing, err error) {
		tops, err := b.timed(ctx, "none", x.K)
		for _, method := range x.Methods {
			listings := slices.Clone(tops)
			switch {
			case err != nil || method == "none":
			case method == control:
				r := rand.New(rand.NewPCG(x.Seed, uint64(x.pool.Paper(paper))))
				for i, top := range tops {
					listings[i] = listing{List: measure.List{K: top.K, Picks: b.halfRandom(r, top.Picks)}, method: control}
				}
			default:
				listings, err = b.timed(ctx, method, x.K)
			}
			for i, l := range listings {
				l.Top = tops[i].Picks
				all = append(all, l)
			}
		}
		return all, err
	})
}

// timed returns the method's list for each of ks, which ascend.
func (b *bibliography) timed(ctx context.Context, method string, ks []int) (listings []listing, err error) {
	var picks []uint32
	var times []time.Duration // to each pick that was announced, and to the end
	once := slices.Contains(nested, method)
	for i, k := range ks {
		if !once || i == 0 {
			p, start := diversify.Problem{K: k, Gamma: k}, time.Now()
			if once {
				p.K = slices.Max(ks)
			}
			times, p.Picked = nil, func() { times = append(times, time.Since(start)) }
			if picks, err = b.pick(ctx, method, p); err != nil {
				return nil, err
			}
			p.Picked()
		}
		list := measure.List{K: k, Picks: picks[:min(k, len(picks))]}
		listings = append(listings, listing{list, method, 1000 * max(times[min(k, len(times))-1], 1).Seconds()})
	}
	return listings, nil
}

// halfRandom keeps the better half of top, and draws the rest from all linked papers. A
// measure that this list does well by rewards chance.
func (b *bibliography) halfRandom(r *rand.Rand, top []uint32) []uint32 {
	picks := slices.Clone(top[:(len(top)+1)/2])
	// The other half of top qualifies, so the draws end.
	for len(picks) < len(top) {
		if v := uint32(r.IntN(b.Graph.Len())); b.admit(v) && !slices.Contains(picks, v) && b.Graph.IsLinked(v) {
			picks = append(picks, v)
		}
	}
	return picks
}
