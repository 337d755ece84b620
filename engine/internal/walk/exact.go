package walk

import (
	"context"
	"math"

	"github.com/citewalk/citewalk/engine/internal/graph"
)

// A system is (I − d Pᵀ) y = r, for the y that the estimate still lacks.
//
// Power iteration gains a factor of d a sweep, and needs 280 sweeps for twelve digits.
// A Gauss-Seidel sweep gains about d². BiCGSTAB (van der Vorst, 1992) over such
// sweeps needs about forty, and unlike over-relaxation it has no parameter that a
// walk with a drift could make diverge.
type system struct {
	blocks graph.Blocks
	// weights holds, for each vertex, d times the probability of an edge to a reference
	// and to a citer. sent holds, by block and port, that times the vertex's value.
	weights []float64
	sent    []*[graph.Ports]float64
	// crossing holds, by block, what its edges from the others bring. By way of it, memory
	// is gone through in order, and only one block is in the cache at a time.
	crossing [][]float64
	present  func(uint32) bool // nil if every vertex is in the view
	// BiCGSTAB's vectors, under their usual names.
	y, r, shadow, p, v, t []float64
}

// converge brings the L1 error under tolerance.
func (s *Solver) converge(ctx context.Context, tolerance float64) error {
	s.forecast.Clear()
	s.swept = true
	// The error is at most the residual over 1 − d.
	goal := tolerance * (1 - s.Damping)
	left := s.r.Norm()
	if left <= goal {
		return nil
	}
	m, release := s.newSystem()
	defer release()
	// BiCGSTAB can break down. Plain sweeps are slow, but always make headway.
	const chances, sweeps = 20, 50
	for failures := 0; left > goal && ctx.Err() == nil; left = s.r.Norm() {
		if failures < chances {
			m.solve(ctx, s.r.Dense(), goal)
			if m.apply(s.x.Dense(), s.r.Dense()); s.r.Norm() < left/2 {
				continue
			}
		}
		failures++
		for range sweeps {
			s.sweep()
		}
	}
	return ctx.Err()
}

func (s *Solver) newSystem() (m *system, release func()) {
	n, blocks := s.Graph.Len(), s.Graph.Blocks(s.Even)
	size := 8 * n
	for k := range blocks {
		size += graph.Ports + len(blocks[k].Entries)
	}
	room, release := s.Graph.Scratch(size)
	take := func(size int) (part []float64) {
		part, room = room[:size:size], room[size:]
		return part
	}
	m = &system{blocks: blocks, weights: take(2 * n), y: take(n), r: take(n), shadow: take(n), p: take(n), v: take(n), t: take(n)}
	for k := range blocks {
		m.sent, m.crossing = append(m.sent, (*[graph.Ports]float64)(take(graph.Ports))), append(m.crossing, take(len(blocks[k].Entries)))
	}
	if !s.Graph.Whole() {
		m.present = s.Graph.Has
	}
	blocks.Each(func(_ int, b *graph.Block) {
		var step Step
		for i, degree := range b.Degrees {
			v := b.From + i
			switch {
			case m.present == nil: // the links need not be read
				step.ToReference, step.ToCiter = s.shares(int(degree[0]), int(degree[1]))
			case m.present(uint32(v)):
				s.Step(uint32(v), &step)
			default:
				step.ToReference, step.ToCiter = 0, 0
			}
			m.weights[2*v], m.weights[2*v+1] = s.Damping*step.ToReference, s.Damping*step.ToCiter
		}
	})
	for _, v := range s.absorbing {
		m.weights[2*v], m.weights[2*v+1] = 0, 0
	}
	return m, release
}

// send sets what each vertex of the k-th block sends from its value.
func (m *system) send(k int, values []float64) {
	b, sent := &m.blocks[k], m.sent[k]
	weights := m.weights[2*b.From : 2*b.To]
	for i, value := range values[b.From:b.To] {
		sent[graph.Port(2*i)], sent[graph.Port(2*i+1)] = weights[2*i]*value, weights[2*i+1]*value
	}
}

// gather adds to out what the vertices receive. If fresh is set, each then sends its
// new value to those after it in its block, which makes a Gauss-Seidel sweep.
func (m *system) gather(out []float64, fresh bool) {
	m.blocks.Each(func(origin int, _ *graph.Block) {
		sent := m.sent[origin]
		for k := range m.blocks {
			b := &m.blocks[k]
			from, to := b.Origins[origin], b.Origins[origin+1]
			crossing := m.crossing[k][from:to]
			for e, port := range b.Exits[from:to] {
				crossing[e] = sent[port]
			}
		}
	})
	m.blocks.Each(func(k int, b *graph.Block) {
		own := out[b.From:b.To]
		for e, value := range m.crossing[k] {
			own[b.Entries[e]] += value
		}
		gatherInner(b, m.sent[k], own, m.weights[2*b.From:2*b.To], fresh)
		for v := b.From; m.present != nil && v < b.To; v++ {
			if !m.present(uint32(v)) {
				out[v] = 0
			}
		}
	})
}

