// Package diversify picks the results from a ranking. Each method of the paper
// (Küçüktunç, Saule, Kaya, Çatalyürek: Diversifying Citation Recommendations) has a
// file of its name.
package diversify

import (
	"context"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/rank"
)

// A Problem is what a method is asked.
type Problem struct {
	*rank.Query
	// Ranking is the method's to use up.
	Ranking rank.Ranking
	// Admit reports whether a vertex with a positive score is a candidate.
	Admit    func(uint32) bool
	K, Gamma int
}

// A Method returns up to K candidates, in the order picked.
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
}

func none(ctx context.Context, p *Problem) ([]graph.Scored, error) {
	return p.Ranking.Top(ctx, p.K, p.Admit)
}
