// Package rank scores papers for a set of seeds. Each ranker has a file of its name.
package rank

import (
	"context"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/engine/internal/walk"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A Query is what a ranker is asked.
type Query struct {
	Graph    *graph.View
	Snapshot *snapshot.Snapshot
	// Seeds are distinct, in order, and each has a link in Graph. For a ranker that reads text,
	// each is a node that can guide it. There is at least one.
	Seeds          []uint32
	Kappa, Damping float64
	Exact          bool
	// Wanted, if set, is a narrow filter, within which a ranker may look further.
	Wanted func(uint32) bool
	// IsVersion, if set, reports whether a paper is another version of a seed.
	IsVersion func(uint32) bool
}

// A Ranking is a score for each vertex. It may be computed only as far as asked.
type Ranking interface {
	// Top returns, in order, the best n vertices that have a positive score and
	// that admit accepts.
	Top(ctx context.Context, n int, admit func(uint32) bool) ([]graph.Scored, error)
	// Score returns the score of v, as of the last call of Top.
	Score(v uint32) float64
	// Release gives the ranking's memory back to the graph's pool.
	Release()
}

// A Ranker is one way to score papers.
type Ranker struct {
	Name string
	// Walks says that its Ranking is a *walk.Solver.
	Walks bool
	// ReadsText says that it takes any nodes for seeds, and may rank papers without links.
	ReadsText bool
	Rank      func(context.Context, *Query) (Ranking, error)
}

// All lists the rankers, the default first.
var All = []Ranker{
	{Name: "darwr", Walks: true, Rank: darwr},
	{Name: "paperrank", Walks: true, Rank: paperrank},
	{Name: "pagerank", Walks: true, Rank: pagerank},
	{Name: "cocitation", Rank: cocitation},
	{Name: "coupling", Rank: coupling},
	{Name: "blend", ReadsText: true, Rank: blended},
}

// fromSeeds returns a solver of w that restarts evenly at the seeds.
func fromSeeds(w walk.Walk, q *Query) *walk.Solver {
	s := walk.NewSolver(w, q.Exact)
	for _, seed := range q.Seeds {
		s.SetRestart(seed, 1/float64(len(q.Seeds)))
	}
	return s
}
