package walk

import (
	"context"
	"math"

	"github.com/citewalk/citewalk/engine/internal/graph"
)

// On a large graph the solver pushes only the vertices whose residual is worth the cost of
// their links, in stages of a falling threshold, until a stage hardly changes the top.
// Four things make it several times faster than a queue with one threshold:
//
//   - The threshold is per byte of links, so a hub waits until it has much to pass on.
//   - A push overshoots. What is left is then as often negative as positive, and
//     mostly cancels, where plain pushes leave every score too low by a varying amount.
//   - Vertices are swept in order, which is by community, and their links are fetched
//     a batch at a time. On a large graph the time goes in waiting for memory.
//   - The leaders are credited with a forecast of what they have yet to get.
//
// When the stages would touch much of the graph, whole sweeps take over.
const (
	firstThreshold = 1e-5
	stageRatio     = 4
	// pushOverhead is the fixed cost of a push, in bytes of links.
	pushOverhead = 32
	// overshoot is the share of a vertex's threshold that is pushed beyond its residual.
	overshoot = 0.85
	// With overshoot a sweep need not shrink the residual, so a stage has a limit.
	maxSweeps = 30

	// The pushes stop once a stage brings at most this many newcomers to the top hundred.
	// About half as many are then still to come.
	mostNewcomers = 1.4
	// A stage whose threshold is above this share of the resolution may bring none by chance.
	tellingThreshold = 5e-4
)

// pushUntilSettled returns at least the best depth vertices, or nil if sweeps would cost less.
func (s *Solver) pushUntilSettled(ctx context.Context, depth int, admit func(uint32) bool) []graph.Scored {
	// farthestGuess bounds the guess at how many times as much work is yet to come.
	const farthestGuess = 12
	// Pushes wait for memory at nearly every link, so all the sweeps cost as much as pushing a share of them.
	budget := 0.4 * float64(s.Graph.Edges())
	s.Graph.ExpectDegrees()
	var last []graph.Scored
	work, ratio := 0, float64(stageRatio)
	// After a change, the first stage mends it and the second confirms, at the last threshold.
	s.threshold = min(s.threshold*stageRatio, firstThreshold)
	for ; s.threshold > exactError && float64(work) < budget && ctx.Err() == nil; s.threshold /= ratio {
		work += s.stage(ctx)
		best, hasForecast := s.leaders(depth+depth/2, admit)
		if len(best) < depth+depth/2 {
			continue
		}
		if ratio < stageRatio {
			return best
		}
		// These say by what factor the threshold has yet to fall. The error falls about as
		// the threshold to the power 0.6.
		untilTelling := s.threshold / (tellingThreshold * resolution(best, depth))
		untilSettled := math.Inf(1)
		if last != nil {
			untilSettled = math.Pow(newcomers(last, best)/(mostNewcomers*s.caution()), 1/0.6)
		}
		last = best
		if hasForecast && untilTelling < 1 {
			if untilSettled <= 1 {
				return best
			}
			ratio = min(stageRatio, untilSettled) // a last, shorter stage can land on the mark
		}
		// Work grows about as the threshold falls.
		ahead := min(max(ratio, untilTelling, untilSettled), farthestGuess)
		if float64(work)*ahead > budget {
			break
		}
	}
	return nil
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
		leastCost = pushOverhead + 4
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
				work += len(s.row.references) + len(s.row.citers)
			}
			pushes, batch = pushes+len(batch), room[:0]
		}
		for v := range s.r.Above(s.threshold*leastCost, sweep == 0) {
			if r := math.Abs(s.r.At(v)); r > s.limit(v) {
				batch = append(batch, v)
				if len(batch) == len(room) {
					flush()
				}
			} else if r > notable*s.threshold {
				s.x.Add(v, 0) // the best are looked for in the support of x
			}
		}
		flush()
		if pushes == 0 || pushes <= straggler && sweep > 3 {
			break
		}
	}
	s.work += work
	return work
}

// push moves an amount of the residual at v into x, and with it all that comes back from v's leaves.
func (s *Solver) push(v uint32, amount float64) {
	s.readRow(v, &s.row)
	total := amount * s.gain(s.row.comingBack)
	s.r.Add(v, -amount)
	s.x.Add(v, total)
	s.handOn(total)
}

// handOn adds to the residual what the neighbours in s.row get from an amount of x, leaves aside.
func (s *Solver) handOn(amount float64) {
	sent := s.Damping * amount
	s.placed += amount + sent*s.row.toLeaves
	if s.row.ToReference != 0 {
		s.r.Spread(s.row.references, sent*s.row.ToReference)
	}
	if s.row.ToCiter != 0 {
		s.r.Spread(s.row.citers, sent*s.row.ToCiter)
	}
}
