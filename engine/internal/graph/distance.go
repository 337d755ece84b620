package graph

import (
	"context"
	"iter"
)

// Levels yields the vertices at distance 0, 1, 2 ... from the sources, whatever the
// direction of the edges. A level is valid until the next is asked for.
func (g *View) Levels(sources ...uint32) iter.Seq2[int, []uint32] {
	return func(yield func(int, []uint32) bool) {
		seen, queue := g.NewSet(), g.queues.Take(func() []uint32 { return nil })
		defer func() {
			seen.Release()
			g.queues.Put(queue[:0])
		}()
		visit := func(vertices []uint32) {
			for _, v := range vertices {
				if !seen.Has(v) {
					seen.Add(v)
					queue = append(queue, v)
				}
			}
		}
		visit(sources)
		var links []uint32
		for distance, start := 0, 0; start < len(queue) && yield(distance, queue[start:]); distance++ {
			for end := len(queue); start < end; start++ {
				links, _ = g.Links(queue[start], links)
				visit(links)
			}
		}
	}
}

// Unreachable is the distance between vertices that no path joins.
const Unreachable = -1

// Distances returns the distance of each of the targets, which are distinct, from
// the nearest source.
func (g *View) Distances(ctx context.Context, sources, targets []uint32) ([]int, error) {
	wanted, place := g.NewSet(), make(map[uint32]int, len(targets))
	defer wanted.Release()
	distances := make([]int, len(targets))
	for i, v := range targets {
		wanted.Add(v)
		place[v], distances[i] = i, Unreachable
	}
	left := len(targets)
	for distance, level := range g.Levels(sources...) {
		for _, v := range level {
			if wanted.Has(v) {
				distances[place[v]] = distance
				left--
			}
		}
		if left == 0 || ctx.Err() != nil {
			break
		}
	}
	return distances, ctx.Err()
}
