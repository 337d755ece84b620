package walk

import (
	"context"
	"math"

	"github.com/citewalk/citewalk/engine/internal/graph"
)

// The approximate solver pushes only the vertices whose residual is worth the cost of
// their links, in stages of a falling threshold, until a stage hardly changes the top.
// Five things make it several times faster than a queue with one threshold:
//
//   - The threshold is per byte of links, so a hub waits until it has much to pass on.
//   - A push overshoots. What is left is then as often negative as positive, and
//     mostly cancels, where plain pushes leave every score too low by a varying amount.
//   - Vertices are swept in order, which is by community, and their links are fetched
//     a batch at a time. On a large graph the time goes in waiting for memory.
//   - The leaders are credited with a forecast of what they have yet to get.
//   - When the stages would touch much of the graph, a few whole sweeps take over.
const (
	firstThreshold = 1e-5
	stageRatio     = 4
	// pushOverhead is the fixed cost of a push, in bytes of links.
	pushOverhead = 32
	// overshoot is the share of a vertex's threshold that is pushed beyond its residual.
	overshoot = 0.8
	// With overshoot a sweep need not shrink the residual, so a stage has a limit.
	maxSweeps = 30

	// calm is how many newcomers a stage may bring to the top hundred, and be the last.
	// About half as many are then still to come.
	calm = 1.4
	// trusted is the highest threshold, over the grain, at which a calm
	// stage means something.
	trusted = 5e-4
	// sweptError is the L1 error at which whole sweeps stop, over the grain.
	// It is spread over the whole graph.
	sweptError = 160
)

// approximate returns at least the best depth vertices, or nil if it finds too few
// before it is as good as exact.
func (s *Solver) approximate(ctx context.Context, depth int, admit func(uint32) bool) ([]graph.Scored, error) {
	var last []graph.Scored
	work, ratio := 0, float64(stageRatio)
	// After a change, the first stage mends it and the second confirms, at the last threshold.
	for s.threshold = min(s.threshold*stageRatio, firstThreshold); s.threshold > exactError; s.threshold /= ratio {
		work += s.stage(ctx)
		best, foreseen := s.leaders(depth+depth/2, admit)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case len(best) < depth+depth/2 && work > maxSweeps*s.Graph.Edges():
			return nil, nil
		case len(best) < depth+depth/2:
			continue
		case ratio < stageRatio:
			return best, nil
		}
		// These say how much further the threshold has to fall. The error falls about as
		// the threshold to the power 0.6.
		grain, untilCalm := grain(best, depth), math.Inf(1)
		untilTrusted := s.threshold / (trusted * grain)
		if last != nil {
			untilCalm = math.Pow(newcomers(last, best)/(calm*s.mixing()), 1/0.6)
		}
		if last = best; foreseen && untilTrusted < 1 {
			if untilCalm <= 1 {
				return best, nil
			}
			ratio = min(stageRatio, untilCalm) // a last, shorter stage can land on the mark
		}
		// Work grows about as the threshold falls.
		if ahead := min(max(ratio, untilTrusted, untilCalm), s.maxAhead()); float64(work)*ahead > float64(s.Graph.Edges()) {
			err := s.converge(ctx, min(0.1, sweptError*grain))
			return s.Graph.Best(depth, s.r.Support(), s.estimate, admit), err
		}
	}
	return nil, nil
}

// maxAhead bounds the guess at how many times as much work is yet to come. To sweep for
// nothing costs milliseconds on a small graph, and a second on a large one.
func (s *Solver) maxAhead() float64 {
	if s.Graph.Edges() < 1<<20 {
		return 32
	}
	return 12
}

// grain is the size of the scores that must be told apart: the last one wanted, or less
// if those around it lie close together, as the citers of one seed do.
func grain(best []graph.Scored, depth int) float64 {
	const usualFall, least = 0.15, 0.02
	fall := 1 - best[depth+depth/10].Score/best[depth-depth/10].Score
	return best[depth].Score * min(1, max(least, fall/usualFall))
}

// mixing is below 1 where a stage says less of the error that remains: when the walk
// is long, or drifts to the few old papers that everything cites. Their scores come in
// small amounts from far away.
func (w *Walk) mixing() float64 {
	m := min(1, 10*(1-w.Damping))
	if !w.Even {
		m *= min(1, 0.2+1.6*w.Kappa)
	}
	return m
}

// newcomers returns the percentage of the top that is new, given two orders half as
// long again as the top. One cut-off would be too noisy a measure, so it takes the mean
// over those from a half to five quarters of the top.
func newcomers(last, now []graph.Scored) float64 {
	top := len(now) * 2 / 3
	from, to := top/2, top*5/4
	place := make(map[uint32]int, len(last))
	for i, c := range last {
		place[c.Vertex] = i
	}
	crossings := 0
	for i, c := range now[:to] {
		was, known := place[c.Vertex]
		if !known {
			was = to
		}
		crossings += max(0, min(was, to)-max(i, from))
	}
	return 100 * float64(crossings) / float64((to-from)*top)
}

func (s *Solver) limit(v uint32) float64 { return s.threshold * float64(pushOverhead+s.Graph.Cost(v)) }

// stage sweeps until hardly any residual is above its limit, and returns the number
// of edges followed.
func (s *Solver) stage(ctx context.Context) (work int) {
	const (
		leastCost = pushOverhead + 3
		straggler = 10 // so few pushes are not worth another sweep
		notable   = 100
	)
	var room [32]uint32
	for sweep := 0; sweep < maxSweeps && ctx.Err() == nil; sweep++ {
		pushes, batch := 0, room[:0]
		flush := func() {
			s.Graph.Prefetch(batch)
			for _, v := range batch {
				r := s.r.At(v)
				s.push(v, r+math.Copysign(overshoot*s.limit(v), r))
				work += len(s.step.links)
			}
			pushes, batch = pushes+len(batch), room[:0]
		}
		for v := range s.r.Above(s.threshold*leastCost, sweep == 0) {
			if r := math.Abs(s.r.At(v)); r > s.limit(v) {
				if batch = append(batch, v); len(batch) == len(room) {
					flush()
				}
			} else if r > notable*s.threshold {
				s.x.Add(v, 0) // the best are looked for in the support of x
			}
		}
		if flush(); pushes == 0 || pushes <= straggler && sweep > 3 {
			break
		}
	}
	s.work += work
	return work
}
