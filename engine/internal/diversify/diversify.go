// Package diversify picks the results from a ranking. Each method of the paper
// (Küçüktunç, Saule, Kaya, Çatalyürek: Diversifying Citation Recommendations) has a
// file of its name.
package diversify

import (
	"context"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/rank"
	"github.com/citewalk/citewalk/engine/internal/walk"
)

// A Problem is what a method is asked.
type Problem struct {
	*rank.Query
	// Ranking may be refined by the method, but keeps its meaning.
	Ranking rank.Ranking
	// Admit reports whether a vertex with a positive score is a candidate.
	Admit    func(uint32) bool
	K, Gamma int
	// Picked, if set, is called after each pick by the methods that solve for each, so
	// that one run can be timed at several lengths.
	Picked func()
}

func (p *Problem) solver() *walk.Solver { return p.Ranking.(*walk.Solver) }

// A Method returns up to K candidates, in the order picked, with their scores in the
// ranking.
type Method struct {
	Name string
	// NeedsWalk says that the Ranking must be a *walk.Solver.
	NeedsWalk bool
	Pick      func(context.Context, *Problem) ([]graph.Scored, error)
}

// All lists the methods, the default first.
var All = []Method{
	{"rlm", false, rlm},
	{"none", false, none},
	{"lm", false, lm},
	{"il1", false, il(1)},
	{"il2", false, il(2)},
	{"dragon", true, dragon},
	{"pdivrank", true, divrank(false)},
	{"cdivrank", true, divrank(true)},
	{"grasshopper", true, grasshopper},
	{"gsparse", true, gsparse},
	{"feed", true, feed},
}

func none(ctx context.Context, p *Problem) ([]graph.Scored, error) {
	return p.Ranking.Top(ctx, p.K, p.Admit)
}
