package walk

import (
	"math"
	"slices"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/store/core"
)

// A number is a score. Half the precision is enough to put the top in order, and halves the
// memory that a sweep waits for.
type number interface{ float32 | float64 }

// A solution is a system of either precision.
type solution interface {
	score(v uint32) float64
	copyFor(s *Solver) solution
	release()
}

// A system is the walk's equation on the core of the graph, and an estimate of its solution:
//
//	π(v) = gain(v) × (fromBelow(v) + fromAbove(v))
type system[T number] struct {
	solver *Solver
	core   *core.Core
	// These are by index. The weights are d × gain × the probability of moving along one link.
	gain, toReference, toCiter []T
	// weighed is the walk that they are for, if it is one on the whole graph.
	weighed Walk
	// restart is what some indexes get from the restart, themselves or through a leaf.
	restart []graph.Scored
	// fromAbove is that and what a vertex gets from higher levels, and fromBelow what it gets from lower ones.
	fromAbove, fromBelow []T
	sent                 []T // by slot

	isBlank bool // fromBelow is all zeros
	history history[T]
	change  float64 // what the last sweep changed, in all
}

// sweepsAt returns the solver's system at one precision, for the problem as it now is.
func sweepsAt[T number](s *Solver) *system[T] {
	m, has := s.swept.(*system[T])
	if !has {
		if s.swept != nil {
			s.swept.release()
		}
		m = newSystem[T](s)
		clear(m.fromBelow[m.core.Sinks:])
		m.isBlank = true
		s.swept, s.changed = m, true
	}
	if s.changed {
		m.setWeights()
		m.setRestart()
		m.history.forget()
		m.change = math.Inf(1)
		m.down()
		s.changed = false
	}
	return m
}

func stockOf[T number](s *Solver) *graph.Stock[any] {
	if _, isDouble := any(T(0)).(float64); isDouble {
		return &s.Graph.Sweeps[1]
	}
	return &s.Graph.Sweeps[0]
}

// newSystem returns one whose values may be anything.
func newSystem[T number](s *Solver) *system[T] {
	c := s.Graph.Core(s.Even)
	m := stockOf[T](s).Take(func() any { return new(system[T]) }).(*system[T])
	if m.core != c {
		n, slots := len(c.Vertices), max(c.Up.Slots, c.Down.Slots)
		vectors := []*[]T{&m.gain, &m.toReference, &m.toCiter, &m.fromAbove, &m.fromBelow}
		memory := core.NewScores[T](slots + (len(vectors)+2*remembered)*n - remembered*c.Sinks)
		take := func(length int) (part []T) {
			part, memory = memory[:length:length], memory[length:]
			return part
		}
		*m = system[T]{core: c, sent: take(slots)}
		for _, vector := range vectors {
			*vector = take(n)
		}
		for k := range remembered {
			m.history.results[k], m.history.changes[k] = take(n), take(n-c.Sinks)
		}
	}
	m.solver = s
	return m
}

func (m *system[T]) release() { stockOf[T](m.solver).Put(m) }

// copyFor returns a system that starts from m's estimate.
func (m *system[T]) copyFor(s *Solver) solution {
	c := newSystem[T](s)
	copy(c.fromBelow, m.fromBelow)
	c.isBlank = false
	s.changed = true
	return c
}

func (m *system[T]) setWeights() {
	s := m.solver
	// The last query leaves its weights behind, and most queries are alike.
	var walk Walk
	if s.Graph.Whole() && len(s.absorbing) == 0 {
		walk = Walk{Damping: s.Damping, Kappa: s.Kappa, Even: s.Even}
		if m.weighed == walk {
			return
		}
	}
	m.weighed = walk
	if !s.Graph.Whole() {
		for v := range s.Graph.FirstLeaf() {
			m.weighRow(v)
		}
		return
	}
	for i, counts := range m.core.Counts { // the links need not be read
		toReference, toCiter := s.shares(int(counts.References), int(counts.Citers))
		m.weigh(uint32(i), toReference, toCiter, toReference*float64(counts.CitedLeaves)+toCiter*float64(counts.CitingLeaves))
	}
	for _, v := range s.absorbing {
		if v < s.Graph.FirstLeaf() {
			m.weighRow(v)
		} else if parent, isLinked := s.parentOf(v); isLinked {
			m.weighRow(parent)
		}
	}
}

func (m *system[T]) weighRow(v uint32) {
	r := &m.solver.row
	m.solver.readRow(v, r)
	if len(r.links) == 0 {
		r.ToReference, r.ToCiter = 0, 0
	}
	m.weigh(m.core.Indexes[v], r.ToReference, r.ToCiter, r.comingBack)
}

func (m *system[T]) weigh(i uint32, toReference, toCiter, comingBack float64) {
	gain := m.solver.gain(comingBack)
	m.gain[i] = T(gain)
	m.toReference[i] = T(m.solver.Damping * gain * toReference)
	m.toCiter[i] = T(m.solver.Damping * gain * toCiter)
}

func (m *system[T]) setRestart() {
	s := m.solver
	m.restart = m.restart[:0]
	for v := range s.restart.Support() {
		amount := (1 - s.Damping) * s.restart.At(v)
		if v >= s.Graph.FirstLeaf() {
			parent, isLinked := s.parentOf(v)
			if !isLinked || slices.Contains(s.absorbing, v) {
				continue
			}
			v, amount = parent, s.Damping*amount
		}
		m.restart = append(m.restart, graph.Scored{Vertex: m.core.Indexes[v], Score: amount})
	}
}

// score returns the score of a vertex of the core.
func (m *system[T]) score(v uint32) float64 {
	s := m.solver
	// A vertex without links in the view has still been sent what its neighbours send.
	if !s.Graph.KeepsLinks(v) {
		return (1 - s.Damping) * s.restart.At(v)
	}
	i := m.core.Indexes[v]
	return float64(m.gain[i] * (m.fromBelow[i] + m.fromAbove[i]))
}

// best returns the best n vertices that admit accepts, in order.
func (m *system[T]) best(n int, admit func(uint32) bool) []graph.Scored {
	// Most of the time would go in ranking vertices that better ones push out later. So only those
	// above a guess are ranked, unless that leaves too few.
	if guess := m.guessScore(2 * n); guess > 0 {
		best := m.bestAbove(guess, n, admit)
		if len(best) == n && best[n-1].Score > float64(guess)*1.001 {
			return best
		}
	}
	return m.bestAbove(0, n, admit)
}

// guessScore returns about the n-th highest score, from a sample. It returns zero if n is large.
func (m *system[T]) guessScore(n int) T {
	const step, mostKept = 17, 64
	keep := n/step + 4
	if keep > mostKept {
		return 0
	}
	highest := make([]T, keep) // in order, from the lowest
	for i := 0; i < len(m.gain); i += step {
		if score := m.gain[i] * (m.fromBelow[i] + m.fromAbove[i]); score > highest[0] {
			at, _ := slices.BinarySearch(highest, score)
			copy(highest, highest[1:at])
			highest[at-1] = score
		}
	}
	return highest[0]
}

func (m *system[T]) bestAbove(floor T, n int, admit func(uint32) bool) []graph.Scored {
	list := m.solver.newRanking(n, admit)
	fromBelow, fromAbove := m.fromBelow[:len(m.gain)], m.fromAbove[:len(m.gain)]
	for i, gain := range m.gain {
		if gain*(fromBelow[i]+fromAbove[i]) <= floor {
			continue
		}
		v := m.core.Vertices[i]
		if score := m.score(v); list.Wants(score) {
			list.offer(v, score)
		}
	}
	return list.best()
}