func gatherInner(b *graph.Block, sent *[graph.Ports]float64, out, weights []float64, fresh bool) {
	inner, start := b.Inner, uint32(0)
	_ = sent[0] // checks for nil once
	for i, end := range b.Ends {
		value := out[i]
		for _, ports := range inner[start:end] {
			value += (sent[graph.Port(ports)] + sent[uint32(ports)>>16]) + (sent[graph.Port(ports>>32)] + sent[ports>>48])
		}
		if out[i], start = value, end; fresh {
			sent[graph.Port(2*i)], sent[graph.Port(2*i+1)] = weights[2*i]*value, weights[2*i+1]*value
		}
	}
}

// multiply sets out to in less a sweep from in, which is the preconditioned matrix
// times in. It returns out·with and out·out.
func (m *system) multiply(out, in, with []float64) (dot, square float64) {
	m.blocks.Each(func(k int, b *graph.Block) {
		m.send(k, in)
		clear(out[b.From:b.To])
	})
	m.gather(out, true)
	return m.blocks.Sum(func(b *graph.Block) (dot, square float64) {
		for v := b.From; v < b.To; v++ {
			out[v] = in[v] - out[v]
			dot, square = dot+out[v]*with[v], square+out[v]*out[v]
		}
		return dot, square
	})
}

// solve sets y to the solution for residual, to within about goal if all goes well.
func (m *system) solve(ctx context.Context, residual []float64, goal float64) {
	const maxRounds = 200
	y, r, shadow, p, v, t := m.y, m.r, m.shadow, m.p, m.v, m.t
	clear(y)
	m.blocks.Each(func(k int, _ *graph.Block) { clear(m.sent[k][:]) })
	copy(r, residual)
	m.gather(r, true)
	copy(p, r)
	// The usual shadow, r, is zero nearly everywhere, and soon orthogonal to what follows.
	rho, size := m.blocks.Sum(func(b *graph.Block) (rho, size float64) {
		for i := b.From; i < b.To; i++ {
			shadow[i] = 1 + float64(uint32(i)*2654435761>>24)/256
			rho, size = rho+shadow[i]*r[i], size+math.Abs(r[i])
		}
		return rho, size
	})
	for round := 0; round < maxRounds && size > goal/2 && ctx.Err() == nil; round++ {
		dot, _ := m.multiply(v, p, shadow)
		alpha := rho / dot
		if !usable(alpha) {
			return
		}
		_, size = m.blocks.Sum(func(b *graph.Block) (_, size float64) {
			for i := b.From; i < b.To; i++ {
				y[i], r[i] = y[i]+alpha*p[i], r[i]-alpha*v[i]
				size += math.Abs(r[i])
			}
			return 0, size
		})
		if size <= goal/2 {
			return
		}
		dot, square := m.multiply(t, r, r)
		omega, last := dot/square, rho
		if !usable(omega) {
			return
		}
		rho, size = m.blocks.Sum(func(b *graph.Block) (rho, size float64) {
			for i := b.From; i < b.To; i++ {
				y[i], r[i] = y[i]+omega*r[i], r[i]-omega*t[i]
				rho, size = rho+shadow[i]*r[i], size+math.Abs(r[i])
			}
			return rho, size
		})
		beta := rho / last * alpha / omega
		m.blocks.Each(func(_ int, b *graph.Block) {
			for i := b.From; i < b.To; i++ {
				p[i] = r[i] + beta*(p[i]-omega*v[i])
			}
		})
	}
}

// usable turns down a step length that would cost digits, or is no number.
func usable(step float64) bool { return math.Abs(step) > 1e-9 && math.Abs(step) < 1e6 }

// apply pushes y: it moves it from the residual into x, and hands on d times as much.
func (m *system) apply(x, residual []float64) {
	m.blocks.Each(func(k int, b *graph.Block) {
		m.send(k, m.y)
		for v := b.From; v < b.To; v++ {
			x[v], residual[v] = x[v]+m.y[v], residual[v]-m.y[v]
		}
	})
	m.gather(residual, false)
}
