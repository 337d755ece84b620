package eval

import (
	"context"

	"github.com/citewalk/citewalk/engine/internal/holdout"
)

// baselineDamping is for paperrank, the usual baseline, which is known at this setting.
const baselineDamping = 0.8

// recovery hides some of a paper's references in each of three ways, and scores each
// ranker on finding them. A paper counts only if all three leave a seed, so that the
// three means are over the same papers.
func (x *experiment) recovery(ctx context.Context, paper uint32) (o observations, err error) {
	for _, hiding := range holdout.Hidings {
		q := holdout.New(x.pool, paper, hiding, x.Seed)
		if q == nil {
			return nil, nil
		}
		defer q.Release()
		for _, name := range x.Rankers {
			score, err := x.recoverWith(ctx, name, q)
			if err != nil {
				return nil, err
			}
			o.add(name, assignment("hide", hiding), "map50", score.Precision)
			o.add(name, assignment("hide", hiding), "recall10", score.Recall)
		}
	}
	return o, nil
}

func (x *experiment) recoverWith(ctx context.Context, ranker string, hidden *holdout.Query) (holdout.Score, error) {
	q := x.query(hidden.Graph, hidden.Seeds)
	if !rankerNamed(ranker).ReadsText {
		q.Seeds = q.Graph.WithLinks(q.Seeds)
	}
	if ranker == "paperrank" {
		q.Damping = baselineDamping
	}
	ranking, err := rankerNamed(ranker).Rank(ctx, &q)
	if err != nil {
		return holdout.Score{}, err
	}
	defer ranking.Release()
	top, err := ranking.Top(ctx, holdout.Depth, hidden.Admit)
	return hidden.Score(top), err
}
